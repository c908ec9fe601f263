"""Element symbols, names and standard atomic weights."""

import csv
from functools import cache
from pathlib import Path


@cache
def _table() -> list[dict[str, str]]:
    text = Path(__file__).with_name("elements.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(line for line in text.splitlines() if not line.startswith("#")))


@cache
def atomic_weights() -> dict[str, float]:
    """Return the atomic weight of each element in g/mol, by its symbol."""
    return {row["symbol"]: float(row["weight"]) for row in _table()}


@cache
def symbols_by_name() -> dict[str, str]:
    """Return the symbol of each element by its lower-case name, British or American."""
    variants = {"aluminium": "Al", "aluminum": "Al", "caesium": "Cs", "cesium": "Cs"}
    return {row["name"].lower(): row["symbol"] for row in _table()} | variants


@cache
def names_by_symbol() -> dict[str, str]:
    """Return the name of each element by its symbol, in order of atomic number."""
    return {row["symbol"]: row["name"] for row in _table()}
