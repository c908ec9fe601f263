"""Draw a result: curves dashed where they are out of range, and measurements as points."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import cycle
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, NotRequired, TypedDict

import numpy as np

from ionsdb.chem.constants import ZERO_CELSIUS
from ionsdb.chem.typeset import typeset
from ionsdb.errors import FileError, UsageError, one_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SUFFIXES = (".png", ".svg", ".pdf")
_LABELS = {"gamma": "mean activity coefficient", "log_k": "log K", "pka": "pKa", "ph": "pH"}
_LABELS |= {"line": "fitted", "reduced": "measured", "nernst_hartley": "Nernst-Hartley"}
_LABELS |= {"mixing_gibbs": "of mixing", "excess_mixing_gibbs": "excess, of mixing"}
_MOST_CURVES = 20
_LOG_SPAN = 1e-8
_FEW_POINTS = 12
_BAND_ROOM = 0.25
_LEGEND_ROWS = 13
_AXES = ("linear", "log", "sqrt")
_STRAY_ROOM = 0.5  # of the trusted span, on each side, for curves that are out of range
_LONG_LABELS_BELOW = 0.05  # an axis that ends lower has room for fewer of them
_MARKERS = "os^Dv<>"


class Panel(TypedDict):
    """One pair of axes.

    `curves` and `points` name columns. `marks` are further points, each set as label, x and y.
    """

    curves: list[str]
    points: NotRequired[list[str]]
    marks: NotRequired[list[tuple[str, list[float], list[float]]]]
    label: NotRequired[str]
    log: NotRequired[bool]
    coloured: NotRequired[bool]  # the points have colours, in a chart that has no curves
    ratios: NotRequired[bool]  # a logarithmic axis with plain numbers, over a few decades


class Chart(TypedDict):
    """What to draw for a result: panels above one another, against the column `x`.

    Rows with the same value in the column `by` make one curve.
    """

    title: str
    x: str
    panels: list[Panel]
    by: NotRequired[str]
    at_each: NotRequired[str]  # temperature or pressure, whose values divide the curves further
    piper: NotRequired[tuple[Any, Any]]  # in place of panels: what `draw_piper` takes


class _Series(NamedTuple):
    """Points in order of x, each with whether it is out of range."""

    label: str
    x: Any
    y: Any
    outside: Any
    spread: Any = None  # one standard deviation, where the result has one


def _label(name: str, unit: str | None) -> str:
    text = _LABELS.get(name, name.replace("_", " "))
    unit = (unit or "1").replace("angstrom", "Å").replace("umol", "µmol")
    unit = re.sub("(?<=m)[23]", lambda power: "²" if power[0] == "2" else "³", unit)
    return typeset(text) if unit == "1" else f"{typeset(text)} ({unit})"


def _condition(name: str, value: float) -> str:
    return f"{value - ZERO_CELSIUS:.4g} °C" if name == "temperature" else f"{value:g} bar"


def _series(
    chart: Chart, panel: Panel, columns: Mapping[str, Any], names: list[str]
) -> Iterator[_Series]:
    """Yield a series for each of the named columns and each group of rows."""
    x = np.array(columns[chart["x"]], dtype=float)
    groups = np.array(columns[chart["by"]] if "by" in chart else [""] * len(x))
    if held := chart.get("at_each"):
        pairs = zip(groups, columns[held], strict=True)
        groups = np.array([f"{group} {_condition(held, value)}".strip() for group, value in pairs])
    has_several_quantities = len(panel["curves"]) + len(panel.get("points", [])) > 1
    for name in names:
        y = np.array(columns[name], dtype=float)
        in_range = columns.get(f"in_range[{name}]", columns.get("in_range", [None] * len(x)))
        outside = np.array([cell is not None and not cell for cell in in_range])
        spread = np.array(columns.get(f"{name}_uncertainty", np.full(len(y), np.nan)), dtype=float)
        in_brackets = name.partition("[")[2].removesuffix("]")
        quantity = in_brackets or _label(name, None)
        for group in dict.fromkeys(groups.tolist()):
            rows = np.flatnonzero((groups == group) & np.isfinite(y))
            if len(rows) == 0:
                continue
            rows = rows[np.argsort(x[rows], kind="stable")]
            title = _condition("temperature", group) if chart.get("by") == "temperature" else group
            label = title or quantity
            if title and has_several_quantities:
                label = f"{title}, {quantity}"
            yield _Series(typeset(str(label)), x[rows], y[rows], outside[rows], spread[rows])


def _draw_panel(
    axes: Any, chart: Chart, panel: Panel, columns: Mapping[str, Any], colours: Mapping[str, Any]
) -> None:
    curves = list(_series(chart, panel, columns, panel["curves"]))
    top = max((curve.y.max() for curve in curves), default=0)
    if panel.get("log"):
        curves = [curve for curve in curves if curve.y.max() >= top * _LOG_SPAN]
    if len(curves) > _MOST_CURVES:
        axes.set_title(f"the {_MOST_CURVES} largest of {len(curves)}", loc="right", fontsize=8)
        curves = sorted(curves, key=lambda curve: -curve.y.max())[:_MOST_CURVES]
    _draw_curves(axes, panel, curves, colours)
    marked = _draw_points(axes, panel, _series(chart, panel, columns, panel.get("points", [])))
    if not panel.get("log"):
        _scale_to_trusted(axes, [*marked, *(curve.y[~curve.outside] for curve in curves)])
    _draw_bands(axes, curves, colours)
    if panel.get("log") and curves:
        axes.set_yscale("log")
        axes.set_ylim(max(axes.get_ylim()[0], top * _LOG_SPAN), top * 2)
    if panel.get("ratios"):
        _scale_by_ratios(axes, [*marked, *(curve.y[~curve.outside] for curve in curves)])
    axes.grid(alpha=0.25)
    axes.legend(
        fontsize=8,
        frameon=False,
        columnspacing=1,
        loc="upper left",
        bbox_to_anchor=(1.01, 1),
        ncols=2 if len(curves) > _LEGEND_ROWS else 1,
    )


def _draw_curves(
    axes: Any, panel: Panel, curves: list[_Series], colours: Mapping[str, Any]
) -> None:
    for label, x, y, outside, _ in curves:
        marker = "." if len(x) <= _FEW_POINTS and not panel.get("points") else ""
        style = {"marker": marker, "color": colours[label]}
        axes.plot(x, np.where(outside, np.nan, y), label=label, **style)
        # The dashes reach one point further on each side, to meet the solid line.
        dashed = np.convolve(outside, [1, 1, 1])[1:-1] > 0
        axes.plot(x, np.where(dashed, y, np.nan), "--", **style)
    if any(curve.outside.any() for curve in curves):
        axes.plot([], [], "--", color="grey", label="out of range")


def _scale_to_trusted(axes: Any, trusted: list[Any]) -> None:
    """Fit the axis to what is in range, so that a runaway model does not flatten the rest."""
    values = np.concatenate([np.empty(0), *trusted])
    values = values[np.isfinite(values)]
    if len(values) > 2 and (room := _STRAY_ROOM * np.ptp(values)):
        low, high = axes.get_ylim()
        axes.set_ylim(max(low, values.min() - room), min(high, values.max() + room))


def _scale_by_ratios(axes: Any, trusted: list[Any]) -> None:
    from matplotlib.ticker import LogLocator

    values = np.concatenate([np.ones(1), *trusted])
    axes.set_ylim(np.nanmin(values) / 1.2, np.nanmax(values) * 1.5)
    axes.set_yscale("log")
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter("")


def _draw_bands(axes: Any, curves: list[_Series], colours: Mapping[str, Any]) -> None:
    """Shade two standard deviations around each curve.

    The bands may widen the axis a little, but a vague tail must not flatten the curves.
    """
    banded = [curve for curve in curves if np.isfinite(curve.spread).any()]
    if not banded:
        return
    low, high = axes.get_ylim()
    for label, x, y, _, spread in banded:
        axes.fill_between(x, y - 2 * spread, y + 2 * spread, color=colours[label], alpha=0.2, lw=0)
    axes.fill_between([], [], color="grey", alpha=0.3, lw=0, label="± 2 σ")
    room, (lowest, highest) = _BAND_ROOM * (high - low), axes.dataLim.intervaly
    bottom = np.clip(lowest, low - room, low)
    if all(np.nanmin(curve.y[~curve.outside], initial=0) >= 0 for curve in curves):
        bottom = max(bottom, 0)  # no coefficient is negative
    axes.set_ylim(bottom, np.clip(highest, high, high + room))


def _draw_points(axes: Any, panel: Panel, measured: Iterator[_Series]) -> list[Any]:
    """Draw the measured points and the panel's marks, and return the y of each series."""
    marks = [(series.label, series.x, series.y) for series in measured]
    marks += panel.get("marks", [])
    for number, (marker, (label, x, y)) in enumerate(zip(cycle(_MARKERS), marks)):
        colour = f"C{number}" if panel.get("coloured") else "0.15"
        axes.plot(x, y, marker, color=colour, mfc="none", ms=5, label=typeset(label))
    return [y for _, _, y in marks]


def _set_axis(axes: Any, axis: str) -> None:
    if axis == "log":
        axes.set_xscale("log", nonpositive="mask")
        axes.xaxis.set_major_formatter("{x:g}")
    elif axis == "sqrt":
        from matplotlib.ticker import MaxNLocator

        highest = axes.dataLim.x1
        if axes.dataLim.x0 < 0:
            raise UsageError("A square-root axis needs values that are not negative.")
        axes.set_xscale("function", functions=(lambda x: np.sqrt(abs(x)), np.square))
        axes.set_xlim(0, 1.04 * highest)
        count, digits = (6, 1) if highest > _LONG_LABELS_BELOW else (4, 2)
        roots = MaxNLocator(count).tick_values(0, np.sqrt(highest))
        ticks = sorted({float(f"{root**2:.{digits}g}") for root in roots})
        axes.set_xticks([tick for tick in ticks if tick <= 1.04 * highest])
        axes.xaxis.set_major_formatter("{x:.3g}")


def draw(
    chart: Chart | None,
    columns: Mapping[str, Any],
    units: Mapping[str, str],
    path: Path | None,
    axis: str = "linear",
) -> Figure:
    """Return the figure of a chart, and save it if there is a `path`."""
    axis = one_of("axis", axis, _AXES)
    if chart is None:
        raise UsageError("This result is not a curve, so there is nothing to plot.")
    if path and path.suffix.lower() not in _SUFFIXES:
        raise UsageError(f"A plot is written as {', '.join(_SUFFIXES)}, not as '{path.name}'.")
    from matplotlib import rc_context

    with rc_context({"text.parse_math": False, "axes.formatter.useoffset": False}):
        figure = _piper(chart) if "piper" in chart else _panels(chart, columns, units, axis)
        try:
            if path:
                figure.savefig(path, dpi=110)
        except OSError as error:
            raise FileError(str(path), f"cannot be written: {error.strerror}.") from None
    return figure


def _panels(
    chart: Chart, columns: Mapping[str, Any], units: Mapping[str, str], axis: str
) -> Figure:
    from matplotlib import colormaps
    from matplotlib.figure import Figure

    count = len(chart["panels"])
    figure = Figure(figsize=(7.5, 2 + 2.3 * count), layout="constrained")
    stack = figure.subplots(count, sharex=True, squeeze=False)[:, 0]
    palette = cycle(colormaps["tab20"](n) for n in (*range(0, 20, 2), *range(1, 20, 2)))
    colours: dict[str, Any] = defaultdict(lambda: next(palette))  # the same in every panel
    for axes, panel in zip(stack, chart["panels"], strict=True):
        _draw_panel(axes, chart, panel, columns, colours)
        first = (panel["curves"] or panel.get("points") or [panel["label"]])[0]
        axes.set_ylabel(_label(panel.get("label", first), units.get(first)))
        if panel.get("log"):
            axes.yaxis.set_major_formatter("{x:g}")
            axes.yaxis.set_minor_formatter("")
    _set_axis(stack[-1], axis)
    stack[0].set_title(typeset(chart["title"]), loc="left")
    stack[-1].set_xlabel(_label(chart["x"], units.get(chart["x"])))
    return figure


def _piper(chart: Chart) -> Figure:
    from matplotlib.figure import Figure

    from ionsdb.formats.display.piper import draw_piper

    figure = Figure(figsize=(7.5, 7), layout="constrained")
    axes = figure.subplots()
    draw_piper(axes, *chart["piper"])
    axes.set_title(chart["title"], loc="left")
    return figure
