"""Write docs/validation.md and its plots.

    python -m tools.validate [--reference FOLDER]

FOLDER holds tables of measurements that are not part of this repository.
"""

import argparse
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

import gsw
import numpy as np
import pandas as pd
from iapws import IAPWS95

import ionsdb
from ionsdb import Database
from ionsdb.models.solvent import water
from tools import (
    oracles,
    ph_standards,
    published,
    validate_amounts,
    validate_solubility,
    validate_solutions,
    validate_standard,
    validate_waters,
)
from tools.protonation import validation as protonation

DOCS = Path(__file__).parent.parent / "docs"
Row = tuple[str, ...]


def gap(ours: object, theirs: object, unit: str = "") -> str:
    """Return the largest deviation as text. It is relative where the unit is percent."""
    ours, theirs = np.asarray(ours, dtype=float), np.asarray(theirs, dtype=float)
    worst = np.max(abs(100 * (ours / theirs - 1) if unit == "%" else ours - theirs))
    return f"{float(f'{worst:.2g}'):g} {unit}".strip()


def table(header: Row, rows: Iterable[Row]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))


def papers(db: Database) -> Iterator[Row]:
    ours = db.hydration().to_frame().set_index("species")
    printed = db.find(property="hydration_gibbs_model", source="marcus1991").to_frame()
    printed = printed.set_index("species")["value"][ours.index]
    yield (
        "Marcus",
        "Table 1, 109 ions, five misprints corrected",
        gap(ours["gibbs"], printed, "kJ/mol"),
    )
    molality, gamma = zip(*published.FRAENKEL_GAMMA.items(), strict=True)
    sis = db.activity("HCl", molality, model="sis", solvent="dioxane:82")
    yield "SiS", "Fraenkel, Table 2, gamma", gap(sis["gamma"], gamma)
    ph = db.ion("HCl", "sis_ph").to_frame().fillna({"temperature": 298.15, "solvent": "water"})
    computed = [
        db.activity("HCl", 0.05, row.temperature, "sis", solvent=row.solvent)["pH"][0]
        for row in ph.itertuples()
    ]
    yield "SiS", "Fraenkel, Table 1, twelve pH values", gap(computed, ph["value"])
    emf = db.emf("fraenkel2011:HCl")
    for name, method in (("e0_extrapolated", "extrapolated"), ("e0", "iterated with the fit")):
        yield f"E0, {method}", "Fraenkel, -31.0 mV", gap(1000 * emf[name], -31.0, "mV")
    phi = [pair[0] for pair in published.LTL_KCL.values()]
    ltl = db.activity("KCl", list(published.LTL_KCL), model="ltl")
    yield "Lin-Tseng-Lee", "Aq_Solutions, phi of KCl", gap(ltl["osmotic_coefficient"], phi)
    real = db.real_activity("HCl", 0.1)
    names = [f"{what}_{where}" for where in ("surface", "bulk") for what in ("charge", "energy")]
    equalised = [[real[f"{name}[{ion}]"] for name in names] for ion in published.FEDOROVA]
    yield (
        "Equalisation",
        "Fedorova, charges and eV",
        gap(equalised, list(published.FEDOROVA.values())),
    )
    for method, gaps in published.ribeiro_gaps(db).items():
        where = f"Ribeiro, Table 1, {len(gaps)} salts"
        yield f"Closest approach, `{method}`", where, gap(list(gaps.values()), 0, "Å")
    data = pd.DataFrame([line.split(",") for line in published.MGF_TABLE.split()])
    fitted = db.logk_fit(data[1:].set_axis(data.iloc[0], axis=1), "Mg+2 + F- = MgF+", "NaCl")
    regressed = [fitted[name] for name in published.MGF_RESULT]
    yield (
        "SIT regression",
        "Hummel and Thoenen, MgF+",
        gap(regressed, [*published.MGF_RESULT.values()]),
    )


def acidity(db: Database) -> Iterator[Row]:
    cases = oracles.SPECIATION_CASES.values()
    what = f"pH of {len(cases)} solutions"
    stock, edited = oracles.acidities(oracles.stock_engine), oracles.acidities(oracles.engine)
    bundled = [
        db.speciate(composition, parameter_set=oracles.BUNDLED_SETS[database], **options)["pH"]
        for composition, options, database, *_ in cases
    ]
    yield f"{what}, bundled sets", "PHREEQC, stock databases", gap(bundled, stock)
    yield f"{what}, bundled sets", "PHREEQC, without `-gamma 0 0`", gap(bundled, edited)
    with (
        tempfile.TemporaryDirectory() as folder,
        ionsdb.connect(Path(folder) / "ions") as scratch_db,
    ):
        imported = oracles.imported_acidities(scratch_db)
    yield f"{what}, databases imported", "PHREEQC, stock databases", gap(imported, stock)


def programs(db: Database) -> Iterator[Row]:
    kelvin = np.linspace(273.16, 373, 21)
    states = [IAPWS95(T=t, P=0.101325) for t in kelvin]
    for name, ours, theirs in (
        ("Density", 1000 * water.density(kelvin), [state.rho for state in states]),
        ("Permittivity", water.permittivity(kelvin), [state.epsilon for state in states]),
    ):
        yield f"{name} of water, 0 to 100 °C", "iapws", gap(ours, theirs, "%")
    celsius, salinity = np.meshgrid(np.linspace(0, 40, 9), np.linspace(0, 40, 9))
    oxygen = db.oxygen((celsius + 273.15).ravel(), salinity.ravel())["solubility"]
    theirs = gsw.O2sol_SP_pt(salinity, celsius).ravel()
    yield "Oxygen, 0 to 40 °C, salinity 0 to 40", "gsw", gap(oxygen.round(8), theirs.round(8), "%")
    yield from acidity(db)
    program = oracles.engine("pitzer.dat")
    solubilities = [
        (
            db.solubility(mineral, brine, model="pitzer", temperature=t + 273.15)["solubility"][0],
            oracles.solubility(program, mineral, element, brine, t),
        )
        for mineral, element, brine in oracles.SOLUBILITY_CASES
        for t in (25, 60)
    ]
    what = "Halite, sylvite, gypsum, calcite in water and brine, 25 and 60 °C"
    yield what, "PHREEQC", gap(*zip(*solubilities, strict=True), "%")
    db.import_file(oracles.DATABASES / "sit.dat", "names-of-its-complexes")
    for model in ("pitzer", "sit"):
        gaps = oracles.mixture_gaps(db, model, 200)
        for name, column in zip(("ln gamma", "phi"), gaps.T, strict=True):
            what = f"`{model}`, {name}, 200 random brines, 0 to 100 °C, I up to 6"
            yield what, "PHREEQC", gap(column, 0)


def measurements(db: Database) -> Iterator[Row]:
    for series in dict.fromkeys(db.series()["series"]):
        points = db.series(series).to_frame().query("quantity == 'gamma'")
        is_fitted_to = series.startswith(("hamer", "goldberg"))
        if is_fitted_to or (points["status"] == "superseded").all():
            continue
        salt, solvent = series.split(":")[1], points["solvent"].iloc[0]
        ours = db.activity(salt, points["concentration"], solvent=solvent).to_frame()
        inside = ours["in_range"].to_numpy() != False  # noqa: E712 (it may be None)
        yield (
            f"gamma of {salt} in {solvent}",
            series.split(":")[0],
            gap(ours["gamma"][inside], points["value"][inside], "%"),
        )
    for acid, values in published.SEAWATER_PKA.items():
        ours = db.pka(acid, salinity=35)["pka"]
        gaps = ", ".join(map(gap, ours, values))
        yield f"each pKa of {acid} in seawater", "see `tools/published.py`", gaps
    hydration = db.hydration().to_frame().dropna(subset="experimental")
    spread = hydration["residual_gibbs"].abs()
    deviation = f"{spread.max():.0f} kJ/mol; median {spread.median():.0f}"
    yield f"Marcus's model, {len(spread)} ions", "marcus1991", deviation


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--reference", type=Path)
    reference = parser.parse_args().reference
    with tempfile.TemporaryDirectory() as folder, ionsdb.connect(Path(folder) / "ions") as db:
        db.hydration().plot(DOCS / "img" / "hydration.png")
        db.fit("fraenkel2011:HCl", "sis", free=["a"]).plot(DOCS / "img" / "sis.png")
        parts = {
            "papers": table(("Model", "Against", "Largest deviation"), papers(db)),
            "measurements": table(("Quantity", "Source", "Largest deviation"), measurements(db)),
            "amounts": table(validate_amounts.HEADER, validate_amounts.rows(db, reference))
            if reference
            else "Left out: no `--reference`.",
            "solutions": table(validate_solutions.HEADER, validate_solutions.rows(db, reference)),
            "pka": table(protonation.HEADER, protonation.rows(db, reference))
            if reference
            else "Left out: no `--reference`.",
            "standards": table(ph_standards.HEADER, ph_standards.rows(db, reference))
            if reference
            else "Left out: no `--reference`.",
            "solubility": table(validate_solubility.HEADER, validate_solubility.rows(db, reference))
            if reference
            else "Left out: no `--reference`.",
            "standard": table(validate_standard.HEADER, validate_standard.rows(db)),
            "waters": table(validate_waters.HEADER, validate_waters.rows(reference))
            + f"\n\n{validate_waters.conductivity(db, reference)}"
            if reference
            else "Left out: no `--reference`.",
            "programs": table(("Quantity", "Program", "Largest deviation"), programs(db)),
        }
    template = Path(__file__).with_name("validation_template.md").read_text("utf-8")
    (DOCS / "validation.md").write_text(template.format(**parts), "utf-8")


if __name__ == "__main__":
    main()
