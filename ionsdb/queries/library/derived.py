"""Values of a species that are not stored, but follow from those that are."""

from ionsdb.chem.formula import in_elements, molar_mass
from ionsdb.chem.species import Species
from ionsdb.models.ions import transport
from ionsdb.models.ions.transport import nernst_einstein
from ionsdb.queries.core.context import Context
from ionsdb.records import Value

UNITS = {
    "molar_mass": "g/mol",
    "diffusion_coefficient": "m2/s",
    "mobility": "m2/(V s)",
    "stokes_radius": "angstrom",
}
_FROM_CONDUCTIVITY = {
    "diffusion_coefficient": (nernst_einstein, "Nernst-Einstein"),
    "mobility": (transport.mobility, "conductivity/zF"),
    "stokes_radius": (transport.stokes_radius, "Stokes-Einstein"),
}


def derived_value(property: str, value: float, source: str, how: str) -> Value:
    """Return a value that cites the source it follows from, with `how` as its locator."""
    return Value(
        property=property,
        value=value,
        source=source,
        locator=how,
        status="derived",
        method="calculated",
    )


def values(ctx: Context, species: Species, name: str) -> list[Value]:
    """Return a species' molar mass, and what follows from its limiting conductivity."""
    facts = []
    if in_elements(species.formula, ctx.word_formulas):
        mass = round(molar_mass(species.formula, ctx.word_formulas), 6)
        facts.append(derived_value("molar_mass", mass, "mendeleev", "atomic weights"))
    stored = ctx.stored("limiting_conductivity", species.name)
    if species.charge and stored and stored.value:
        for property, (law, how) in _FROM_CONDUCTIVITY.items():
            value = float(f"{law(stored.value, species.charge):.4g}")
            facts.append(derived_value(property, value, stored.source, how))
    for fact in facts:
        fact.species = name
    return facts
