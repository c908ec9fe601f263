"""The templates' filters. Each escapes its text first, and only then adds tags."""

import re
from typing import Any

from flask import url_for
from markupsafe import Markup, escape

from ionsdb.chem.typeset import typeset
from ionsdb.formats.display import digits
from ionsdb.formats.display.property_labels import full_label
from ionsdb.web.index import IndexEntry

_LOWERED, _RAISED = "₀₁₂₃₄₅₆₇₈₉", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻"
_LEVELLED = str.maketrans(_LOWERED + _RAISED, "0123456789" * 2 + "+−")
_COUNT = re.compile(r"(?<=[A-Za-z)\]])[0-9]+")
_CHARGE = re.compile(r"(?<=\S)([+-])([0-9]{0,2})(?= |$|\((?:aq|s|g)\))")
_IN_BRACKETS = re.compile(r"(\w+)\((.+)\)")
_GREEK = {"beta": "β", "alpha": "α", "theta": "θ", "psi": "ψ", "epsilon": "ε", "lambda": "λ"}
_HEADINGS = {
    "gamma": "activity coefficient",
    "gamma_stoichiometric": "stoichiometric γ",
    "pka": "p<i>K</i><sub>a</sub>",
    "pka0": "p<i>K</i><sub>a</sub> at <i>I</i> = 0",
    "log_k": "log <i>K</i>",
    "in_range": "range",
    "gibbs": "Gibbs energy",
    "g_per_100g": "mass ratio",
    "mass_percent": "by mass",
    "dph_dt": "dpH/d<i>T</i>",
    "ph_at_25_c": "pH at 25 °C",
    "ph_scale": "pH scale",
    "equivalence_ph": "equivalence pH",
    "grams": "mass",
    "moles": "amount",
}


def prose(text: Any) -> Markup:
    """Return text in which the words that are formulas are typeset."""
    html = str(escape(": ".join(map(typeset, str(text).split(": ")))))
    for tag, characters in (("sub", _LOWERED), ("sup", _RAISED)):
        html = re.sub(f"[{characters}]+", rf"<{tag}>\g<0></{tag}>", html)
    return Markup(html.translate(_LEVELLED))


def without_options(warning: str) -> str:
    """Return a warning without its sentences on command-line options, which a page lacks."""
    first, *others = re.split(r"(?<=\.) (?=\S)", warning)
    return " ".join([first, *(text for text in others if not re.search(r"(^| )--[a-z]", text))])


def formula(name: Any) -> Markup:
    """Typeset a species or a reaction. Unlike `prose`, this knows ligands such as Citrate-3."""
    if not re.search("[A-Z]", str(name)):  # a name such as dioxane:82
        return escape(name)
    html = _COUNT.sub(r"<sub>\g<0></sub>", str(escape(name)))
    return Markup(_CHARGE.sub(lambda m: f"<sup>{m[2]}{m[1].replace('-', '−')}</sup>", html))


def parameter(name: str) -> Markup:
    """Typeset the label of a parameter, such as beta0(Na+, Cl-)."""
    if not (parts := _IN_BRACKETS.fullmatch(name)):
        return escape(name)
    stem = parts[1].rstrip("0123456789")
    symbol = escape(parts[1])
    if stem in _GREEK:
        symbol = Markup("{}<sub>{}</sub>").format(_GREEK[stem], parts[1].removeprefix(stem))
    elif stem == "cphi":
        symbol = Markup("<i>C</i><sup>φ</sup>")
    return Markup("{}({})").format(symbol, Markup(", ").join(map(formula, parts[2].split(", "))))


def unit(text: str | None) -> Markup:
    if text in (None, "1"):
        return Markup()
    html = str(escape(text)).replace("angstrom", "Å").replace("umol", "µmol")
    return Markup(re.sub(r"(?<=[a-z])[2-9]", r"<sup>\g<0></sup>", html))


def number(value: Any, uncertainty: Any = None) -> Markup:
    """Typeset a number with no more digits than its uncertainty supports."""
    return _figures(digits.brief(value, uncertainty))


def stored(value: float | None) -> Markup:
    """Typeset a parameter with all the digits that it takes to use it."""
    return Markup() if value is None else _figures(f"{value:.10g}")


def _figures(text: str) -> Markup:
    html = re.sub(r"e\+?(-?)0*([0-9]+)", r"&nbsp;×&nbsp;10<sup>\1\2</sup>", str(escape(text)))
    return Markup(html.replace("-", "−").replace(" ± ", "&nbsp;±&nbsp;"))


def heading(name: str) -> Markup:
    """Return the heading of a column or of an entry of the summary."""
    stem, _, inside = name.removesuffix("]").partition("[")
    words = Markup(_HEADINGS[stem]) if stem in _HEADINGS else escape(stem.replace("_", " "))
    if not inside:
        return words
    return Markup("{}({})").format("γ" if stem == "gamma" else words, formula(inside))


def link(entry: IndexEntry) -> str:
    """Return the URL of an entry's page."""
    if entry.kind == "acid":
        return url_for("calculator.page", name="pka", acid=entry.name)
    endpoints = {"salt": "salt.page", "source": "source.page", "element": "elements.page"}
    return url_for(endpoints.get(entry.kind, "ion.page"), name=entry.name)


_TYPESETTING = (prose, formula, parameter, unit, number, stored, heading)
FILTERS: dict[str, Any] = {function.__name__: function for function in _TYPESETTING}
FILTERS |= {"link": link, "without_options": without_options, "property_label": full_label}
