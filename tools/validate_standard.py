"""Compare the standard states with pychnosz, IAPWS, measured potentials and stored constants."""

import contextlib
import io
import warnings
from collections.abc import Container, Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ionsdb import Database, IonsDBError
from ionsdb.chem.constants import GAS_CONSTANT, LN10, ZERO_CELSIUS
from ionsdb.chem.reactions import Reaction, parse_reaction
from ionsdb.chem.species import WATER, Species

HEADER = ("Quantity", "Against", "Deviation")
CELSIUS = np.array([0.01, 25, 60, 100, 150, 200, 250, 300])
# E of Ag/AgCl in V, in powers of degrees C: Bates and Bower, J. Res. NBS 53, 283 (1954).
BATES_BOWER = (0.23659, -4.8564e-4, -3.4205e-6, 5.869e-9)


@cache
def pychnosz() -> Any:
    with _quietly():
        import pychnosz as peer

        peer.reset()
    return peer


@contextlib.contextmanager
def _quietly() -> Iterator[None]:
    with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


def peer_properties(names: list[str], phase: str, kelvin: Any, bar: Any = "Psat") -> list[Any]:
    """Return pychnosz's table of G, H (J/mol), S, Cp and V for each of OBIGT's names."""
    peer, celsius = pychnosz(), kelvin - ZERO_CELSIUS
    with _quietly():
        result = peer.subcrt(names, state=[phase] * len(names), T=celsius, P=bar, show=False)
    return result.out["species_data"]


def peer_log_k(names: list[str], numbers: list[int], kelvin: Any, bar: Any) -> np.ndarray:
    peer, celsius = pychnosz(), kelvin - ZERO_CELSIUS
    with _quietly():
        result = peer.subcrt(names, numbers, property=["logK"], T=celsius, P=bar, show=False)
    return np.asarray(result.out["logK"], dtype=float)


def gaps_to_pychnosz(db: Database, table: str, kelvin: Any, bar: Any = None) -> dict[str, float]:
    """Return the largest gap in G, in units of log K, of each species of an OBIGT table."""
    query = "SELECT name, locator, phase FROM standard_states WHERE locator LIKE ?"
    rows = db.sql(query + " AND heat_terms NOT NULL", [f"{table}:%"]).to_dict()["rows"]
    rows = [row for row in rows if row["phase"] == rows[0]["phase"] and row["name"] != "e-"]
    phase = {"aq": "aq", "s": "cr", "g": "gas"}[rows[0]["phase"]]
    names = [row["locator"].partition(": ")[2] for row in rows]
    tables = peer_properties(names, phase, kelvin, "Psat" if bar is None else bar)
    theirs = np.array([table["G"] for table in tables], dtype=float)
    ours = db.standard([row["name"].replace("(aq)", "(pair)") for row in rows], kelvin, bar)
    gaps = abs(1000 * ours["gibbs"] - theirs) / (GAS_CONSTANT * kelvin * LN10)
    compared = ours["in_range"] & np.isfinite(gaps)
    return {
        row["name"]: gap[where].max()
        for row, gap, where in zip(rows, gaps, compared, strict=True)
        if where.any()
    }


def misread_by_pychnosz(db: Database) -> set[str]:
    """Return the ions that OBIGT gives in joules, or whose `z.T` is not their charge."""
    table = pychnosz().thermo().obigt
    entries = table[table["state"] == "aq"].drop_duplicates("name").set_index("name")
    query = "SELECT name, locator, charge FROM standard_states WHERE phase = 'aq' AND charge <> 0"
    misread = set()
    for row in db.sql(query).to_dict()["rows"]:
        entry = entries.loc[row["locator"].partition(": ")[2]]
        if entry["E_units"] == "J" or entry["z.T"] != row["charge"]:
            misread.add(row["name"])
    return misread


def pkw_gaps(db: Database, kelvin: np.ndarray, bar: float | None = None) -> np.ndarray:
    from iapws import IAPWS97
    from iapws._iapws import _Kw

    ours = db.reaction("H2O = H+ + OH-", kelvin, bar)
    states = zip(kelvin, ours["pressure"], strict=True)
    theirs = [_Kw(IAPWS97(T=t, P=min(p / 10 * 1.001, 100)).rho, t) for t, p in states]
    return -ours["log_k"] - theirs


class Swept(NamedTuple):
    reaction: str
    gap: float  # in log K, from the stored constant
    in_range: bool


def _stored_reactions(
    db: Database, kinds: Container[str], sets: str
) -> Iterator[tuple[str, float]]:
    """Yield the text and log K of each stored reaction, with minerals under their names."""
    query = (
        "SELECT kind, defines, reaction, log_k FROM constants WHERE status = 'recommended' "
        "AND log_k NOT NULL AND NOT ionic_strength AND set_name LIKE ? "
        "AND (kind <> 'acid' OR set_name = 'goldberg2002')"
    )
    reagents = {reagent.name: reagent for reagent in db._context.reagents.acids_and_bases}
    for row in db.sql(query, [sets]).to_dict()["rows"]:
        if row["kind"] not in kinds:
            continue
        terms = parse_reaction(row["reaction"]).terms
        names = [_spelled(species, row["defines"]) for species, _ in terms]
        if row["kind"] == "acid":
            base = reagents[row["defines"]].base
            acid = terms[0][0].charge
            forms = (_protonated(base, charge) for charge in (acid, acid - 1))
            names = [next(forms), "H+", next(forms)]
        spelled = zip(map(Species, names), (number for _, number in terms), strict=True)
        yield str(Reaction(tuple(spelled))), row["log_k"]


def _protonated(base: Species, charge: int) -> str:
    protons = charge - base.charge
    return _spelled(Species(f"H{protons}({base.formula})" if protons else base.formula, charge))


def _spelled(species: Species, defines: str = "") -> str:
    if species.phase == "s" and defines.isalpha() and defines[1:].islower():
        return species.name if defines.endswith("metal") else defines
    is_neutral_solute = not species.charge and not species.phase and species != WATER
    return f"{species}(pair)" if is_neutral_solute else species.name


def sweep(db: Database, parameter_set: str, kinds: Container[str], sets: str = "%") -> list[Swept]:
    """Compare each stored constant of these kinds with the set's log K, where it has one."""
    swept = []
    for text, log_k in _stored_reactions(db, kinds, sets):
        with contextlib.suppress(IonsDBError):
            result = db.reaction(text, parameter_set=parameter_set)
            swept.append(Swept(text, abs(result["log_k"] - log_k), result["in_range"]))
    return swept


def _sweep_rows(db: Database) -> Iterator[tuple[str, ...]]:
    for name in ("formation", "obigt"):
        for what, kinds in (("pure phases", ("solid", "gas")), ("solutes", ("aqueous", "acid"))):
            swept = sweep(db, name, kinds)
            gaps, inside = np.array([(entry.gap, entry.in_range) for entry in swept]).T
            deviation = (
                f"median {np.median(gaps):.2f}; {np.sum(inside == 0)} flagged; of the rest, "
                f"{np.mean(gaps[inside == 1] <= 0.3):.0%} within 0.3"
            )
            yield (
                f"log K of {len(swept)} reactions of {what}, {name}",
                "Stored constants",
                deviation,
            )


def rows(db: Database) -> Iterator[tuple[str, ...]]:
    kelvin = CELSIUS + ZERO_CELSIUS
    for table, what, bar in (
        ("inorganic_aq", "inorganic solutes", None),
        ("inorganic_aq", "inorganic solutes at 1,000 bar", 1000.0),
        ("organic_aq", "organic solutes", None),
        ("inorganic_gas", "gases", None),
    ):
        gaps = np.array(list(gaps_to_pychnosz(db, table, kelvin, bar).values()))
        deviation = f"{np.mean(gaps < 0.01):.1%} within 0.01; median {np.median(gaps):.1g}"
        yield f"G of {len(gaps)} {what}, 0 to 300 °C, as log K", "pychnosz 1.5.3", deviation
    for bar, where in ((None, "saturation"), (1000.0, "1,000 bar")):
        gap = abs(pkw_gaps(db, kelvin, bar)).max()
        yield f"pKw at {where}, 0 to 300 °C", "IAPWS, by iapws", f"up to {gap:.3f}"
    celsius = np.arange(0.0, 91, 5)
    ours = db.reaction("AgCl(s) + e- = Ag(s) + Cl-", celsius + ZERO_CELSIUS)["potential"]
    gap = 1000 * abs(ours - np.polynomial.polynomial.polyval(celsius, BATES_BOWER)).max()
    yield "E of Ag/AgCl, 0 to 90 °C", "Bates and Bower (1954), second-hand", f"up to {gap:.1f} mV"
    yield from _sweep_rows(db)
    residuals = abs(db.hydration(model="enthalpy")["residual_gibbs"])
    spread = f"median {np.median(residuals):.0f} kJ/mol; up to {residuals.max():.0f}"
    yield f"Hydration by eq 9, {len(residuals)} ions", "marcus1991, Table 1", spread
