"""Tell the shape of an import table from its columns, and read its rows. A module a shape."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial

from ionsdb.errors import FileError, listed, quoted, suggestion
from ionsdb.formats.shapes import (
    constants,
    definitions,
    measurements,
    parameters,
    solubility_products,
    states,
    temperature_terms,
    values,
)
from ionsdb.formats.shapes.columns import (
    AMOUNTS,
    CONDITIONS,
    CONSTANTS,
    LONG,
    RANGES,
    SOLUTE_AMOUNTS,
    SOLUTES,
    SUBJECTS,
    kind_of,
)
from ionsdb.formats.shapes.solute_columns import with_solutes_named
from ionsdb.formats.shapes.solution_tables import is_of_solutions
from ionsdb.formats.tables.cells import PROVENANCE, Cells, Known
from ionsdb.formats.tables.headers import Vocabulary
from ionsdb.formats.tables.printed_forms import PLAIN
from ionsdb.formats.tables.table import IGNORED, Table
from ionsdb.records import QUANTITY_UNITS, Bundle

_PROGRESS_ROWS = 1000
_NO_VALUE = "rows with no value"
# The columns that may print a factor or a logarithm, besides a shape's numbers.
_WITH_FORMS = (*SOLUTE_AMOUNTS, "ionic_strength", "enthalpy", "heat_capacity")


@dataclass
class _Shape:
    """A kind of table. Of each list in `needed`, it must have at least one column."""

    name: str
    numbers: list[str]
    other_columns: list[str]
    needed: list[list[str]]
    read_row: Callable[[], None]
    problems: list[str] = field(default_factory=list)  # what else its header lacks


def _parameter_names(known: Known) -> list[str]:
    return list(dict.fromkeys(name for names in known.parameters.values() for name in names))


def vocabulary(known: Known) -> Vocabulary:
    """Return the column names by which a table is found and its shape is told."""
    numbers = [*known.properties, *QUANTITY_UNITS, *_parameter_names(known), "log_k"]
    numbers += [*solubility_products.NUMBERS, "gibbs"]
    uncertainties = [f"{name}_uncertainty" for name in numbers]
    fixed_names = PROVENANCE + SUBJECTS + CONDITIONS + LONG + AMOUNTS + SOLUTES + RANGES + CONSTANTS
    fixed_names += ["parameter", *temperature_terms.COEFFICIENTS]
    fixed_names += temperature_terms.change_columns(known)
    return Vocabulary([*fixed_names, *definitions.MARKERS, "weight", *numbers, *uncertainties])


def read_bundle(
    table: Table,
    known: Known,
    fixed: Mapping[str, str],
    advance: Callable[[int], None] = lambda rows: None,
) -> Bundle:
    """Return the records in a table. `fixed` fills empty cells, as --electrolyte does."""
    table = states.with_states_named(solubility_products.with_solids_named(table))
    table = with_solutes_named(table)
    cells = Cells(table, known, fixed)
    shape = _choose_shape(cells)
    if problems := _header_problems(cells, shape) + _missing_column_problems(cells, shape):
        raise FileError(table.file, problems)
    unheaded = [
        place
        for place, column in enumerate(table.columns)
        if not column.header and column.name != IGNORED
    ]
    unread_lines: dict[str, list[int]] = {}
    undated_lines = []
    for count, (line, row) in enumerate(table.rows, 1):
        cells.start(line, row)
        for place in [place for place in unheaded if row[place]]:
            _report_unheaded(cells, place, row[place])
            unheaded.remove(place)
        facts_before = len(cells.bundle.facts)
        shape.read_row()
        if len(cells.bundle.facts) == facts_before and not cells.failed:
            unread_lines.setdefault(cells.left_out or _NO_VALUE, []).append(line)
        elif shape.name != "values" and "temperature" in cells and not cells.text("temperature"):
            undated_lines.append(line)
        if count % _PROGRESS_ROWS == 0:
            advance(count)
    for reason, lines in unread_lines.items():
        cells.bundle.leave_out(reason, len(lines))
        cause = "they have no value" if reason == _NO_VALUE else f"they are {reason}"
        table.warn(f"Not read, as {cause}: row {listed(lines)} of {table.file}.")
    if undated_lines:
        table.warn(f"The temperature is blank in row {listed(undated_lines)} of {table.file}.")
    return cells.bundle


def _report_unheaded(cells: Cells, place: int, first_cell: str) -> None:
    if place == 0 and first_cell in ("0", "1"):
        cells.table.warn("The first column has no header and was taken for row numbers.")
    else:
        cells.fault(None, f"column {place + 1} has no header. Name it by letter in --map.")


def _choose_shape(cells: Cells) -> _Shape:
    if any(name in cells for name in (*solubility_products.NUMBERS, *solubility_products.NAMES)):
        return _solubility_products(cells)
    if "gibbs" in cells:
        return _standard_states(cells)
    if "parameter" in cells:
        return _long_parameters(cells)
    if "log_k" in cells or "reaction" in cells:
        return _constants(cells)
    if "property" in cells or "value" in cells:
        return _long_values(cells)
    parameter_names = [name for name in cells.places if name in _parameter_names(cells.known)]
    quantities = [name for name in cells.places if name in QUANTITY_UNITS]
    properties = [name for name in cells.places if name in cells.known.properties]
    has_amount = any(name in cells for name in AMOUNTS)
    if has_amount and (quantities or not (properties or parameter_names)):
        return _measurements(cells)
    if is_of_solutions(cells.table.columns):
        return _measurements(cells)
    if parameter_names or cells.places.keys() & temperature_terms.change_columns(cells.known):
        return _parameters(cells, parameter_names)
    return _wide_values(cells, properties)


def _constants(cells: Cells) -> _Shape:
    return _Shape(
        "constants",
        numbers=["log_k"],
        other_columns=[*CONSTANTS, *AMOUNTS, "medium"],
        needed=[["reaction"], ["log_k"]],
        read_row=partial(constants.read_row, cells),
    )


def _long_values(cells: Cells) -> _Shape:
    return _Shape(
        "values",
        numbers=["value"],
        other_columns=SUBJECTS + CONDITIONS + LONG,
        needed=[["property"], ["value"], [*SUBJECTS, "solvent"]],
        read_row=partial(values.read_long_row, cells, Vocabulary(list(cells.known.properties))),
    )


def _wide_values(cells: Cells, properties: list[str]) -> _Shape:
    return _Shape(
        "values",
        numbers=properties,
        other_columns=SUBJECTS + CONDITIONS,
        needed=[[*SUBJECTS, "solvent"], properties or ["radius_ionic (pm)"]],
        read_row=partial(values.read_wide_row, cells, properties),
    )


def _measurements(cells: Cells) -> _Shape:
    reader = measurements.SeriesReader(cells)
    return _Shape(
        "measurements",
        numbers=reader.measured,
        other_columns=reader.other_columns(),
        needed=[],
        read_row=reader.read_row,
        problems=reader.problems(),
    )


def _parameters(cells: Cells, names: list[str]) -> _Shape:
    temperature_terms.require_stated_function(cells)
    changes = {
        c: of for c, of in temperature_terms.change_columns(cells.known).items() if c in cells
    }
    return _Shape(
        "parameters",
        numbers=[*names, *changes],
        other_columns=SUBJECTS + SOLUTES + RANGES,
        needed=[["electrolyte", "species", "cation", "anion"]],
        read_row=partial(parameters.read_row, cells, names, changes, {}),
    )


def _long_parameters(cells: Cells) -> _Shape:
    temperature_terms.require_stated_function(cells)
    names = Vocabulary(_parameter_names(cells.known))
    return _Shape(
        "parameters",
        numbers=["value"],
        other_columns=["parameter", *temperature_terms.COEFFICIENTS, *SUBJECTS, *SOLUTES, *RANGES],
        needed=[["value"], ["electrolyte", "species", "cation", "anion"]],
        read_row=partial(parameters.read_long_row, cells, names, {}),
    )


def _solubility_products(cells: Cells) -> _Shape:
    numbers = [name for name in solubility_products.NUMBERS if name in cells]
    return _Shape(
        "solubility products",
        numbers=numbers,
        other_columns=[*solubility_products.NAMES, *CONSTANTS, *AMOUNTS, "medium"],
        needed=[["solid", *solubility_products.NAMES, "reaction"], solubility_products.NUMBERS],
        read_row=partial(solubility_products.read_row, cells),
    )


def _standard_states(cells: Cells) -> _Shape:
    columns = [name for name in states.PROPERTIES if name in cells]
    return _Shape(
        "standard states",
        numbers=columns,
        other_columns=["species", "state"],
        needed=[["species"]],
        read_row=partial(states.read_row, cells, columns),
    )


def _header_problems(cells: Cells, shape: _Shape) -> list[str]:
    """Return a message for each column that is unknown, out of place or given twice."""
    uncertainties = [f"{name}_uncertainty" for name in shape.numbers]
    allowed = {*shape.other_columns, *shape.numbers, *uncertainties, *PROVENANCE, IGNORED}
    problems = []
    seen = set()
    for header, name, _, form in cells.table.columns:
        if header and name not in allowed:
            if name:
                cause = f"has no place in a table of {shape.name}."
            else:
                cause = f"is unknown.{suggestion(header, vocabulary(cells.known).names)}"
            problems.append(
                f"column {quoted(header)} {cause} Rename it with --map '{header}=NAME', "
                f"or leave it out with --map '{header}={IGNORED}'."
            )
        elif name in seen and name not in (None, IGNORED):
            problems.append(f"column {quoted(header)} is a second '{name}'. Rename it with --map.")
        elif form != PLAIN and name not in shape.numbers and kind_of(name or "") not in _WITH_FORMS:
            problems.append(
                f"column {quoted(header)}: '{name}' takes no sign, factor or logarithm."
            )
        seen.add(name)
    return problems


def _missing_column_problems(cells: Cells, shape: _Shape) -> list[str]:
    problems = list(shape.problems)
    for options in shape.needed:
        if not any(name in cells for name in options):
            usual = options[0]
            flag = f", or --{usual}" if usual in ("electrolyte", "reaction") else ""
            problems.append(f"a table of {shape.name} needs a column such as '{usual}'{flag}.")
    if "uncertainty" in cells and len(shape.numbers) > 1:
        problems.append(
            f"'uncertainty' could belong to any of {listed(shape.numbers)}. "
            f"Use --map 'uncertainty={shape.numbers[0]}_uncertainty'."
        )
    return problems
