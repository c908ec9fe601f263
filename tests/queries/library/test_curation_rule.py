"""After any curation, the defaults are those of a fresh database given the batches in force."""

import shutil
import sqlite3
from contextlib import closing, suppress
from functools import partial
from itertools import count

import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    precondition,
    rule,
    run_state_machine_as_test,
)

import ionsdb
from ionsdb.errors import FileError, InputError, NotFoundError

# A radius of Na+ is bundled, and one of Og+2 is not. A series has one point for each molality.
FILES = {
    "value": ("ion,radius_ionic (angstrom)", "{},{}", ("Na+", "Og+2"), (1.0, 1.1, 1.2)),
    "parameter": ("salt,beta0,beta1,cphi", "{},{},0.2,0", ("KCl", "NaCl"), (0.05, 0.06, 0.07)),
    "constant": ("reaction,log_k", "{0}+ + Cl- = {0}Cl,{1}", ("Og", "Ts"), (1.0, 2.0, 3.0)),
    "measurement": ("salt,molality,gamma", "KBr,{},{}", (0.1, 0.2), (0.72, 0.75, 0.77)),
}
ROWS = {
    "value": ("property_values", "species, value", "species IN ('Na+', 'Og+2')"),
    "parameter": (
        "parameters",
        "set_name || electrolyte, value",
        "name = 'beta0' AND electrolyte IN ('KCl', 'NaCl')",
    ),
    "constant": ("constants", "set_name || reaction, log_k", "reaction GLOB '[OT][gs]+*'"),
    "measurement": ("measurements", "concentration, value", "electrolyte = 'KBr'"),
}
IMPORTS = st.tuples(
    st.dictionaries(st.integers(0, 1), st.integers(0, 2), min_size=1),
    st.sampled_from(["mine", "mine", "other"]),
    st.booleans(),
)
SERIES = "salt,molality,gamma\nKCl,0.01,0.901\nKCl,0.1,0.768\nKCl,0.2,0.717\nKCl,0.5,0.649\n"


@pytest.fixture(scope="module")
def small(template, tmp_path_factory):
    """The bundled database with only the rows that compete here, which is quicker to curate."""
    path = shutil.copy(template, tmp_path_factory.mktemp("small"))
    with closing(sqlite3.connect(path, isolation_level=None)) as file:
        for table, _, wanted in ROWS.values():
            file.execute(f"DELETE FROM {table} WHERE ({wanted}) IS NOT TRUE")
        file.execute("DELETE FROM property_values WHERE property <> 'radius_ionic'")
        file.execute("DELETE FROM parameters WHERE set_name <> 'may2011'")
        file.execute("VACUUM")
    return path


def rows_in_force(db, kind):
    """Each as what it says, its status and its id."""
    table, subject, wanted = ROWS[kind]
    query = f"SELECT source, {subject}, status, id FROM {table}_rated WHERE {wanted}"
    rows = [tuple(row.values()) for row in db.sql(query).to_dict()["rows"]]
    return sorted((row[:3], *row[3:]) for row in rows if row[3] != "superseded")


def defaults(db, kind):
    answers = [(says, status) for says, status, _ in rows_in_force(db, kind)]
    for name in FILES[kind][2]:
        with suppress(NotFoundError, InputError):
            if kind == "value":
                radius = db.ion(name, "radius_ionic")
                answers.append((radius["source"][0], radius["value"][0]))
            elif kind == "parameter":
                activity = db.activity(name, 1)
                answers.append((activity.parameter_set, activity["gamma"][0]))
    return answers


def change_row(db, kind, says, change):
    """Ids differ between databases, so a row is found by what it says."""
    row = next(row for text, _, row in rows_in_force(db, kind) if text == says)
    change(db, row)


class Curation(RuleBasedStateMachine):
    def __init__(self, kind, new_file):
        super().__init__()
        self.kind, self.new_file = kind, new_file
        self.db = ionsdb.connect(new_file(), cache=False)
        self.in_force = {}

    def do(self, step):
        before = len(self.db.imports())
        with suppress(FileError, InputError):  # a refusal stores nothing
            step(self.db)
        if len(self.db.imports()) > before:
            self.in_force[before + 1] = step

    @initialize(imports=st.lists(IMPORTS, min_size=3, max_size=3, unique_by=repr))
    def start_with_rivals(self, imports):
        for choice in imports:
            self.import_rows(choice)

    @rule(choice=IMPORTS)
    def import_rows(self, choice):
        rows, source, prefer = choice
        header, line, subjects, numbers = FILES[self.kind]
        lines = [line.format(subjects[which], numbers[number]) for which, number in rows.items()]
        file = self.new_file("\n".join([header, *lines]))
        self.do(lambda db: db.import_file(file, source, prefer=prefer))
        if prefer:
            trusted = [
                says for says, status, _ in rows_in_force(self.db, self.kind) if status != "suspect"
            ]
            in_force = {number for who, _, number in trusted if who == source}
            assert self.kind == "measurement" or in_force >= {numbers[n] for n in rows.values()}

    @rule(place=st.integers(0, 20), action=st.sampled_from(["preferred", "suspect", 0, 1, 2]))
    def correct_or_mark(self, place, action):
        rows = [says for says, _, _ in rows_in_force(self.db, self.kind)]
        rows = [says for says in rows if rows.count(says) == 1]
        if not rows:
            return

        def change(db, row):
            if isinstance(action, str):
                db.mark(row, action, kind=self.kind)
            else:
                db.correct(row, FILES[self.kind][3][action], reason="erratum", kind=self.kind)

        self.do(partial(change_row, kind=self.kind, says=rows[place % len(rows)], change=change))

    @precondition(lambda self: self.kind == "parameter")
    @rule(name=st.sampled_from(["mine", "fitted"]))
    def save_a_fit(self, name):
        file = self.new_file(SERIES)
        self.do(lambda db: db.fit(file, "pitzer", save=name, source="lab"))

    @precondition(lambda self: self.in_force)
    @rule(place=st.integers(0, 20))
    def undo(self, place):
        self.undo_and_compare(list(self.in_force)[place % len(self.in_force)])

    def undo_and_compare(self, batch):
        try:
            self.db.imports(undo=batch)
        except InputError:
            assert batch != max(self.in_force)
            return
        del self.in_force[batch]
        with ionsdb.connect(self.new_file(), cache=False) as fresh:
            for step in self.in_force.values():
                step(fresh)
            assert defaults(self.db, self.kind) == defaults(fresh, self.kind)

    def teardown(self):
        """The oldest batches have the most behind them, so they are the hardest to undo."""
        with self.db:
            for batch in list(self.in_force)[:2]:
                self.undo_and_compare(batch)


@pytest.mark.slow
@pytest.mark.parametrize("kind", FILES)
def test_the_defaults_are_those_of_the_batches_in_force(small, tmp_path, kind):
    numbers = count()

    def new_file(text=None):
        if text is None:
            return shutil.copy(small, tmp_path / f"{next(numbers)}.sqlite")
        (file := tmp_path / f"{next(numbers)}.csv").write_text(text, "utf-8")
        return file

    effort = settings(
        max_examples=4,
        stateful_step_count=6,
        deadline=None,
        derandomize=True,
        database=None,
        phases=[Phase.generate],
    )
    run_state_machine_as_test(partial(Curation, kind, new_file), settings=effort)
