"""Water analyses."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from ionsdb.arguments import Data
from ionsdb.database.base import Connection
from ionsdb.result import Result


class Analyses(Connection):
    def analyze(
        self,
        file: Data | Mapping[str, Any],
        temperature: float | None = None,
        *,
        unit: str | None = None,
        minerals: Sequence[str] | None = None,
        parameter_set: str | None = None,
        sheet: str | None = None,
        encoding: str | None = None,
        decimal: str | None = None,
        columns: Mapping[str, str] | None = None,
        rows: tuple[int, int] | None = None,
    ) -> Result:
        """Charge balance, saturation indices and conductivity of analysed waters.

        Parameters
        ----------
        file : str, path, DataFrame or mapping
            A laboratory's sheet as CSV, TSV, xlsx or JSON, or one sample by its headers.
        temperature : float, optional
            In K, for the samples that have none. By default 298.15, which `quality` then says.
        unit : str, optional
            For amounts that have none. By default mg/L, with a warning.
        minerals : sequence of str, optional
            Those to give a saturation index for, or "all". By default the usual ones.
        parameter_set : str, optional
            One set for all samples. By default usgs-pitzer for a brine, and otherwise
            wateq4f+dilute+minteq.
        sheet, encoding, decimal : str, optional
            The sheet of a workbook, the file's code page, and its decimal mark (point or comma).
        columns : mapping, optional
            New names for columns of the file; "ignore" leaves one out.
        rows : tuple of int, optional
            The first and last row to read, from 1. `columns` may then name columns by letter.

        Returns
        -------
        Result
            A row a sample: the sheet's columns, ionic_strength and total_carbon (mol/kg),
            charge_balance (%), tds and hardness (mg/L), log_pco2 (of atm), conductivity and
            conductivity_25 (mS/cm), si[MINERAL], parameter_set, in_range, quality and error.
            With a measured conductivity also conductivity_measured and conductivity_deviation
            (%). Summary: samples, bad_rows and read_as. Its plot is a Piper diagram.

        Raises
        ------
        FileError
            The file cannot be read, a column is ambiguous, or no row can be computed.
        NotFoundError
            The set or a mineral is not stored.
        RangeError
            Outside a validity range, on a strict connection.

        Examples
        --------
        >>> river = {"T (C)": 9.5, "pH": 8.01, "Ca": 12.2, "Mg": 7.5, "Na": 12, "K": 1.4}
        >>> river |= {"Cl": 9.9, "SO4": 7.7, "HCO3": 75.2}
        >>> db.analyze(river, unit="mg/kg")["si[Calcite]"].round(2)
        array([-0.63])
        """
        from ionsdb.formats.tables.table import Layout
        from ionsdb.queries.waters import analyze

        layout = Layout(sheet=sheet, encoding=encoding, decimal=decimal, columns=columns, rows=rows)
        return self._run(analyze.analyze, file, temperature, unit, minerals, parameter_set, layout)
