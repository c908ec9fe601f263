"""The tables of the papers, from text conversions of them with tab-separated tables."""

import re
from pathlib import Path

from ionsdb.models.activity.sis import hcl_sizes
from tools.seeds.writer import AT_25, Row, Writer, corrected

_MARCUS_COLUMNS = (
    ("radius_ionic", 10, "nm", "evaluated"),
    ("hydration_shell_width", 10, "nm", "calculated"),
    ("hydration_number", 1, "", "calculated"),
    ("hydration_gibbs_electrostatic", 1, "kJ/mol", "calculated"),
    ("hydration_gibbs_model", 1, "kJ/mol", "calculated"),
    ("hydration_gibbs", 1, "kJ/mol", "evaluated"),
)
_MISPRINTS = {
    "hydration_gibbs_model": (
        "eq 12",
        {"Ag+2": -1651, "Cr+3": -4765, "Ti+3": -4463, "Au+3": -4303, "Th+4": -5395},
    ),
    "hydration_shell_width": ("eq 2", {"H+": 2.86, "Ag+2": 1.91, "Sm+2": 1.41, "La+3": 1.99}),
    "hydration_gibbs_electrostatic": ("eq 6", {"PdCl6-2": -774}),
}
_SWAPPED = {"ClO2-": "ClO4-", "ClO4-": "ClO2-"}
_RIBEIRO_METHODS = (
    ("activity_fit", "fitted"),
    ("diffusion_fit", "fitted"),
    ("kielland_mean", "calculated"),
    ("radius_sum", "calculated"),
    ("water_distance_sum", "calculated"),
    ("ab_initio", "calculated"),
    ("mm_contact", "calculated"),
    ("mm_one_water", "calculated"),
)
_RIBEIRO_FORMULAS = {"LiC2O4": "Li2C2O4", "LiS2O3": "Li2S2O3"}
_DIOXANE_LIMITS = {"20": 2.3, "45": 2.3, "70": 1.5, "82": 0.5}  # section 3.3, at 25 C
_PURE_ALCOHOL_SIZES = {"methanol": 3.2, "ethanol": 3.7}  # section 3.5
HCL = {"electrolyte": "HCl"}


def _rows(text: str, start: str, end: str, width: int) -> list[list[str]]:
    part = text[text.index(start) :]
    lines = (line.split("\t") for line in part[: part.index(end)].splitlines())
    return [cells for cells in lines if len(cells) == width and re.match("[0-9]", cells[1])]


def marcus(writer: Writer, text: str) -> None:
    table = {}
    for label, *cells in _rows(text, "**Table 1**", "### Data Base", 7):
        table[writer.species(re.sub("</?sub>|</sup>| ", "", label).replace("<sup>", "^"))] = cells
    assert len(table) == 109
    rows: list[Row] = []
    for ion, cells in table.items():
        for place, (name, scale, unit, method) in enumerate(_MARCUS_COLUMNS):
            printed = f"{cells[place]} {unit}".strip()
            row = {"species": ion, "property": name, "value": float(cells[place]) * scale}
            row |= {"printed": printed, "method": method}
            equation, misprints = _MISPRINTS.get(name, ("", {}))
            if ion in _SWAPPED:
                true = table[_SWAPPED[ion]][place]
                reason = "The labels ClO2- and ClO4- are swapped in the table."
                rows += corrected(
                    row, reason, value=float(true) * scale, printed=f"{true} {unit}".strip()
                )
            elif ion in misprints:
                reason = f"A misprint; recomputed from {equation}."
                rows += corrected(row, reason, value=misprints[ion], printed=None)
            elif (ion, name) == ("H+", "radius_ionic"):
                rows.append(row | {"method": "estimated", "note": "Assigned arbitrarily."})
            else:
                rows.append(row)
    writer.write(
        "property_values/marcus1991_table1",
        rows,
        source="marcus1991",
        locator="Table 1",
        status="recommended",
        **AT_25,
    )


def _sis_rows(sizes: dict[str, float], fitted: set[str], **shared: object) -> list[Row]:
    return [
        {"name": name, "value": value, "method": "fitted" if name in fitted else "calculated"}
        | shared
        for name, value in sizes.items()
    ]


def fraenkel(writer: Writer, text: str) -> None:
    writer.salt("HCl")
    values: list[Row] = []
    sizes: list[Row] = []

    def keep(where: Row, *entries: tuple[str, str, Row]) -> None:
        for name, cell, extra_fields in entries:
            if number := re.match(r"-?[0-9.]+", cell):
                doubt = {"note": "Marked as uncertain in the table."} if "?" in cell else {}
                values.append(
                    where | {"property": name, "value": float(number[0])} | extra_fields | doubt
                )

    def potentials(literature: str, recalculated: str) -> list[tuple[str, str, Row]]:
        return [
            ("standard_potential", literature, HCL | {"variant": "literature"}),
            ("standard_potential", recalculated, HCL | {"variant": "recalculated"}),
        ]

    share = ""
    for cells in _rows(text, "Table 1. Parameters", "^a ISPs (in", 15):
        share = cells[0] or share
        celsius, eps, rho, old, new, _, a, b, *three, half_d, size, ph = cells[1:]
        where = {"solvent": f"dioxane:{share}", "temperature": float(celsius) + 273.15}
        where["locator"] = "Table 1"
        slip = {"status": "suspect", "note": "Gives A = 0.709, where the table has 0.712."}
        keep(
            where,
            ("permittivity", eps, {}),
            ("density", rho, slip if (share, celsius) == ("20", "0") else {}),
            ("debye_huckel_a", a, {}),
            ("debye_huckel_b", b, {}),
            ("sis_nonadditivity", half_d, HCL),
            ("closest_approach", size, HCL | {"variant": "from_sis"}),
            ("sis_ph", ph, HCL),
            *potentials(old, new),
        )
        limit = _DIOXANE_LIMITS[share] if celsius == "25" else None
        named = dict(zip(("a", "b_cation", "b_anion"), map(float, three), strict=True))
        sizes += _sis_rows(named, {"a"}, **where, m_max=limit)
    for celsius, eps, span, *three, half_d, _, _ in _rows(text, "Table 3. ISPs", "^a ISPs are", 9):
        where = {"solvent": "water", "temperature": float(celsius) + 273.15, "locator": "Table 3"}
        keep(where, ("permittivity", eps, {}), ("sis_nonadditivity", half_d, HCL))
        named = dict(zip(("a", "b_cation", "b_anion"), map(float, three), strict=True))
        sizes += _sis_rows(named, {"a"}, **where, m_min=1e-4, m_max=float(span.split("–")[1]))
    # The first column of Table 4 slipped up by one row.
    alcohols = ["methanol"] * 3 + ["ethanol"] * 7 + ["2-propanol"] * 2
    table = _rows(text, "Table 4. Parameters", "^a a in", 9)[-12:]
    for alcohol, (_, share, _, eps, rho, old, new, a, half_d) in zip(alcohols, table, strict=True):
        solvent = alcohol if share == "100" else f"{alcohol}:{share}"
        where = {"solvent": solvent, "locator": "Table 4"} | AT_25
        if solvent == "methanol":
            where["note"] = "Labelled ethanol in the table; its permittivity is methanol's."
        properties = [
            ("permittivity", eps, {}),
            ("density", rho, {}),
            ("sis_nonadditivity", half_d, HCL),
        ]
        keep(where, *properties, *potentials(old, new))
        named = {n: round(v, 3) for n, v in hcl_sizes(float(eps.strip("(?)"))).items()}
        named["a"], named["b_cation"] = (
            float(a),
            _PURE_ALCOHOL_SIZES.get(solvent, named["b_cation"]),
        )
        where |= {"locator": "Table 4; eqs 5 and 6", "m_max": 2.0 if alcohol == "ethanol" else None}
        sizes += _sis_rows(named, {"a", "b_cation"} if share == "100" else {"a"}, **where)
    shared = {"source": "fraenkel2011", "status": "recommended"}
    writer.write("property_values/fraenkel2011_tables_1_3_4", values, **shared)
    shared |= {"set_name": "fraenkel2011", "model": "sis", "species1": "H+", "species2": "Cl-"}
    writer.write("parameters/fraenkel2011_sis", sizes, **shared)


def fraenkel_series(writer: Writer, text: str) -> None:
    table = _rows(text, "0.0010\t", "^a Harned", 8)[:17]
    older = {"status": "superseded", "note": "From an E0 that the paper replaces."}
    columns = [
        (1, "", {"quantity": "emf", "note": "Headed E0 in the table; smoothed values of E."}),
        (4, "", {"quantity": "gamma"}),
        (2, ":harned", {"quantity": "gamma"} | older),
        (3, ":janz", {"quantity": "gamma"} | older),
    ]
    rows = [
        {"series": f"fraenkel2011:HCl{suffix}", "concentration": cells[0], "value": cells[place]}
        | series_fields
        for place, suffix, series_fields in columns
        for cells in table
    ]
    shared = {"source": "fraenkel2011", "locator": "Table 2", "solvent": "dioxane:82"} | HCL | AT_25
    shared |= {"method": "evaluated", "status": "recommended"}
    writer.write("measurements/fraenkel2011_table2", rows, **shared)


def ribeiro(writer: Writer, text: str) -> None:
    rows = []
    lines = (line.split("\t") for line in text.splitlines() if line.startswith("Li"))
    table = [cells for cells in lines if len(cells) == 9]
    assert len(table) == 40
    for label, *cells in table:
        formula = label.translate(str.maketrans("₂₃₄₆₈", "23468", " "))
        salt = writer.salt(_RIBEIRO_FORMULAS.get(formula, formula))
        for (variant, method), cell in zip(_RIBEIRO_METHODS, cells, strict=True):
            if not (numbers := re.findall(r"[0-9]\.[0-9]", cell)):
                continue
            notes = [f"Printed as {formula}."] if formula in _RIBEIRO_FORMULAS else []
            notes += [f"Distance Li-{atom}." for atom in re.findall(r"Li[-–](\w+)", cell)]
            notes += ["Mean of three local minima."] if "^c" in cell else []
            ends = dict(zip(("value_min", "value_max"), numbers, strict=False))
            row = {"electrolyte": salt.name, "variant": variant, "method": method}
            row |= {"value": numbers[0]} if len(numbers) == 1 else ends
            rows.append(row | {"note": " ".join(notes) or None})
    shared = {"source": "ribeiro2008", "locator": "Table 1", "status": "recommended"} | AT_25
    writer.write("property_values/ribeiro2008_table1", rows, property="closest_approach", **shared)


def derive(writer: Writer, folder: Path) -> None:
    marcus(writer, (folder / "marcus1991.md").read_text("utf-8"))
    fraenkel(writer, (folder / "fraenkel2011.md").read_text("utf-8"))
    fraenkel_series(writer, (folder / "fraenkel2011.md").read_text("utf-8"))
    ribeiro(writer, (folder / "ribeiro2008.md").read_text("utf-8"))
