"""Write the set `evaluated`, the values of single ions, and seeds/accuracy.

    python -m tools.evaluation --reference FOLDER --figures FOLDER [--downloads FOLDER]

The reference folder holds activity_to_saturation.csv and crc_gamma_more.csv, which are not part
of this repository. The other holds nbs_gamma_phi_25C.csv.
"""

import argparse
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import ionsdb
from ionsdb import Database
from ionsdb.models.activity.bromley import BROMLEY
from ionsdb.models.activity.pitzer import PITZER
from ionsdb.models.solvent import water
from ionsdb.queries.stored.sets import EVALUATED_SET
from tools.build_seeds import unpacked
from tools.evaluation import (
    curves,
    ions,
    others,
    report,
    rows,
    salt_errors,
    salts,
    spread,
    temperature,
)
from tools.evaluation import tables as published_tables
from tools.evaluation.points import ASSOCIATING
from tools.evaluation.published import Library
from tools.evaluation.salts import SaltFit
from tools.evaluation.spread import ByType
from tools.evaluation.temperature_sources import sources_of
from tools.seeds.writer import AT_25, ROOT, UNCHECKED, Row, Writer

_VIA = f"a second-hand copy, {UNCHECKED}; the terms are fitted by ionsdb"
_FITTED = {"method": "fitted", "status": "recommended"} | AT_25


@contextmanager
def fresh_database() -> Iterator[Database]:
    """Open a temporary database that is built from the seeds as they are now."""
    with (
        tempfile.TemporaryDirectory() as folder,
        ionsdb.connect(Path(folder) / "ions.sqlite", cache=False) as db,
    ):
        yield db


def _error_of_may(db: Database, fits: list[SaltFit]) -> ByType:
    """Return the error of the set may2011 on the salts that have tables, by charge type."""
    errors = []
    for fit in fits:
        may = curves.stored(db._context, fit.salt, "may2011")
        if may and fit.selection and fit.salt.name not in ASSOCIATING:
            molality = spread.molality_at_knots(fit.salt, min(fit.m_max, may.m_max))
            errors.append((fit.salt, spread.at_all_knots(may(molality) - fit.curve(molality))))
    return ByType(errors)


def write_salts(
    db: Database, writer: Writer, library: Library, fits: list[SaltFit]
) -> tuple[list[Row], ByType]:
    """Write the set `evaluated` with its evaluations and error curves.

    Return the rows of the error curves, and the error of the typical change with temperature.
    """
    ctx = db._context
    known = [(fit, sources_of(ctx, library, fit)) for fit in fits]
    examples = temperature.examples_of([(fit, sources[0]) for fit, sources in known if sources])
    typical = salt_errors.typical_change_error(examples)
    between_sources = salt_errors.usual_source_disagreement(known)
    between_tables = salt_errors.usual_disagreement(ctx, fits)
    of_may = _error_of_may(db, fits)
    parameters, evaluations = [], []
    errors = list(spread.rows(PITZER.name, EVALUATED_SET, between_tables, typical))
    for fit, sources in known:
        best = sources[0] if sources else None
        writer.ions(fit.salt)
        parameters += rows.parameters(fit, temperature.terms_with_change(fit, best, examples), best)
        evaluations.append(rows.evaluation(fit, best))
        molality = salt_errors.knots_of(fit)
        if fit.selection:
            at_25 = salt_errors.at_25(ctx, fit, between_tables, molality)
        else:
            at_25 = salt_errors.at_25_of_may(fit, of_may, molality)
        per_kelvin = salt_errors.per_kelvin(fit, sources, between_sources, typical, molality)
        strength = molality * fit.salt.ionic_strength_factor
        errors.append(
            spread.row(PITZER.name, EVALUATED_SET, fit.salt.name, strength, at_25, per_kelvin)
        )
    shared = {"set_name": EVALUATED_SET, "model": PITZER.name, "via": _VIA}
    shared |= {"t_min": water.T_MIN}
    writer.write("parameters/evaluated", parameters, **shared, **_FITTED)
    writer.write("accuracy/evaluations", evaluations)
    writer.write("accuracy/error_curves", errors)
    return errors, typical


def write_ions(writer: Writer, fits: list[SaltFit]) -> None:
    values = rows.ion_values(ions.fit_ions(ions.salt_values(fits)))
    shared = {"set_name": "evaluated-ions", "model": BROMLEY.name, "source": "ionsdb"}
    shared |= {"locator": "fitted to the set evaluated"}
    writer.write("parameters/evaluated-ions", list(values), **shared, **_FITTED)


def write_measurements(writer: Writer, figures: Path) -> None:
    points = [
        point
        for name, table in published_tables.read_figures(figures / "nbs_gamma_phi_25C.csv").items()
        for point in rows.measurements(writer.salt(name), table)
    ]
    shared = {"via": f"the repository choupo-admin/choupo; {UNCHECKED}", "method": "evaluated"}
    writer.write("measurements/nbs_gamma_phi", points, status="recommended", **shared, **AT_25)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--reference", type=Path, required=True)
    parser.add_argument("--figures", type=Path, required=True)
    parser.add_argument("--downloads", type=Path, help="keep the packages here between runs")
    parser.add_argument("--no-report", action="store_true", help="leave docs/salts.md as it is")
    options = parser.parse_args()
    writer = Writer(ROOT / "seeds")
    writer.keep_committed_electrolytes()
    with tempfile.TemporaryDirectory() as scratch, fresh_database() as db:
        library = Library.at(
            unpacked("pytzer==0.6.0", options.downloads or Path(scratch)) / "pytzer"
        )
        tables = published_tables.read_all(options.reference, options.figures)
        tables = salts.with_published_models(tables, library)
        fits = [salts.fit_salt(db, name, tables[name]) for name in sorted(tables)]
        fits += salts.from_may(db, list(tables))
        errors, typical = write_salts(db, writer, library, fits)
        write_ions(writer, fits)
        write_measurements(writer, options.figures)
        writer.write_electrolytes()
    with fresh_database() as db:
        known = others.evaluated_salts(db, fits)
        predictions = others.predictions(db, known)
        errors += [*others.type_curves(predictions, typical), *others.solvent_curves(db)]
        writer.write("accuracy/error_curves", errors)
        writer.write("accuracy/verified_ranges", list(others.verified_ranges(db, known)))
    if not options.no_report:
        with fresh_database() as db:
            report.write(db, fits, predictions, options.reference)


if __name__ == "__main__":
    main()
