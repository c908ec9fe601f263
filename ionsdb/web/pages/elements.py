"""The front page with its periodic table, and the page of an element."""

from dataclasses import dataclass

from flask import Blueprint, render_template

from ionsdb.chem.elements import atomic_weights, names_by_symbol, symbols_by_name
from ionsdb.chem.formula import composition
from ionsdb.chem.species import from_name
from ionsdb.errors import quoted
from ionsdb.web.pages.search import not_found
from ionsdb.web.site import site

pages = Blueprint("elements", __name__)
# Atomic numbers, with 0 for a gap. The last two rows are the lanthanides and the actinides.
_LAYOUT = (
    (1, *[0] * 16, 2),
    (3, 4, *[0] * 10, *range(5, 11)),
    (11, 12, *[0] * 10, *range(13, 19)),
    tuple(range(19, 37)),
    tuple(range(37, 55)),
    (55, 56, 0, *range(72, 87)),
    (87, 88, 0, *range(104, 119)),
    (0, 0, *range(57, 72), 0),
    (0, 0, *range(89, 104), 0),
)


@dataclass(frozen=True)
class Element:
    """A cell of the periodic table. `ions` counts its species with values, `species` all."""

    number: int
    symbol: str
    name: str
    ions: int
    species: int


def _elements() -> dict[int, Element]:
    elements = {}
    for number, (symbol, name) in enumerate(names_by_symbol().items(), 1):
        holders = site().index.by_element.get(symbol, [])
        ions = sum(1 for entry in holders if entry.count)
        elements[number] = Element(number, symbol, name, ions, len(holders))
    return elements


@pages.get("/")
def home() -> str:
    elements = _elements()
    periods = [[elements.get(number) for number in row] for row in _LAYOUT]
    index = site().index
    counts = [entry.count for entry in index.species.values() if entry.count]
    return render_template("home.html", periods=periods, index=index, counts=counts)


@pages.get("/element/<name>")
def page(name: str) -> str | tuple[str, int]:
    symbol = symbols_by_name().get(name.lower(), name.capitalize())
    element = next((each for each in _elements().values() if each.symbol == symbol), None)
    if not element:
        return not_found(name, f"Unknown element {quoted(name)}.")
    holders = site().index.by_element.get(symbol, [])
    ions = [entry for entry in holders if entry.count]
    ions.sort(key=lambda entry: len(composition(from_name(entry.name).formula)) > 1)
    return render_template(
        "element.html",
        element=element,
        weight=atomic_weights()[symbol],
        ions=ions,
        others=sorted((entry for entry in holders if not entry.count), key=lambda e: e.name),
        salts=site().index.salts_of(*(entry.name for entry in holders)),
    )
