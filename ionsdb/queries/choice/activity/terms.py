"""The values of a model's parameters: the caller's own, stored ones, or derived ones."""

from dataclasses import dataclass, field

from ionsdb.errors import InputError, NotFoundError, UsageError, listed, quoted
from ionsdb.models.activity.model import DerivedParameters, Key, Model, Term, key
from ionsdb.models.activity.registry import MODELS
from ionsdb.models.activity.term_names import OF_PHASES, shifted_terms, shifts_to
from ionsdb.models.inputs import positive
from ionsdb.models.solvent.water import Solvent
from ionsdb.queries.choice.activity import selection
from ionsdb.queries.choice.activity.replacement import with_sound_binaries
from ionsdb.queries.choice.activity.selection import Candidate, Request
from ionsdb.queries.core.context import Context
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.stored.sets import stored_rows

_MUST_BE_POSITIVE = ("de",)
_PER = {"": "", "_t": " per K", "_t2": " per K^2"}


@dataclass
class ChosenTerms:
    """The values of a model's parameters. `stored` has no rows where they come from no set."""

    terms: dict[Key, Term]
    stored: Candidate = field(default_factory=lambda: Candidate("", []))
    breach: str | None = None  # why every point lies outside the range of these terms
    is_bundled: bool = True  # none of the numbers is the user's


def choose_terms(
    ctx: Context, model: Model, request: Request, solvent: Solvent, evidence: Evidence
) -> ChosenTerms:
    """Return the model's terms: the user's, properties of the ions, a set's, or derived ones."""
    if request.user_parameters:
        return ChosenTerms(_user_terms(model, request, evidence), is_bundled=False)
    if not model.takes_parameters:
        return ChosenTerms({})
    if terms := _from_properties(ctx, model, request, evidence):
        return ChosenTerms(terms)
    try:
        stored, reason = selection.choose(ctx, model, request)
        if not request.parameter_set:
            evidence.warnings |= dict.fromkeys(selection.passed_over(ctx, model, request, stored))
    except NotFoundError:
        if derived := _derived(model, request, solvent):
            return _derived_terms(model, derived, request, evidence)
        raise
    if reason:
        evidence.warn(reason)
    if model.mixing_terms and not (request.one_salt or request.parameter_set or request.required):
        stored = with_sound_binaries(ctx, model, stored, request, evidence)
    terms = _with_tried(model, _stored_terms(model, stored, evidence), request, evidence)
    for remark in model.remarks(request.present, terms):
        evidence.warn(remark)
    return ChosenTerms(terms, stored, is_bundled=stored.is_bundled)


def _stored_terms(model: Model, stored: Candidate, evidence: Evidence) -> dict[Key, Term]:
    """Return the terms of a chosen set, and note each row in the evidence."""
    evidence.parameter_set = stored.name or None
    evidence.cite(*(entry.source for entry in stored.sets))
    unit_of = MODELS[model.stored_as].unit_of
    terms = {}
    for term, row in stored.rows.items():
        evidence.use(row, row.label(), row.value, unit_of(row.name) or "1", warn=False)
        if row.name in model.per_ion + model.per_salt and unit_of(row.name) == "angstrom":
            positive(row.value, f"size {row.label()}")
        terms[term] = Term(row.value, tuple(row.t_coefficients or ()))
    return terms


def _with_tried(
    model: Model, terms: dict[Key, Term], request: Request, evidence: Evidence
) -> dict[Key, Term]:
    """Return the terms with the user's values in place. Each keeps the rest of its function."""
    for name, value in request.tried:
        unit = OF_PHASES.get(name.name) or (model.unit_of(name.key[0]) or "1") + _PER[name.ending]
        evidence.given(str(name), value, unit)
    if request.tried:
        evidence.equations.append("The given numbers take the place of the set's.")
    return shifted_terms(terms, shifts_to(dict(request.tried), terms, {}))


def _user_terms(model: Model, request: Request, evidence: Evidence) -> dict[Key, Term]:
    """Return the terms that the user gave, which must be the model's and complete."""
    allowed = [*model.fittable, *model.shapes]
    terms = {}
    for name, value in request.user_parameters:
        if name not in allowed:
            raise UsageError(
                f"{model.name} takes {listed(allowed) or 'no parameters'}, not {quoted(name)}."
            )
        if model.parameters[name] == "angstrom" or name in (*_MUST_BE_POSITIVE, *model.shapes):
            positive(value, name)
        terms[key(name, *request.species)] = Term(value)
        evidence.given(name, value, model.parameters[name])
    if missing := selection.lacking(model, request.species, terms):
        names = dict.fromkeys(name for name, _ in missing)
        raise InputError(f"{model.name} also needs {listed(names)}.")
    return terms


def _from_properties(
    ctx: Context, model: Model, request: Request, evidence: Evidence
) -> dict[Key, Term]:
    """Return the terms that are stored as properties of the ions, such as their sizes.

    The result is empty where one is missing, or where the user names or prefers a set.
    """
    if request.parameter_set or not model.ion_properties:
        return {}
    if any(row.preference for row in stored_rows(ctx, model.name, request.species)):
        return {}
    values = {
        key(name, ion): value
        for name, stored in model.ion_properties.items()
        for ion in request.species
        if (value := ctx.stored(stored, ion.name, solvent=request.solvent))
    }
    if selection.lacking(model, request.present, values):
        return {}
    evidence.parameter_set = "+".join(dict.fromkeys(value.source for value in values.values()))
    return {term: Term(ctx.take(value, evidence)) for term, value in values.items()}


def _derived(model: Model, request: Request, solvent: Solvent) -> DerivedParameters | None:
    """Return parameters that the model derives from the permittivity, outside water."""
    if not model.from_permittivity or request.parameter_set or solvent.is_water:
        return None
    return model.from_permittivity(request.species, solvent.permittivity_at(request.middle))


def _derived_terms(
    model: Model, derived: DerivedParameters, request: Request, evidence: Evidence
) -> ChosenTerms:
    """Turn derived parameters into terms, and say in the evidence where they come from."""
    terms = {}
    for name, value in derived.values.items():
        evidence.given(name, value, model.parameters[name], derived.origin)
        terms[key(name, *request.species)] = Term(value)
    evidence.warn(derived.remark)
    return ChosenTerms(terms, breach=derived.breach)
