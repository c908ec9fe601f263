"""Export a parameter set as blocks that PHREEQC loads after one of its databases."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ionsdb.chem.constants import T_REFERENCE
from ionsdb.chem.reactions import Reaction
from ionsdb.chem.species import from_name
from ionsdb.errors import FileError, InputError, NotFoundError, listed, span
from ionsdb.formats.phreeqc import reader
from ionsdb.formats.phreeqc.writer import BINARY, new_elements, write_blocks, write_phases
from ionsdb.formats.text import check_file, read_text
from ionsdb.models.activity import pitzer
from ionsdb.models.activity.registry import MODELS
from ionsdb.models.activity.sit import SIT
from ionsdb.queries.core.answer import Answer
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.names.composition import species_names
from ionsdb.queries.stored.network import network
from ionsdb.queries.stored.saved_fits import joint_fit_of, over_base
from ionsdb.queries.stored.sets import DEFAULT_MIXTURE_SET, find_sets, set_contents
from ionsdb.records import Parameter, ParameterSet
from ionsdb.result import Result
from ionsdb.store import reading
from ionsdb.store.writing import species_of

_BEYOND_PHREEQC = {*pitzer.BETAS, *pitzer.VIRIALS} - set(BINARY)
_ALWAYS_WRITTEN = (*BINARY, "alpha1", "alpha2")


@dataclass(frozen=True)
class _Base:
    """The database that PHREEQC loads first: its species with their spellings, and its terms."""

    name: str
    spellings: dict[str, str]
    terms: list[Parameter]


def export_set(
    ctx: Context, name: str, species: Sequence[str], database: str | os.PathLike[str] | None
) -> Result:
    """Return a set's Pitzer or SIT parameters as text, to load after a PHREEQC database."""
    evidence = Evidence(parameter_set=name)
    layers = [entry.name for entry in find_sets(ctx, name)]
    fitted_over = None
    if joint_fit_of(ctx, layers[-1]):
        *layers, fitted_over = (entry.name for entry in find_sets(ctx, over_base(ctx, name)))
    fitted = [layer for layer in layers if joint_fit_of(ctx, layer)]
    written = "+".join(layers) if fitted_over else name
    rows = _uppermost(_writable_rows(ctx, written, species, evidence), layers)
    _require_standard_terms([row for row in rows if row.set_name in fitted])
    rows, omissions = _without_extended_salts(rows)
    evidence.shows(rows)
    comments = [f"The parameter set {name}, from ionsdb."]
    comments += [source["citation"] for source in ctx.sources(evidence.cited)]
    comments += [_range_of(find_sets(ctx, layer)[0]) for layer in fitted]
    base = _read_base(ctx, Path(database)) if database else _usual_base(ctx, rows, evidence)
    if added := new_elements(rows, base.spellings):
        evidence.warn(
            f"The block defines what {base.name} lacks as elements that do not react: "
            f"{listed(element.formula for element in added.values())}."
        )
    if fitted_over:
        remarks = _remarks_on_base(ctx, fitted_over, database)
        comments.append(f"Load it after {base.name}, which supplies all else.")
    else:
        remarks = _still_in_force(base, rows)
    for warning in (*omissions, *remarks):
        evidence.warn(warning)
    text = write_blocks(_with_alphas(rows), comments + omissions, base.spellings, added)
    if fitted:
        solutes = {solute for row in rows for solute in row.solutes()}
        available = solutes if species else solutes | base.spellings.keys()
        text += write_phases(_fitted_phases(ctx, fitted, available), base.spellings, added)
    return ctx.result(Answer({}, {"text": text}), evidence)


def _require_standard_terms(fitted: list[Parameter]) -> None:
    """Refuse the rows of a joint fit if PHREEQC lacks one of their terms.

    All of them were fitted together, so to leave out one salt would change every answer.
    """
    lacking = {*_BEYOND_PHREEQC, "c1"}
    if beyond := [row.label() for row in fitted if row.name in lacking and not _is_zero(row)]:
        raise InputError(
            f"PHREEQC has no term for {listed(beyond, 12)}, and without these the fit gives other "
            f"numbers. Fit again with --set {DEFAULT_MIXTURE_SET}, and export that."
        )


def _range_of(entry: ParameterSet) -> str:
    """Return the range of a joint fit as a comment, since PHREEQC keeps to none."""
    kelvins = span(entry.t_min or T_REFERENCE, entry.t_max or T_REFERENCE, "K")
    strength = entry.ionic_strength_max or 0.0
    return (
        f"{entry.name} was fitted at {kelvins}, up to an ionic strength of {strength:.3g} mol/kg."
    )


def _remarks_on_base(
    ctx: Context, fitted_over: str, database: str | os.PathLike[str] | None
) -> list[str]:
    """Return warnings where PHREEQC's database may not be the set that a fit lies over."""
    if database:
        return [f"PHREEQC gives the same numbers only if {Path(database).name} is {fitted_over}."]
    if fitted_over != DEFAULT_MIXTURE_SET:
        raise InputError(f"The fit lies over {fitted_over}. Name that database's file with --for.")
    if any(fact.import_id for fact in set_contents(ctx, fitted_over)):
        return [f"Your own changes to {fitted_over} are not in pitzer.dat, nor in this file."]
    return []


def _fitted_phases(
    ctx: Context, fitted: list[str], available: set[str]
) -> list[tuple[str, Reaction, list[float]]]:
    """Return the name, reaction and log K of each fitted phase that has only these solutes."""
    net = network(ctx, "+".join(fitted))
    return [
        (name, net.dissolving(name), net.log_k_of_dissolving(name))
        for name in net.phases
        if available.issuperset(species.name for species, _ in net.dissolving(name).solutes)
    ]


def _read_base(ctx: Context, path: Path) -> _Base:
    check_file(path)
    text = read_text(path, None, lambda guess: None)  # only names and numbers matter here
    bundle, spellings = reader.read_with_spellings(text, reading.new_catalogue(ctx.store))
    if not spellings:
        raise FileError(path.name, "is not a PHREEQC database: it defines no species.")
    return _Base(path.name, spellings, list(bundle.of_type(Parameter)))


def _usual_base(ctx: Context, rows: list[Parameter], evidence: Evidence) -> _Base:
    """Return the database that is assumed where none is named: pitzer.dat or sit.dat."""
    if any(row.model == SIT.name for row in rows):
        evidence.warn("PHREEQC may spell or lack some species. --for sit.dat fits the block to it.")
        return _Base("sit.dat", {name: name for row in rows for name in row.solutes()}, [])
    usual = [fact for fact in set_contents(ctx, DEFAULT_MIXTURE_SET) if not fact.import_id]
    spellings = {name: name for fact in usual for name in species_of(fact)}
    return _Base("pitzer.dat", spellings, [fact for fact in usual if isinstance(fact, Parameter)])


def _has_block(row: Parameter) -> bool:
    return row.model in MODELS and bool(MODELS[row.model].phreeqc_block)


def _is_zero(row: Parameter) -> bool:
    return not (row.value or any(row.t_coefficients or ()))


def _has_phreeqc_form(row: Parameter) -> bool:
    """Return whether a row fits PHREEQC's blocks: in water, at 25 C, and no derivative."""
    is_derivative = row.name.endswith("_derivative")
    return row.solvent == "water" and reading.at_temperature(row) and not is_derivative


def _writable_rows(
    ctx: Context, name: str, species: Sequence[str], evidence: Evidence
) -> list[Parameter]:
    names = species_names(ctx, species)
    wanted = {fact.key for fact in set_contents(ctx, name, names)} if names else None
    candidates = [
        row
        for row in set_contents(ctx, name)
        if isinstance(row, Parameter) and _has_block(row) and not row.is_superseded
        if wanted is None or row.key in wanted or not row.solutes()
    ]
    rows = [row for row in candidates if _has_phreeqc_form(row)]
    if not any(row.solutes() for row in rows):
        raise NotFoundError(
            f"The set {name} has no Pitzer or SIT parameters for this in water at 25 C."
        )
    if left_out := len(candidates) - len(rows):
        evidence.warn(f"{left_out} rows have no place in PHREEQC's blocks and are left out.")
    return rows


def _uppermost(rows: list[Parameter], layers: list[str]) -> list[Parameter]:
    """Return, for each group of solutes, the rows of the first set of an overlay that has it."""
    set_for: dict[tuple[str, tuple[str, ...]], str] = {}
    for row in sorted(rows, key=lambda row: layers.index(row.set_name)):
        set_for.setdefault((row.model, row.solutes()), row.set_name)
    return [row for row in rows if set_for[row.model, row.solutes()] == row.set_name]


def _without_extended_salts(rows: list[Parameter]) -> tuple[list[Parameter], list[str]]:
    """Return the rows without the salts that need a term PHREEQC lacks, and a warning.

    A salt's terms were fitted together, so it is written whole or not at all.
    """
    beyond = [row for row in rows if row.name in _BEYOND_PHREEQC and not _is_zero(row)]
    if not beyond:
        return rows, []
    salts = {row.solutes(): row.electrolyte or " ".join(row.solutes()) for row in beyond}
    cause = (
        f"PHREEQC has no term for {listed(sorted({row.name for row in beyond}))}, without which "
        f"the other terms of {listed(salts.values())} are wrong."
    )
    kept = [row for row in rows if row.model != pitzer.PITZER.name or row.solutes() not in salts]
    if not any(row.solutes() for row in kept):
        raise InputError(f"{cause} Export another set.")
    return kept, [f"{cause} These salts are left out, so PHREEQC uses what its database has."]


def _with_alphas(rows: list[Parameter]) -> list[Parameter]:
    """Return the rows with both alphas of each salt, since PHREEQC does not assume ours."""
    stored = {(row.name, row.solutes()) for row in rows}
    salts = {row.solutes(): row for row in rows if row.name in _ALWAYS_WRITTEN}
    usual = [
        replace(row, name=name, value=alpha, t_coefficients=None)
        for ions, row in salts.items()
        for name, alpha in zip(
            ("alpha1", "alpha2"), pitzer.usual_alphas(*map(from_name, ions)), strict=True
        )
        if (name, ions) not in stored
    ]
    return rows + usual


def _still_in_force(base: _Base, rows: list[Parameter]) -> list[str]:
    """Return warnings of the database's terms that the exported ones do not replace."""
    terms = [term for term in base.terms if _has_block(term)]
    models = {row.model for row in rows}
    if len(models | {term.model for term in terms}) > 1:
        return [f"With {base.name}, this makes a PITZER and a SIT block. PHREEQC takes only one."]
    written = {(row.name, row.solutes()) for row in _with_alphas(rows)}
    written |= {(name, ions) for alpha, ions in written if alpha == "alpha1" for name in BINARY}
    solutes = {name for row in rows for name in row.solutes()}
    remaining = [
        term.label()
        for term in terms
        if solutes.issuperset(term.solutes()) and not _is_zero(term)
        if (term.name, term.solutes()) not in written
    ]
    if not remaining:
        return []
    return [f"These terms of {base.name} stay in force beside the set's: {listed(remaining, 8)}."]
