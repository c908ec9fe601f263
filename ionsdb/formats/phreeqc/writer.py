"""Write a parameter set as the PITZER, SIT and PHASES blocks of PHREEQC."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

from ionsdb.chem.elements import atomic_weights
from ionsdb.chem.formula import composition, molar_mass, non_elements
from ionsdb.chem.reactions import Reaction
from ionsdb.chem.species import WATER, Species, from_name
from ionsdb.errors import InputError
from ionsdb.formats.phreeqc.interactions import INTERACTIONS
from ionsdb.records import Parameter

_OPTIONS = {name: option for option, (name, _) in reversed(INTERACTIONS.items())}
BINARY = ("beta0", "beta1", "beta2", "cphi")


def new_elements(parameters: Sequence[Parameter], defined: Mapping[str, str]) -> dict[str, Species]:
    """Return an element that does not react for each species that the database lacks."""
    names = dict.fromkeys(name for parameter in parameters for name in parameter.solutes())
    lacking = [from_name(name) for name in names if name not in defined]
    taken = {atom for name in defined for atom in composition(from_name(name).formula)}
    stems = [re.sub("[^A-Za-z0-9]", "", species.formula) for species in lacking]
    repeated = {stem for stem, count in Counter(stems).items() if count > 1}
    elements = {}
    for species, stem in zip(lacking, stems, strict=True):
        if stem in repeated or stem in taken:
            stem += f"_{abs(species.charge)}"
        while f"[{stem}]" in elements:
            stem += "_"
        name = stem if stem in atomic_weights() else f"[{stem}]"
        elements[species.name] = Species(name, species.charge)
    return elements


def _definitions(elements: Mapping[str, Species]) -> list[str]:
    masters, reactions = ["SOLUTION_MASTER_SPECIES"], ["SOLUTION_SPECIES"]
    for name, element in elements.items():
        formula = from_name(name).formula
        if non_elements(formula):
            masses = f"1 1  # {name}; its molar mass is unknown, so give it in moles"
        else:
            masses = f"{molar_mass(formula):.4f} " * 2 + f" # {name}"
        masters.append(f"    {element.formula} {element} 0 {masses}")
        reactions.append(f"    {element} = {element}; -log_k 0")
    return masters + reactions if elements else []


def write_blocks(
    parameters: Sequence[Parameter],
    comments: Iterable[str],
    defined: Mapping[str, str],
    elements: Mapping[str, Species],
) -> str:
    """Return the PHREEQC input that defines the parameters.

    `defined` has the species of the database that is loaded first, with their spellings. `elements`
    has the rest, from `new_elements`. Each salt of Pitzer's model needs both alphas.
    """
    lines = [f"# {' '.join(comment.split())}" for comment in comments]
    if unfit := [p for p in parameters if _has_no_form(p)]:
        raise InputError(
            f"PHREEQC has no term for {unfit[0].label()}. Leave those ions out with --species."
        )
    lines += _definitions(elements)
    spellings = {**defined, **{name: element.name for name, element in elements.items()}}
    use_etheta = all(p.value for p in parameters if p.name == "use_etheta")
    switches = ["-MacInnes false", f"-use_etheta {str(use_etheta).lower()}"]
    for model, opening in (("pitzer", ["PITZER", *switches]), ("sit", ["SIT"])):
        if of_model := [p for p in parameters if p.model == model]:
            lines += opening
            for option, rows in _options(of_model, spellings).items():
                lines += [f"-{option}", *(f"    {row}" for row in rows)]
    return "\n".join(lines) + "\n"


def write_phases(
    phases: Iterable[tuple[str, Reaction, Sequence[float]]],
    defined: Mapping[str, str],
    elements: Mapping[str, Species],
) -> str:
    """Return the PHASES block for each name, reaction of dissolving one mole, and analytic log K.

    `defined` and `elements` are as for `write_blocks`.
    """
    spellings = {**defined, **{name: element.name for name, element in elements.items()}}
    lines = []
    for name, reaction, analytic in phases:
        left = [_phase_formula(reaction, elements)]
        right: list[str] = []
        for species, number in reaction.terms:
            if not species.phase:
                term = f"{abs(number):g} {spellings.get(species.name, species.name)}"
                (right if number > 0 else left).append(term)
        lines.append(name.replace(" ", "_"))
        lines.append(f"    {' + '.join(left)} = {' + '.join(right)}")
        lines.append(f"    -analytic {' '.join(map(repr, analytic))}")
    return "\n".join(["PHASES", *lines]) + "\n" if lines else ""


def _phase_formula(reaction: Reaction, elements: Mapping[str, Species]) -> str:
    """Return the formula of a phase, written with the new elements where it holds some."""
    if not any(species.name in elements for species, _ in reaction.solutes):
        return next(species.formula for species, _ in reaction.terms if species.phase)
    parts = [f"({elements.get(s.name, s).formula}){number:g}" for s, number in reaction.solutes]
    water = dict(reaction.terms).get(WATER)
    return "".join(parts) + (f":{water:g}H2O" if water else "")


def _has_no_form(parameter: Parameter) -> bool:
    if parameter.model == "sit":  # whose temperature function lacks the last term
        return any((parameter.t_coefficients or ())[4:])
    return parameter.name in ("c1", "omega")


def _options(parameters: Sequence[Parameter], spellings: Mapping[str, str]) -> dict[str, list[str]]:
    by_key = {(p.name, p.solutes()): p for p in parameters}
    options: dict[str, list[str]] = defaultdict(list)
    for (name, solutes), parameter in by_key.items():
        start = " ".join(spellings[solute] for solute in solutes)
        if name in _OPTIONS:
            numbers = [parameter.value, *(parameter.t_coefficients or ())]
            options[_OPTIONS[name].upper()].append(f"{start} {' '.join(map(repr, numbers))}")
        elif name == "alpha1":
            alpha2 = by_key["alpha2", solutes]
            options["ALPHAS"].append(f"{start} {parameter.value!r} {alpha2.value!r}")
            # Zeros, so that no term of the database that is loaded first stays in force.
            for other in [other for other in BINARY if (other, solutes) not in by_key]:
                options[_OPTIONS[other].upper()].append(f"{start} 0")
    return options
