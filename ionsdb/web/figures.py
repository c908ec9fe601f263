"""Choose what to draw for the result of a form."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ionsdb.formats.display.plot import Chart, draw
from ionsdb.result import Result
from ionsdb.web.calls import MethodCall
from ionsdb.web.plots import AXES, dots
from ionsdb.web.site import site

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DASHES = "Curves are dashed where they are out of range."
_MOST_DOTS = 15
_PH_SPAN = 2.0
_LEAST_CHANGE = 0.05  # of a fraction; the ions of the added salt stay below it


def is_curve(result: Result) -> bool:
    chart = result._chart
    return chart is not None and len(np.unique(result[chart["x"]])) > 1


def axes(result: Result) -> tuple[str, ...]:
    """Return the scales to offer. Only a concentration gains by one that is not linear."""
    along = result._chart["x"] if result._chart and is_curve(result) else None
    return AXES if along in ("molality", "molarity", "ionic_strength") else ()


def caption(result: Result) -> str:
    if result._command == "buffer":
        return f"The species that change with pH. The line marks the recipe. {_DASHES}"
    if is_curve(result):
        return _DASHES
    if result._command == "speciate" and len(result) > _MOST_DOTS:
        return f"The {_MOST_DOTS} most abundant species."
    return "The result at one point. Give a list or start:stop:count for a curve."


def drawing(result: Result, axis: str) -> Callable[[], Figure]:
    """Return a function that draws the result.

    All calculation is done before it, so that it holds the lock on matplotlib only briefly.
    """
    if result._command == "buffer":
        return _buffer(result)
    if is_curve(result):
        return partial(result.plot, axis=axis)
    if result._command == "speciate":
        most = np.argsort(-result["molality"])[:_MOST_DOTS]
        names, amounts = result["species"][most], result["molality"][most]
        return partial(dots, names.tolist(), amounts, "molality (mol/kg)", is_log=True)
    if result._command == "pka":
        spreads = result._columns.get("pka_uncertainty")
        return partial(dots, result["reaction"].tolist(), result["pka"], "pKa", spreads=spreads)
    if result._command == "titrate":
        return partial(result.plot, axis=axis)
    gammas = {name[6:-1]: name for name in result.columns if name.startswith("gamma[")}
    if "gamma" in result:
        gammas = {result["electrolyte"]: "gamma"} | gammas
    values = [result[name].flat[0] for name in gammas.values()]
    return partial(dots, list(gammas), values, "activity coefficient")


def _buffer(recipe: Result) -> Callable[[], Figure]:
    """Return a function that draws a buffer's species against pH, around the recipe."""
    amounts = dict(zip(recipe["reagent"].tolist(), recipe["molality"].tolist(), strict=True))
    ph = np.linspace(max(recipe["pH"] - _PH_SPAN, 1), min(recipe["pH"] + _PH_SPAN, 13), 41)
    sweep = site().run(
        MethodCall("speciate", amounts, ph.tolist(), temperature=recipe["temperature"])
    )
    chart = Chart(title="", x="pH", by="species", panels=[{"curves": ["fraction"]}])

    species, fraction = sweep["species"], sweep["fraction"]
    changing = [name for name in set(species) if np.ptp(fraction[species == name]) > _LEAST_CHANGE]
    rows = np.isin(species, changing) if changing else slice(None)
    columns = {name: sweep[name][rows] for name in sweep.columns}

    def with_mark() -> Figure:
        figure = draw(chart, columns, sweep.units, None)
        figure.axes[0].axvline(recipe["pH"], color="0.3", linewidth=0.8)
        return figure

    return with_mark
