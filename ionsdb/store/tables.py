"""The tables, as the newest migration leaves them. Only migrations make or change a schema."""

from typing import Any

from sqlalchemy import (
    JSON,
    Boolean,
    Column,
    Float,
    ForeignKey,
    Index,
    Integer,
    MetaData,
    Table,
    Text,
    UniqueConstraint,
    text,
)
from sqlalchemy.schema import SchemaItem

from ionsdb.records import DEFINITION_TYPES, FACT_TYPES

metadata = MetaData()


def _text(name: str, target: str | None = None, **options: Any) -> Column[str]:
    if target:
        return Column(name, Text, ForeignKey(target), **options)
    return Column(name, Text, **options)


def _needed(name: str, target: str | None = None) -> Column[str]:
    return _text(name, target, nullable=False)


def _reals(*names: str, nullable: bool = True) -> list[Column[float]]:
    return [Column(name, Float, nullable=nullable) for name in names]


def _json(name: str, nullable: bool = True) -> Column[Any]:
    return Column(name, JSON(none_as_null=True), nullable=nullable)


def _id() -> Column[int]:
    return Column("id", Integer, primary_key=True)


def _origin(**options: Any) -> Column[int]:
    """Return the column of a row's batch, which is empty for a bundled row."""
    return Column("import_id", Integer, ForeignKey("imports.id"), **options)


def _facts(name: str, *specific: Any) -> Table:
    """Return a table of numbers: its own columns, and those of provenance and status."""
    older = ForeignKey(f"{name}.key", deferrable=True, initially="DEFERRED")
    return Table(
        name,
        metadata,
        _id(),
        *specific,
        *_reals("uncertainty", "temperature"),
        *map(_text, ("uncertainty_kind", "printed", "method", "locator", "via", "note")),
        _needed("solvent", "solvents.name"),
        _needed("source", "sources.key"),
        _needed("status"),
        _text("key", nullable=False, unique=True),
        Column("supersedes", Text, older, index=True),
        _origin(index=True),
    )


def _sourced(name: str, *specific: SchemaItem) -> Table:
    """Return a table of definitions: its own columns, and those of provenance."""
    provenance = (_needed("source", "sources.key"), _text("locator"), _text("note"), _origin())
    return Table(name, metadata, _id(), *specific, *provenance)


meta = Table("meta", metadata, _text("key", primary_key=True), _needed("value"))
imports = Table(
    "imports",
    metadata,
    _id(),
    *map(_needed, ("file", "time")),
    *map(_text, ("sha256", "source", "undone")),
)
sources = Table(
    "sources",
    metadata,
    _text("key", primary_key=True),
    _needed("citation"),
    _text("doi", unique=True),
    _json("bibtex"),
    _origin(),
)
species = Table(
    "species",
    metadata,
    _text("name", primary_key=True),
    Column("charge", Integer, nullable=False),
    *map(_needed, ("kind", "identity")),
    _text("common_name"),
    _origin(),
)
electrolytes = Table(
    "electrolytes",
    metadata,
    _text("name", primary_key=True),
    _needed("cation", "species.name"),
    _needed("anion", "species.name"),
    _origin(),
    UniqueConstraint("cation", "anion", name="electrolytes_ions"),
)
solvents = Table("solvents", metadata, _text("name", primary_key=True), _origin())
aliases = Table(
    "aliases",
    metadata,
    _text("alias", primary_key=True),
    _text("species", "species.name"),
    _text("electrolyte", "electrolytes.name"),
    _text("solvent", "solvents.name"),
)
properties = Table(
    "properties",
    metadata,
    _text("name", primary_key=True),
    *map(_needed, ("unit", "subject", "description")),
    *_reals("plausible_min", "plausible_max"),
)
parameter_sets = Table(
    "parameter_sets",
    metadata,
    _text("name", primary_key=True),
    _needed("source", "sources.key"),
    _text("description"),
    Column("rank", Integer),
    *_reals("t_min", "t_max", "ionic_strength_max"),
    _origin(),
)
property_values = _facts(
    "property_values",
    _text("species", "species.name"),
    _text("electrolyte", "electrolytes.name", index=True),
    _needed("property", "properties.name"),
    *_reals("value", "value_min", "value_max"),
    *map(_text, ("medium", "variant", "coordination", "spin")),
    Index("ix_property_values_species", "species", "property"),
)
parameters = _facts(
    "parameters",
    _needed("set_name", "parameter_sets.name"),
    *map(_needed, ("model", "name")),
    *(_text(f"species{place}", "species.name") for place in (1, 2, 3)),
    _text("electrolyte", "electrolytes.name"),
    *_reals("value", nullable=False),
    _json("t_coefficients"),
    *_reals("m_min", "m_max", "t_min", "t_max"),
    _text("substance"),
    Column("charge", Integer),
    Index("ix_parameters_species", "species1", "model"),
    Index("ix_parameters_set_name", "set_name", "model"),
)
constants = _facts(
    "constants",
    _text("set_name", "parameter_sets.name", nullable=False, index=True),
    *map(_needed, ("kind", "defines", "reaction", "scale")),
    *_reals("log_k", "enthalpy", "heat_capacity"),
    _json("analytic"),
    _text("medium"),
    *_reals("ionic_strength", nullable=False),
)
measurements = _facts(
    "measurements",
    _text("electrolyte", "electrolytes.name", index=True),
    *map(_needed, ("series", "quantity", "scale")),
    *_reals("concentration", "value", nullable=False),
    *_reals("weight", "pressure", "diluted_to"),
    _json("others"),
    _text("phase"),
    _text("reference", "electrolytes.name"),
)
fits = Table(
    "fits",
    metadata,
    _needed("set_name", "parameter_sets.name"),
    _needed("model"),
    _text("electrolyte", "electrolytes.name"),
    *(_json(name, nullable=False) for name in ("series", "names", "covariance")),
    _text("base"),
    _origin(nullable=False),
    UniqueConstraint("set_name", "model", "electrolyte"),
    Index(
        "ix_fits_of_mixtures",
        "set_name",
        "model",
        unique=True,
        sqlite_where=text("electrolyte IS NULL"),
    ),
)
evaluations = Table(
    "evaluations",
    metadata,
    _text("set_name", "parameter_sets.name", primary_key=True),
    _text("electrolyte", "electrolytes.name", primary_key=True),
    _json("sources", nullable=False),
    Column("points", Integer, nullable=False),
    *_reals("m_min", "m_max", "t_min", "t_max", "t_m_max", nullable=False),
    *_reals("scatter"),
    *map(_json, ("names", "covariance", "rejected")),
    _text("t_source", "sources.key"),
    _text("note"),
)
error_curves = Table(
    "error_curves",
    metadata,
    *(_text(name, primary_key=True) for name in ("model", "set_name", "subject")),
    *(
        _json(name, nullable=False)
        for name in ("ionic_strength", "gamma", "phi", "gamma_per_kelvin", "phi_per_kelvin")
    ),
    Column("salts", Integer),
)
verified_ranges = Table(
    "verified_ranges",
    metadata,
    _text("set_name", "parameter_sets.name", primary_key=True),
    _text("electrolyte", "electrolytes.name", primary_key=True),
    *_reals("m_max", "t_min", "t_max", nullable=False),
    Column("fails_beyond", Boolean, nullable=False),
)
standard_states = Table(
    "standard_states",
    metadata,
    _text("name", primary_key=True),
    _needed("set_name", "parameter_sets.name"),
    *map(_needed, ("formula", "phase", "identity")),
    Column("charge", Integer, nullable=False),
    _text("other_names"),
    *_reals("gibbs", "enthalpy", "entropy", nullable=False),
    *_reals("heat_capacity", "volume", "omega", "t_max"),
    *map(_json, ("heat_terms", "volume_terms", "later_phases")),
    _needed("source", "sources.key"),
    _text("second_source", "sources.key"),
    *map(_needed, ("locator", "via", "status")),
    _text("note"),
    Column("is_organic", Boolean, nullable=False, server_default="0"),
)
trait_kinds = Table(
    "trait_kinds", metadata, _text("name", primary_key=True), _needed("description")
)
traits = _sourced(
    "traits",
    _text("trait", nullable=False, index=True),
    _needed("subject"),
    *map(_text, ("partner", "text")),
    *_reals("number"),
)
reagents = _sourced(
    "reagents",
    *map(_needed, ("name", "kind", "base")),
    Column("charge_in_salts", Integer, nullable=False),
    *map(_text, ("formula", "anions", "aliases")),
)
synonyms = _sourced("synonyms", *map(_needed, ("name", "means")))
decisions = Table(
    "decisions",
    metadata,
    _id(),
    *(_text(f"{kind.TABLE}_key", f"{kind.TABLE}.key", index=True) for kind in FACT_TYPES),
    _needed("action"),
    _text("reason"),
    _origin(nullable=False),
)
holdings = Table(
    "holdings",
    metadata,
    _origin(primary_key=True),
    _text("table_name", primary_key=True),
    _text("key", primary_key=True),
    _needed("role"),
    Column("prefers", Boolean, nullable=False),
)
reviews = Table("reviews", metadata, _text("finding", primary_key=True), _needed("verdict"))
cache = Table(
    "cache",
    metadata,
    _id(),
    _text("key", nullable=False, unique=True),
    *map(_needed, ("command", "subject", "time", "inputs", "answer")),
    _text("model"),
    Column("bytes", Integer, nullable=False),
)

FACTS = {kind.TABLE: metadata.tables[kind.TABLE] for kind in FACT_TYPES}
DEFINITIONS = {kind.TABLE: metadata.tables[kind.TABLE] for kind in DEFINITION_TYPES}
