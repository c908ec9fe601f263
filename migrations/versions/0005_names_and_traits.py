"""Format 5: traits of substances, reagents and synonyms."""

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


def upgrade() -> None:
    create_traits()
