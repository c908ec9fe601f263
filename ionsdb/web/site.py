"""The database behind the pages, and the answers that are kept in memory until it changes."""

import threading
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from flask import current_app

from ionsdb.chem.names import Catalogue
from ionsdb.database import Database
from ionsdb.errors import IonsDBError, StoreError
from ionsdb.result import Result
from ionsdb.web.calls import MethodCall
from ionsdb.web.index import Index

Row = dict[str, Any]
_KEPT_RESULTS = 128


@dataclass(frozen=True)
class Attempt:
    """The result for a part of a page, or the reason why there is none."""

    result: Result | None = None
    error: str | None = None


class Site:
    """The database that the pages show, with its latest results and its index."""

    def __init__(self, database: Database, is_default: bool) -> None:
        self.db = database
        self.path_to_name: Path | None = None if is_default else database.path.absolute()
        # A page, its plot and its CSV file ask the same question.
        self._results = lru_cache(_KEPT_RESULTS)(lambda edition, call: call.run(database))
        self._lock = threading.Lock()  # so that two who ask at once share the answer
        self._indexes = lru_cache(1)(lambda edition: Index(database))

    @property
    def names(self) -> Catalogue:
        return self.db._names()

    @property
    def index(self) -> Index:
        return self._indexes(self.db._edition())

    def run(self, call: MethodCall) -> Result:
        with self._lock:
            result: Result = self._results(self.db._edition(), call)
        return result

    def attempt(self, call: MethodCall) -> Attempt:
        """Run a call, and return its error too unless the database itself has failed."""
        try:
            return Attempt(self.run(call))
        except StoreError:
            raise
        except IonsDBError as error:
            return Attempt(error=str(error))

    def select(self, query: str, *parameters: Any) -> list[Row]:
        return rows_of(self.db.sql(query, parameters))


def site() -> Site:
    """Return the site of the running application."""
    current: Site = current_app.extensions["ionsdb"]
    return current


def rows_of(result: Result) -> list[Row]:
    rows: list[Row] = result.to_dict()["rows"]
    return rows
