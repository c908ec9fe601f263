"""Format 5: traits, reagents and synonyms, and columns for what was read out of other text."""

import re

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def create_sourced_table(name: str, *columns: sa.schema.SchemaItem) -> None:
    op.create_table(
        name,
        sa.Column("id", sa.Integer, primary_key=True),
        *columns,
        sa.Column("source", sa.Text, sa.ForeignKey("sources.key"), nullable=False),
        sa.Column("locator", sa.Text),
        sa.Column("note", sa.Text),
        sa.Column("import_id", sa.Integer, sa.ForeignKey("imports.id")),
    )


def create_traits() -> None:
    op.create_table(
        "trait_kinds",
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("description", sa.Text, nullable=False),
    )
    create_sourced_table(
        "traits",
        sa.Column("trait", sa.Text, nullable=False, index=True),
        sa.Column("subject", sa.Text, nullable=False),
        sa.Column("partner", sa.Text),
        sa.Column("number", sa.Float),
        sa.Column("text", sa.Text),
    )


def create_reagents_and_synonyms() -> None:
    create_sourced_table(
        "reagents",
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("base", sa.Text, nullable=False),
        sa.Column("formula", sa.Text),
        sa.Column("charge_in_salts", sa.Integer, nullable=False),
        sa.Column("anions", sa.Text),
        sa.Column("aliases", sa.Text),
        sa.CheckConstraint("kind IN ('acid_or_base', 'inert')", name="reagents_kind"),
    )
    create_sourced_table(
        "synonyms",
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("means", sa.Text, nullable=False),
    )


def give_parameters_a_substance() -> None:
    """Split names such as ln_m[ZnSeO4] and slope[water +0], in bundled rows and corrections."""
    op.add_column("parameters", sa.Column("substance", sa.Text))
    op.add_column("parameters", sa.Column("charge", sa.Integer))
    connection = op.get_bind()
    packed = "SELECT id, name FROM parameters WHERE model IN ('fitted', 'solubility')"
    for row_id, name in connection.exec_driver_sql(packed).all():
        if parts := re.fullmatch(r"(\w+)\[(.+?)(?: ([+-][0-9]+))?\]", name):
            connection.exec_driver_sql(
                "UPDATE parameters SET name = ?, substance = ?, charge = ? WHERE id = ?",
                (parts[1], parts[2], int(parts[3]) if parts[3] else None, row_id),
            )
    view = "SELECT sql FROM sqlite_master WHERE name = 'parameters_rated'"
    definition = connection.exec_driver_sql(view).scalar_one()
    op.execute("DROP VIEW parameters_rated")
    op.execute(definition.replace("AS preference", 'AS preference, t."substance", t."charge"'))


def upgrade() -> None:
    create_traits()
    create_reagents_and_synonyms()
    give_parameters_a_substance()
    # The table holds bundled rows only, and these are written again after a migration.
    op.add_column(
        "standard_states", sa.Column("is_organic", sa.Boolean, nullable=False, server_default="0")
    )
