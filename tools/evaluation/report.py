"""Write docs/salts.md and the plot of the calibration."""

from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy.special import erf

from ionsdb import Database
from ionsdb.models.activity.accuracy import ANY_TYPE, SPECIATION
from ionsdb.queries.stored import evaluations
from tools.evaluation import held_out
from tools.evaluation.salts import SaltFit
from tools.seeds.writer import ROOT

_TYPES = ("1:1", "2:1", "1:2", "2:2", "3:1")
_SHOWN_STRENGTHS = np.array([0.1, 1.0])
_FALLBACKS = ("bromley", "sit", "huckel", "extended-dh", "davies")


def _table(header: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))


def _ratios(frame: pd.DataFrame, quantity: str) -> np.ndarray:
    return (frame[quantity].abs() / frame[f"s_{quantity}"]).dropna().to_numpy()


def _coverage(label: str, frame: pd.DataFrame) -> list[str]:
    measured = frame.dropna(subset="gamma")
    return [
        label,
        f"{frame['salt'].nunique()}",
        f"{len(measured):,}",
        f"{100 * measured['gamma'].abs().median():.2f} %",
        f"{100 * measured['s_gamma'].median():.2f} %",
        *(f"{100 * np.mean(_ratios(frame, name) <= 2):.1f} %" for name in ("gamma", "phi")),
    ]


def _fallback_table(db: Database) -> str:
    def cell(model: str, subject: str) -> str:
        curve = evaluations.error_curve(db._context, model, "", subject)
        sizes = curve.at_25.at(_SHOWN_STRENGTHS)[0] if curve else []
        return " / ".join(f"{100 * size:.0f}" for size in sizes)

    rows = [[f"`{model}`", *(cell(model, name) for name in _TYPES)] for model in _FALLBACKS]
    rows.append(["speciation, for ions that react", *[cell(SPECIATION, ANY_TYPE)] * len(_TYPES)])
    return _table(["Model", *_TYPES], rows)


def _temperature_table(db: Database) -> str:
    stored = db.sql("SELECT electrolyte, t_source, t_min, t_max FROM evaluations").to_frame()
    rows = []
    for (source, low, high), salts in stored.groupby(["t_source", "t_min", "t_max"]):
        names = salts["electrolyte"]
        which = ", ".join(names) if len(names) <= 7 else f"{len(names)} salts"
        rows.append([f"`{source}`", f"{low - 273.15:.0f} to {high - 273.15:.0f}", which])
    rows.append(["typical of the type", "25", f"{stored['t_source'].isna().sum()} salts"])
    return _table(["Source", "Measured (°C)", "Salts"], rows)


def _archer(db: Database, reference: Path) -> str:
    data = pd.read_csv(reference / "nacl_archer1992.csv")
    ours = db.activity("NaCl", data["molality"], data["temperature"] + 0.15)
    return f"{100 * abs(ours['gamma'] / data['gamma'] - 1).max():.2f}"


def _plot(frames: dict[str, pd.DataFrame], worst: pd.Series) -> None:
    figure = Figure(figsize=(9, 3.8), layout="constrained")
    calibration, accuracy = figure.subplots(1, 2)
    widths = np.linspace(0, 3, 121)
    calibration.plot(widths, 100 * erf(widths / 2**0.5), ":", color="0.3", label="A normal error")
    for label, frame in frames.items():
        covered = (_ratios(frame, "gamma")[:, None] <= widths).mean(axis=0)
        calibration.plot(widths, 100 * covered, label=label)
    calibration.set(
        xlabel="error in gamma, in stated standard deviations", ylabel="points within (%)"
    )
    calibration.legend(frameon=False, fontsize=9, loc="lower right")
    accuracy.step(100 * worst.sort_values(), np.linspace(0, 100, len(worst) + 1)[1:], where="post")
    accuracy.set(
        xscale="log", xlabel="a salt's worst held-out gamma (%)", ylabel="salts within (%)"
    )
    accuracy.xaxis.set_major_formatter("{x:g}")
    for axes in (calibration, accuracy):
        axes.grid(alpha=0.25)
    figure.savefig(ROOT / "docs" / "img" / "calibration.png", dpi=110)


def write(db: Database, fits: list[SaltFit], predictions: dict, reference: Path) -> None:
    frames = {
        "Held-out points": held_out.points(db, fits),
        "Held-out salts": held_out.salts_left_out(predictions),
        "CRC Handbook": held_out.handbook(db, fits),
    }
    worst = frames["Held-out points"].groupby("salt")["gamma"].agg(lambda e: e.abs().max()).dropna()
    _plot(frames, worst)
    header = ["Test", "Salts", "Points", "Median error", "Median stated", "gamma within 2 σ", "phi"]
    rows = [_coverage(label, frame) for label, frame in frames.items()]
    rows[-1][-1] = ""
    fitted = [fit for fit in fits if fit.selection]
    is_good = worst <= 0.01
    sizes = Counter(len(fit.values) for fit in fitted)
    parts = {
        "salts": len(fits),
        "fitted": len(fitted),
        "copied": len(fits) - len(fitted),
        "terms": f"{min(sizes)} to {max(sizes)}",
        "rejected": sum(len(fit.rejected) for fit in fitted),
        "within": f"{is_good.sum()} of {len(worst)} salts ({100 * is_good.mean():.0f} %)",
        "misses": ", ".join(
            f"{salt} ({100 * error:.1f} %)" for salt, error in worst[~is_good].items()
        ),
        "coverage": _table(header, rows),
        "fallbacks": _fallback_table(db),
        "temperature": _temperature_table(db),
        "archer": _archer(db, reference),
    }
    template = Path(__file__).with_name("template.md").read_text("utf-8")
    (ROOT / "docs" / "salts.md").write_text(template.format(**parts), "utf-8")
