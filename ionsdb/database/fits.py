"""Fit models to measured series."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ionsdb.arguments import Data
from ionsdb.database.base import Connection
from ionsdb.result import Result


class Fits(Connection):
    def fit(
        self,
        data: Data | list[Data] | tuple[Data, ...],
        model: str = "pitzer",
        *,
        electrolyte: str | None = None,
        free: Sequence[str] | None = None,
        parameters: Mapping[str, float] | None = None,
        parameter_set: str | None = None,
        robust: bool = False,
        up_to: float | None = None,
        tolerance: float = 1.0,
        temperature: float | None = None,
        solvent: str | None = None,
        permittivity: float | None = None,
        density: float | None = None,
        save: str | None = None,
        source: str | None = None,
        citation: str | None = None,
        sheet: str | None = None,
        encoding: str | None = None,
        decimal: str | None = None,
        columns: Mapping[str, str] | None = None,
        rows: tuple[int, int] | None = None,
    ) -> Result:
        """Fit an activity model, or `diffusion`, to a file, a DataFrame or a stored series.

        Parameters
        ----------
        data : path, DataFrame or str, or a list of them
            Measurements. A string may name a stored series, such as "crc2016:NaCl", or a salt.
            Pitzer's model takes mixtures, solubilities, heats and several temperatures together.
            The others take gamma or phi of one salt at one temperature.
        model : str
            An activity model that has parameters, or "diffusion".
        free : sequence of str, optional
            The parameters to fit. By default, the usual ones for the data. For Pitzer's model,
            "salt", "mixing" and "solids" stand for groups, and a name may be one such as
            "theta[Na+ K+]", "beta0_t" or "log_k[Halite]". "auto" chooses as many terms of one salt
            as the data need, by cross-validation.
        parameter_set : str, optional
            The set that supplies the Pitzer terms that are held. By default, `evaluated`.
        robust : bool
            Find points far from the curve with a robust loss, and leave them out.
        parameters : mapping, optional
            Values to hold fixed, in the model's units. For diffusion, conductivity_cation and
            conductivity_anion (S cm2/mol).
        up_to : float, optional
            The highest concentration to use, on the scale of the data.
        tolerance : float
            For diffusion, the deviation in percent that sets the interval reported for a.
        electrolyte : str, optional
            The salt to select, or that of data which name none. "NaCl,KCl" selects that system.
        temperature : float, optional
            The temperature in K to select, or that of data which give none.
        solvent : str, optional
            The solvent to select, or that of data which name none.
        permittivity, density : float, optional
            The solvent's relative permittivity and density (g/cm3), in place of stored ones.
        save : str, optional
            Store the parameters, and the points of a file, as a set of this name.
        source, citation : str, optional
            The key and the citation of the source to which saved points are credited.
        sheet : str, optional
            The worksheet of a workbook.
        encoding : str, optional
            The encoding of a text file, where it cannot be told from the file.
        decimal : str, optional
            The decimal mark, "." or ",", where the file is ambiguous.
        columns : mapping, optional
            The meaning of headers that are not recognised, as {header: name or "ignore"}.
        rows : tuple of int, optional
            The first and last row to read, from 1. `columns` may then name columns by letter.

        Returns
        -------
        Result
            A row a point: molality (mol/kg) or molarity (mol/L), quantity, measured, fitted and
            residual (m2/s for diffusion), deviation (percent), and `rejected` if robust.
            Summary: electrolyte, temperature (K), each parameter, NAME_uncertainty (one standard
            deviation) for each that is free, free, undetermined, covariance, rms_deviation and
            max_deviation (percent). Diffusion adds a_min and a_max (angstrom), and tolerance.
            A fit of more than one curve has series, molality[SALT], temperature, phase, unit and
            normalized_deviation in its rows, and correlation, points and rms_deviation_by_series
            in its summary. There a name has brackets only where the system has several such terms.

        Raises
        ------
        InputError
            The points are too few or mix salts or conditions, or the name to save is taken.
        NotFoundError
            There are no such points, or a parameter is neither free, given nor stored.
        UsageError
            No parameter is free, or one is both free and fixed.
        ConvergenceError
            The fit does not converge.

        Examples
        --------
        >>> result = db.fit("crc2016:NaCl", "pitzer")
        >>> result["free"]
        ['beta0', 'beta1', 'cphi']
        >>> round(result["beta0"], 3)
        0.074
        """
        from ionsdb.formats.tables.table import Layout
        from ionsdb.queries.fitting import fit
        from ionsdb.queries.fitting.fitted_sets import NewSet
        from ionsdb.queries.fitting.series import Series
        from ionsdb.queries.measurements.estimation import FitOptions, SolventNumbers

        layout = Layout(sheet=sheet, encoding=encoding, decimal=decimal, columns=columns, rows=rows)
        series = Series(data, layout, electrolyte, solvent, temperature, up_to)
        numbers = SolventNumbers(permittivity, density)
        options = FitOptions(free, parameters, numbers, robust, parameter_set)
        new_set = None if save is None else NewSet(save, source, citation)
        return self._run(fit.fit, series, model, options, tolerance=tolerance, save=new_set)

    def emf(
        self,
        data: Data,
        *,
        electrolyte: str | None = None,
        e0: float | None = None,
        size: float | None = None,
        up_to: float = 0.01,
        parameters: Mapping[str, float] | None = None,
        temperature: float | None = None,
        solvent: str | None = None,
        permittivity: float | None = None,
        density: float | None = None,
        sheet: str | None = None,
        encoding: str | None = None,
        decimal: str | None = None,
        columns: Mapping[str, str] | None = None,
        rows: tuple[int, int] | None = None,
    ) -> Result:
        """gamma of a 1:1 electrolyte from cell potentials (V), and E0 by Fraenkel's two methods.

        Parameters
        ----------
        data : path, DataFrame or str
            Cell potentials (V) against molality, or the name of a stored series.
        e0 : float, optional
            The standard potential in V from which gamma follows, in place of the computed one.
        size : float, optional
            The Debye-Hückel size in angstrom, in place of the iteration with a fit of SiS.
        up_to : float
            The highest molality, in mol/kg, of the points that give E0.
        parameters : mapping, optional
            b_cation and b_anion (angstrom) for that iteration, in place of the stored ones.
        electrolyte : str, optional
            The salt to select, or that of data which name none.
        temperature : float, optional
            The temperature in K to select, or that of data which give none.
        solvent : str, optional
            The solvent to select, or that of data which name none.
        permittivity, density : float, optional
            The solvent's relative permittivity and density (g/cm3), in place of stored ones.
        sheet : str, optional
            The worksheet of a workbook.
        encoding : str, optional
            The encoding of a text file, where it cannot be told from the file.
        decimal : str, optional
            The decimal mark, "." or ",", where the file is ambiguous.
        columns : mapping, optional
            The meaning of headers that are not recognised, as {header: name or "ignore"}.
        rows : tuple of int, optional
            The first and last row to read, from 1. `columns` may then name columns by letter.

        Returns
        -------
        Result
            A row a point: molality (mol/kg), emf (V), gamma and, where a size is known,
            point_e0 (V).
            Summary: electrolyte; e0, which gamma rests on, e0_extrapolated (method 1) and
            e0_debye_huckel (method 2), in V; size and a (angstrom).

        Raises
        ------
        InputError
            The electrolyte is not 1:1, or fewer than two points lie within `up_to`.
        NotFoundError
            There are no such points, or no SiS sizes are stored or given.
        ConvergenceError
            E0 and the fit of SiS do not settle.

        Examples
        --------
        >>> round(db.emf("fraenkel2011:HCl", size=7.557)["e0"], 4)
        -0.0312
        """
        from ionsdb.formats.tables.table import Layout
        from ionsdb.queries.fitting import emf
        from ionsdb.queries.fitting.series import Series
        from ionsdb.queries.measurements.estimation import SolventNumbers

        layout = Layout(sheet=sheet, encoding=encoding, decimal=decimal, columns=columns, rows=rows)
        series = Series(data, layout, electrolyte, solvent, temperature)
        options = emf.E0Options(up_to, e0, size, parameters)
        return self._run(emf.emf, series, SolventNumbers(permittivity, density), options)
