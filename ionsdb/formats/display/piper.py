"""Piper's diagram: the shares of the major cations and anions, and both projected in a diamond."""

from typing import Any

import numpy as np

from ionsdb.errors import UsageError

_HEIGHT = np.sqrt(3) / 2
_GAP = 0.24
_ANION_LEFT = 1 + _GAP
_MOST_GROUPS = 20
_MANY_POINTS = 500
_MARKERS = "os^D"


def cation_point(calcium: Any, magnesium: Any) -> tuple[Any, Any]:
    """Return x and y in the left triangle, from shares of the cations' charge.

    Calcium is at its left corner, and magnesium at its top.
    """
    return 1 - calcium - magnesium / 2, _HEIGHT * magnesium


def anion_point(sulfate: Any, chloride: Any) -> tuple[Any, Any]:
    """Return x and y in the right triangle, from shares of the anions' charge."""
    return _ANION_LEFT + chloride + sulfate / 2, _HEIGHT * sulfate


def diamond_point(earths: Any, strong_acids: Any) -> tuple[Any, Any]:
    """Return x and y in the diamond, from the shares of Ca + Mg and of SO4 + Cl.

    There the lines from the two other points meet, each along the outer side of its triangle.
    """
    left, right = 1 - earths, _ANION_LEFT + strong_acids
    return (left + right) / 2, _HEIGHT * (right - left)


def draw_piper(axes: Any, equivalents: Any, labels: Any) -> None:
    """Draw the samples. `equivalents` has the rows Ca, Mg, Na + K, SO4, Cl and alkalinity."""
    with np.errstate(all="ignore"):
        calcium, magnesium, _ = equivalents[:3] / equivalents[:3].sum(axis=0)
        sulfate, chloride, _ = equivalents[3:] / equivalents[3:].sum(axis=0)
    is_drawn = np.isfinite(calcium + sulfate)
    if not is_drawn.any():
        raise UsageError("No sample has both major cations and major anions, so none can be drawn.")
    _draw_frame(axes)
    x, y = np.stack(
        [
            cation_point(calcium, magnesium),
            anion_point(sulfate, chloride),
            diamond_point(calcium + magnesium, sulfate + chloride),
        ],
        axis=1,
    )
    groups = _groups(labels, is_drawn)
    is_crowded = is_drawn.sum() > _MANY_POINTS
    style = {"ms": 2 if is_crowded else 5, "alpha": 0.4 if is_crowded else 0.8, "mew": 0}
    handles = []
    for number, rows in enumerate(groups.values()):
        marker = _MARKERS[number // 10]
        handles += axes.plot(x[:, rows].ravel(), y[:, rows].ravel(), marker, **style)
    if len(groups) > 1:
        axes.legend(handles, list(groups), fontsize=8, frameon=False, loc="upper right")
    note = f"% of the charge\n{is_drawn.sum():,} of {len(is_drawn):,} samples"
    axes.text(0, 1, note, transform=axes.transAxes, va="top", fontsize=9, color="0.35")


def _groups(labels: Any, is_drawn: Any) -> dict[str, Any]:
    """Return the samples of each label, or all as one group if the labels are many."""
    if labels is None or len(set(labels)) > _MOST_GROUPS:
        return {"": is_drawn}
    texts = np.array([str(label)[:24] for label in labels])
    return {text: is_drawn & (texts == text) for text in dict.fromkeys(texts[is_drawn].tolist())}


def _draw_frame(axes: Any) -> None:
    def line(place: Any, start: tuple[float, float], end: tuple[float, float]) -> None:
        is_edge = share in (0, 1)
        x, y = zip(place(*start), place(*end), strict=True)
        axes.plot(x, y, color="0.2" if is_edge else "0.85", lw=0.8, zorder=1 + is_edge)

    for share in np.linspace(0, 1, 6):
        for triangle in (cation_point, anion_point):
            line(triangle, (share, 0), (share, 1 - share))
            line(triangle, (0, share), (1 - share, share))
            line(triangle, (share, 0), (0, share))
        line(diamond_point, (share, 0), (share, 1))
        line(diamond_point, (0, share), (1, share))
    _draw_scale(axes, "← Ca", lambda s: cation_point(s, 0), -90)
    _draw_scale(axes, "Mg →", lambda s: cation_point(1 - s, s), 150)
    _draw_scale(axes, "Na + K →", lambda s: cation_point(0, 1 - s), 30)
    _draw_scale(axes, "Cl →", lambda s: anion_point(0, s), -90)
    _draw_scale(axes, "← SO₄", lambda s: anion_point(s, 1 - s), 30)
    _draw_scale(axes, "← HCO₃ + CO₃", lambda s: anion_point(1 - s, 0), 150)
    _draw_scale(axes, "SO₄ + Cl →", lambda s: diamond_point(1, s), 150)
    _draw_scale(axes, "← Ca + Mg", lambda s: diamond_point(s, 1), 30)
    axes.set(aspect="equal", xlim=(-0.1, 2.1 + _GAP), ylim=(-0.17, 2.02))
    axes.set_axis_off()


def _draw_scale(axes: Any, name: str, place: Any, outward: float) -> None:
    """Draw the numbers and the name along one side. `outward` points away from it, in degrees."""
    direction = np.array([np.cos(np.radians(outward)), np.sin(np.radians(outward))])
    centred = {"ha": "center", "va": "center", "rotation": (outward + 180) % 180 - 90}
    for percent in (20, 40, 60, 80):
        position = np.array(place(percent / 100)) + 0.035 * direction
        axes.text(*position, str(percent), fontsize=7, color="0.35", **centred)
    axes.text(*(np.array(place(0.5)) + 0.11 * direction), name, fontsize=9, **centred)
