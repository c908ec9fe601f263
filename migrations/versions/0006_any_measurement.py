"""Format 6: a measurement may be of any solution, and a fit of any terms."""

from alembic import op

revision = "0006"
down_revision = "0005"

NEW_COLUMNS = {
    "others": "JSON",
    "pressure": "FLOAT CONSTRAINT measurements_pressure CHECK (pressure > 0)",
    "phase": "TEXT",
    "reference": "TEXT REFERENCES electrolytes (name)",
    "diluted_to": "FLOAT CONSTRAINT measurements_diluted_to CHECK (diluted_to >= 0)",
}


def definitions_of(kind: str, table: str) -> list[str]:
    """Return the statements that made a table or view, or its indexes."""
    query = "SELECT sql FROM sqlite_master WHERE type = ? AND tbl_name = ? AND sql NOT NULL"
    return list(op.get_bind().exec_driver_sql(query, (kind, table)).scalars())


def rebuild(table: str, changes: dict[str, str]) -> None:
    """Make a table again with parts of its definition replaced. SQLite cannot alter them.

    Rows keep their ids, and the id of a deleted row is still never used again.
    """
    connection = op.get_bind()
    (definition,), indexes = definitions_of("table", table), definitions_of("index", table)
    for old, new in changes.items():
        assert old in definition, old
        definition = definition.replace(old, new)
    counter = "SELECT seq FROM sqlite_sequence WHERE name = ?"
    last_id = connection.exec_driver_sql(counter, (table,)).scalar()
    op.execute(f"CREATE TEMPORARY TABLE kept AS SELECT * FROM {table}")
    op.execute(f"DROP TABLE {table}")
    for statement in (definition, *indexes):
        op.execute(statement)
    op.execute(f"INSERT INTO {table} SELECT * FROM kept")
    op.execute("DROP TABLE kept")
    if last_id is not None:
        connection.exec_driver_sql("DELETE FROM sqlite_sequence WHERE name = ?", (table,))
        connection.exec_driver_sql("INSERT INTO sqlite_sequence VALUES (?, ?)", (table, last_id))


def widen_measurements() -> None:
    (view,) = definitions_of("view", "measurements_rated")
    op.execute("DROP VIEW measurements_rated")
    rebuild("measurements", {"electrolyte TEXT NOT NULL": "electrolyte TEXT"})
    for name, declaration in NEW_COLUMNS.items():
        op.execute(f"ALTER TABLE measurements ADD COLUMN {name} {declaration}")
    shown = "".join(f', t."{name}"' for name in NEW_COLUMNS)
    op.execute(view.replace("AS preference", f"AS preference{shown}"))


def widen_fits() -> None:
    changes = {
        "electrolyte TEXT NOT NULL": "electrolyte TEXT",
        "PRIMARY KEY (set_name, model, electrolyte)": "UNIQUE (set_name, model, electrolyte)",
    }
    rebuild("fits", changes)
    op.execute("ALTER TABLE fits ADD COLUMN base TEXT")
    # To a unique constraint, no NULL equals another.
    index = "CREATE UNIQUE INDEX ix_fits_of_mixtures ON fits (set_name, model)"
    op.execute(f"{index} WHERE electrolyte IS NULL")


def upgrade() -> None:
    widen_measurements()
    widen_fits()
