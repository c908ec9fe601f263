"""Correct a compiled pKa at zero ionic strength where the fitted measurements contradict it."""

from functools import cache

from ionsdb.queries.choice.constants.acid_types import usual_name
from ionsdb.queries.choice.media.salt_curves import SET
from ionsdb.store.seeds import read_rows
from tools.seeds.writer import ROOT, Row, corrected

_LEAST_DISTANCE = 0.06


@cache
def fitted_pkas() -> dict[tuple[str, int], dict[str, str]]:
    """Return the row of each fitted pKa at zero ionic strength, by its acid and charge."""
    rows = read_rows(ROOT / "seeds" / "parameters" / f"{SET}.csv")
    return {(row["substance"], int(row["charge"])): row for row in rows if row["name"] == "pka0"}


@cache
def _renamed_acids() -> dict[str, str]:
    rows = read_rows(ROOT / "seeds" / "traits" / "acid_types.csv")
    return {row["subject"]: row["text"] for row in rows if row["trait"] == "fitted_acid_name"}


def fitted_name(name: str) -> str:
    """Return the name that the fits use for an acid."""
    return usual_name(name, _renamed_acids())


def checked(row: Row, charge: int) -> list[Row]:
    """The row of a step from an acid of this charge, and its correction if it needs one."""
    if not (fit := fitted_pkas().get((fitted_name(row["defines"]), charge))):
        return [row]
    pka, uncertainty = float(fit["value"]), float(fit["uncertainty"])
    if abs(pka + row["log_k"]) <= max(_LEAST_DISTANCE, 3 * uncertainty):
        return [row]
    return corrected(
        row,
        f"The compilation has {-row['log_k']:g}. Its temperature function is kept.",
        log_k=-pka,
        uncertainty=uncertainty,
        uncertainty_kind="standard",
        method="fitted",
        source=SET,
        via=fit["via"],
        locator=fit["locator"],
    )
