"""The ion-water distances of Marcus (1988), from a table of figures."""

import csv
from pathlib import Path

from ionsdb.models.ions.closest_approach import WATER_RADIUS
from tools.seeds.writer import AT_25, UNCHECKED, Writer

_STANDS_FOR = {"H3O+": ["H+"], "Mo(W)O4-2": ["MoO4-2", "WO4-2"]}
_CONSISTENT = 0.06  # angstrom, between the distance and the radius that the table derives from it


def derive(writer: Writer, figures: Path) -> None:
    rows = []
    with (figures / "marcus1988.csv").open(encoding="utf-8") as stream:
        for entry in csv.DictReader(stream):
            ion = entry["ion"]
            distance, radius = (10 * float(entry[name]) for name in ("d_ion_water_nm", "r_ion_nm"))
            row = {"value": distance, "note": f"Given for {ion}." if ion in _STANDS_FOR else None}
            if abs(distance - WATER_RADIUS - radius) > _CONSISTENT:
                note = f"The radius beside it, {radius:g}, implies {radius + WATER_RADIUS:.2f}."
                row |= {"status": "suspect", "note": note}
            rows += [
                {"species": writer.species(name)} | row for name in _STANDS_FOR.get(ion, [ion])
            ]
    writer.write(
        "property_values/marcus1988",
        rows,
        property="ion_water_distance",
        source="marcus1988",
        via=f"a second-hand copy, {UNCHECKED}",
        locator="table of mean ion-water distances",
        method="evaluated",
        status="recommended",
        **AT_25,
    )
