"""Plots as SVG. Each has its own URL, so that no page waits for matplotlib."""

from __future__ import annotations

import io
import threading
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from flask import Response

from ionsdb.chem.typeset import typeset

if TYPE_CHECKING:
    from matplotlib.figure import Figure

AXES = ("linear", "sqrt", "log")
_DRAWING = threading.Lock()  # matplotlib's settings and fonts are shared by all threads
_NARROW_INCHES = 4.8
_MOST_KEYS_WITHIN = 6
_STYLE: dict[Any, Any] = {
    "axes.edgecolor": "#8a939c",
    "axes.formatter.useoffset": False,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 10,
    "font.size": 9.5,
    "text.parse_math": False,
    "xtick.color": "#55606b",
    "ytick.color": "#55606b",
}
# matplotlib styles each shape inline.
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'"


def svg(draw: Callable[[], Figure], is_narrow: bool) -> Response:
    """Return the figure that `draw` makes as an SVG response."""
    text = io.StringIO()
    with _DRAWING:
        from matplotlib import rc_context

        with rc_context(_STYLE):
            figure = draw()
            if is_narrow:
                _make_narrow(figure)
            figure.savefig(text, format="svg", metadata={"Date": None})
    headers = {"Content-Security-Policy": _POLICY}
    return Response(text.getvalue(), mimetype="image/svg+xml", headers=headers)


def _make_narrow(figure: Figure) -> None:
    """Fit a figure to a phone, with one legend in place of one beside each panel."""
    keys: dict[str, Any] = {}
    for axes in figure.axes:
        if legend := axes.get_legend():
            handles, labels = axes.get_legend_handles_labels()
            keys |= dict(zip(labels, handles, strict=True))
            legend.remove()
    height = 0.79 * figure.get_figheight() if keys else figure.get_figheight()
    style: dict[str, Any] = {"frameon": False, "fontsize": 8.5, "columnspacing": 1.2}
    if len(figure.axes) == 1 and 0 < len(keys) <= _MOST_KEYS_WITHIN:
        figure.axes[0].legend(**style)
    elif keys:
        columns = max(min(50 // (max(map(len, keys)) + 5), 4), 1)
        figure.legend(keys.values(), keys, loc="outside lower center", ncols=columns, **style)
        height += 0.17 * (len(keys) // columns + 1)
    figure.set_size_inches(_NARROW_INCHES, height)


def dots(
    labels: Sequence[str], values: Any, title: str, *, spreads: Any = None, is_log: bool = False
) -> Figure:
    """Draw the result at a single point, which is no curve, as a dot for each value."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.5, 1.2 + 0.28 * len(labels)), layout="constrained")
    axes = figure.subplots()
    places = np.arange(len(labels))
    errors = None if spreads is None else 2 * np.array(spreads, dtype=float)
    axes.errorbar(values, places, xerr=errors, fmt="o", capsize=3)
    axes.set_yticks(places, [typeset(label) for label in labels])
    axes.set_ylim(len(labels) - 0.5, -0.5)
    axes.set_xlabel(title if errors is None else f"{title} ± 2 σ")
    axes.grid(alpha=0.25)
    if is_log:
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter("")
    return figure
