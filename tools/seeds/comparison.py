"""Compare freshly derived seed tables with the committed ones."""

from difflib import unified_diff
from pathlib import Path

import numpy as np

from ionsdb.models.activity.model import Term
from ionsdb.store.seeds import read_rows

# The last digits of this table's least-squares coefficients depend on the processor.
_REFITTED = "millero1998.csv"
_REFIT_KELVIN = np.linspace(273.15, 323.15, 11)
_REFIT_TOLERANCE = 1e-6


def differences(committed: Path, derived: Path) -> list[str]:
    """Return the lines of a diff from the committed table to the derived one; none if equal."""
    if not committed.exists():
        return [f"{committed} is not committed"]
    if committed.name == _REFITTED and _is_same_refit(committed, derived):
        return []
    old, new = (file.read_text("utf-8").splitlines() for file in (committed, derived))
    return list(unified_diff(old, new, str(committed), "as derived now", n=0, lineterm=""))


def _is_same_refit(committed: Path, derived: Path) -> bool:
    """Return whether two tables have the same cells and the same functions of temperature."""
    old_rows, new_rows = list(read_rows(committed)), list(read_rows(derived))
    if len(old_rows) != len(new_rows):
        return False
    for old, new in zip(old_rows, new_rows, strict=True):
        gap = _change(old.pop("t_coefficients", "")) - _change(new.pop("t_coefficients", ""))
        if old != new or abs(gap).max() > _REFIT_TOLERANCE:
            return False
    return True


def _change(t_coefficients: str) -> np.ndarray:
    """Return a term's change from its value at 25 °C, across the range of the refit."""
    if not t_coefficients:
        return np.zeros_like(_REFIT_KELVIN)
    return Term(0, tuple(map(float, t_coefficients.split()))).at(_REFIT_KELVIN)
