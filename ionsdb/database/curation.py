"""Bring data in, look after it and take it out."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence

from ionsdb.arguments import Data
from ionsdb.database.base import Connection
from ionsdb.result import Result


class Curation(Connection):
    """The methods that import, correct and export data."""

    def import_file(
        self,
        file: Data,
        source: str | None = None,
        *,
        citation: str | None = None,
        dry_run: bool = False,
        prefer: bool = False,
        electrolyte: str | None = None,
        reaction: str | None = None,
        medium: str | None = None,
        sheet: str | None = None,
        encoding: str | None = None,
        decimal: str | None = None,
        columns: Mapping[str, str] | None = None,
        rows: tuple[int, int] | None = None,
    ) -> Result:
        """Import a table, a DataFrame, a PHREEQC database, ThermoML, BibTeX, RIS or an archive.

        All of it is stored, as one batch that `imports` can undo, or none. A value that looks
        like a slip of unit or sign is stored as suspect. docs/importing.md describes the formats.

        Parameters
        ----------
        file : str, path or DataFrame
            What to import. A table gives its units in its headers or in a column.
        source : str, optional
            The source key for rows that name none. It also names the set that parameters and
            constants go into.
        citation : str, optional
            The citation of that source.
        dry_run : bool
            Whether to report without storing.
        prefer : bool
            Whether its numbers become the defaults, and supersede those stored from the same
            source; and whether its synonyms, reagents and traits replace stored ones.
        electrolyte, reaction, medium : str, optional
            Each stands in for a column that the table lacks.
        sheet : str, optional
            The sheet of a workbook that has several tables.
        encoding : str, optional
            The encoding of a text file, such as "cp1252". By default it is detected.
        decimal : str, optional
            The decimal mark, "." or ",", where the table leaves it in doubt.
        columns : mapping of str to str, optional
            New names for columns, by header or by letter: ``{"G": "molality"}``.
        rows : tuple of int, optional
            The first and last row to read, from 1. `columns` may then name columns by letter.

        Returns
        -------
        Result
            A row for each entry read: row, subject, name, value (in the stored unit), unit and
            action ("added", "skipped", or "conflict": added beside a different number). The
            summary has the counts added, skipped, conflicts, findings and preferred; the lists
            new_species, new_sources and sets; left_out (a count for each reason); batch (None if
            no batch was stored); kind (the format); and dry_run.

        Raises
        ------
        FileError
            The file cannot be read, has faulty rows, or lacks a source. It names every fault.
        InputError
            `source` is stored with another citation.
        StoreError
            The database cannot be written.

        Examples
        --------
        >>> import pandas as pd
        >>> table = pd.DataFrame({"ion": ["Na+"], "radius_ionic (pm)": [99]})
        >>> db.import_file(table, "mine", citation="My notebook", prefer=True)["added"]
        1
        >>> print(db.ion("Na+", "radius_ionic")["value"])
        [0.99]
        """
        from ionsdb.formats.tables.table import Layout
        from ionsdb.queries.library import importing

        layout = Layout(sheet=sheet, encoding=encoding, decimal=decimal, columns=columns, rows=rows)
        stand_ins = {"electrolyte": electrolyte, "reaction": reaction, "medium": medium}
        return self._run(
            importing.import_file,
            file,
            layout,
            stand_ins,
            source=source,
            citation=citation,
            dry_run=dry_run,
            prefer=prefer,
        )

    def imports(self, undo: int | None = None) -> Result:
        """List the batches of imports, corrections, marks and saved fits, or undo one.

        Parameters
        ----------
        undo : int, optional
            The id of a batch to take back. It stays in the list, with the time of undoing.

        Returns
        -------
        Result
            A row a batch: id, file, source, rows (how many numbers it holds), time and undone
            (UTC), and sha256 of the file. After `undo`, the summary has batch, removed (how
            many numbers were deleted) and kept (how many passed to a later batch that has them).

        Raises
        ------
        NotFoundError
            No such batch is in force.
        InputError
            A later batch corrects, marks or fits its rows, and must be undone first.

        Examples
        --------
        >>> sodium = int(db.ion("Na+", "radius_ionic", all=True)["id"][0])
        >>> history = db.correct(sodium, 1.03, reason="erratum")
        >>> db.imports(undo=int(db.imports()["id"][-1]))["removed"]
        1
        >>> print(db.ion("Na+", "radius_ionic")["value"])
        [1.02]
        """
        from ionsdb.queries.library import curation

        return self._run(curation.imports, undo)

    def correct(
        self,
        id: int,
        value: float,
        *,
        reason: str,
        uncertainty: float | None = None,
        source: str | None = None,
        citation: str | None = None,
        kind: str = "value",
    ) -> Result:
        """Supersede a stored row with a new number. The old row stays in its history.

        Parameters
        ----------
        id : int
            The row, as `ion(..., all=True)`, `sets` or `series` shows it.
        value : float
            The new number, in the unit of the stored one. For a constant it is log K; its
            temperature function keeps its shape and passes through the new number.
        reason : str
            Why it is corrected.
        uncertainty : float, optional
            That of the new number, in the same unit. The old one is not carried over.
        source : str, optional
            The source key of the new number. By default that of the old row.
        citation : str, optional
            The citation of `source`, if that is new.
        kind : str
            The kind of row: "value", "parameter", "constant" or "measurement".

        Returns
        -------
        Result
            The row's `history`.

        Raises
        ------
        NotFoundError
            No row of that kind has the id.
        InputError
            The row is already superseded, or the uncertainty is negative.
        UsageError
            The reason is empty, or a citation comes without its source.

        Examples
        --------
        >>> sodium = int(db.ion("Na+", "radius_ionic", all=True)["id"][0])
        >>> history = db.correct(sodium, 1.03, reason="erratum")
        >>> print(db.ion("Na+", "radius_ionic")["value"])
        [1.03]
        """
        from ionsdb.queries.library import curation

        return self._run(
            curation.correct,
            id,
            value,
            reason=reason,
            uncertainty=uncertainty,
            source=source,
            citation=citation,
            kind=kind,
        )

    def mark(
        self, id: int, status: str, *, reason: str | None = None, kind: str = "value"
    ) -> Result:
        """Mark a stored row as preferred or as suspect.

        Parameters
        ----------
        id : int
            The row, as `ion(..., all=True)`, `sets` or `series` shows it.
        status : str
            "preferred" makes it the default. "suspect" puts it behind its rivals.
        reason : str, optional
            Why; it is kept in the history.
        kind : str
            The kind of row: "value", "parameter", "constant" or "measurement".

        Returns
        -------
        Result
            The row's `history`.

        Raises
        ------
        NotFoundError
            No row of that kind has the id.
        InputError
            The row is superseded.
        UsageError
            The status or the kind is unknown.

        Examples
        --------
        >>> sodium = int(db.ion("Na+", "radius_ionic", all=True)["id"][0])
        >>> history = db.mark(sodium, "suspect", reason="not reproducible")
        >>> print(db.ion("Na+", "radius_ionic")["source"][0])
        marcus2015
        """
        from ionsdb.queries.library import curation

        return self._run(curation.mark, id, status, reason=reason, kind=kind)

    def history(self, id: int, *, kind: str = "value") -> Result:
        """Show a row and its rivals: where each came from, and how it was corrected or marked.

        Parameters
        ----------
        id : int
            The row, as `ion(..., all=True)`, `sets` or `series` shows it.
        kind : str
            The kind of row: "value", "parameter", "constant" or "measurement".

        Returns
        -------
        Result
            A row an event, oldest first: id, event ("bundled", "imported", "corrects ID",
            "preferred" or "marked suspect"), value (in the stored unit), status (as it is now),
            source, batch, note and time (UTC). The summary has subject and name.

        Raises
        ------
        NotFoundError
            No row of that kind has the id.

        Examples
        --------
        >>> sodium = int(db.ion("Na+", "radius_ionic", all=True)["id"][0])
        >>> marked = db.mark(sodium, "suspect", reason="not reproducible")
        >>> events = db.history(sodium)
        >>> print(events["event"][0], "then", events["event"][-1])
        bundled then marked suspect
        """
        from ionsdb.queries.library import curation

        return self._run(curation.history, id, kind=kind)

    def audit(self, *, source: str | None = None, all: bool = False) -> Result:
        """Check the stored data for slips, disagreements and departures from a model or a trend.

        Parameters
        ----------
        source : str, optional
            Only the findings that involve this source key.
        all : bool
            Whether the findings that have been reviewed are shown too, with their verdicts.

        Returns
        -------
        Result
            A row a finding: check, finding (in words), id and kind of the doubted row, subject
            and verdict. Your own suspect rows that have a note follow. The summary counts the
            rows checked and marked_suspect in the whole database, and the findings that are
            open and reviewed.

        Raises
        ------
        NotFoundError
            The source is unknown.

        Examples
        --------
        >>> db.audit()["open"]
        0
        """
        from ionsdb.queries.validation import audit

        return self._run(audit.audit, source=source, all=all)

    def export(
        self,
        parameter_set: str | None = None,
        *,
        species: Sequence[str] = (),
        phreeqc_database: str | os.PathLike[str] | None = None,
    ) -> Result:
        """Write all your own data as an archive, or a parameter set for PHREEQC.

        Parameters
        ----------
        parameter_set : str, optional
            The set to write as PITZER and SIT blocks. Without it, the text is an archive of
            your imports, corrections, marks and fits, which `import_file` takes.
        species : sequence of str
            Only the parameters of these species or salts, selected as in `sets`.
        phreeqc_database : str or path, optional
            The PHREEQC database after which the blocks will be loaded, and whose spellings they
            take. By default pitzer.dat is assumed.

        Returns
        -------
        Result
            No rows. The summary has text.

        Raises
        ------
        UsageError
            `species` or `phreeqc_database` comes without a set.
        NotFoundError
            The set is unknown, or has no such parameters in water at 25 C.
        FileError
            `phreeqc_database` cannot be read or defines no species.

        Examples
        --------
        >>> text = db.export("usgs-pitzer", species=["NaCl"])["text"]
        >>> print(text[text.index("PITZER") :])  # doctest: +ELLIPSIS
        PITZER
        -MacInnes false
        -use_etheta true
        -B0
            Na+ Cl- 0.07534 ...
        """
        from ionsdb.queries.library import exporting

        return self._run(
            exporting.export, parameter_set, species=species, phreeqc_database=phreeqc_database
        )

    def cite(self, what: Result | str | Iterable[str]) -> Result:
        """Write BibTeX for the sources behind a result, or for source keys.

        Parameters
        ----------
        what : Result, str or iterable of str
            The result of another method, a source key, or several keys.

        Returns
        -------
        Result
            No rows. The summary has text, with one entry a source. For a result, a last
            comment gives its `version`.

        Raises
        ------
        NotFoundError
            A key is unknown.

        Examples
        --------
        >>> print(db.cite(db.ion("Na+", "radius_ionic"))["text"])  # doctest: +ELLIPSIS
        @article{marcus1991,
          author = {Marcus, Y.},
        ...
        """
        from ionsdb.queries.library import exporting

        return self._run(exporting.cite, what)
