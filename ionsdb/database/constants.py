"""Equilibrium constants in a medium and against temperature."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from numpy.typing import ArrayLike

from ionsdb.arguments import Data
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.database.base import Connection
from ionsdb.result import Result


class Constants(Connection):
    def pka(
        self,
        acid: str | None = None,
        medium: str | None = None,
        ionic_strength: ArrayLike | None = None,
        *,
        salinity: ArrayLike | None = None,
        scale: str = "molal",
        ph_scale: str | None = None,
        estimate: bool = False,
        temperature: ArrayLike = T_REFERENCE,
        model: str | None = None,
        parameter_set: str | None = None,
        constant_set: str | None = None,
    ) -> Result:
        """The pKa of each step of an acid, in water, a salt solution or seawater.

        Parameters
        ----------
        acid : str, optional
            A name or formula, of any of its forms. Without one, the named acids are listed.
        medium : str, optional
            The background salt, such as "NaCl".
        ionic_strength : float or array, optional
            Of the medium, in mol/kg or mol/L as `scale` says, or as in "150mM". The medium may
            carry its amount instead: "NaCl=9g/L".
        salinity : float or array, optional
            Of seawater, in place of a medium. The constants are then per kg of seawater.
        scale : str
            "molal" or "molar", for both the ionic strength and the constants.
        ph_scale : str, optional
            "free" (the default), "total" (the default in seawater) or "activity".
        estimate : bool
            Use SIT, and take a missing interaction coefficient from the ion's charge.
        temperature : float or array
            In K. It broadcasts with the ionic strength or the salinity.
        model : str, optional
            "fitted", "sit", "pitzer" or "davies". By default: curves fitted to this acid in
            NaCl or KCl; SIT or Pitzer, if they have parameters; the curves of like acids, in
            sodium and potassium salts and seawater; Davies.
        parameter_set : str, optional
            The set of the activity model's parameters.
        constant_set : str, optional
            The set to take the constant from.

        Returns
        -------
        Result
            Columns: step, reaction, ionic_strength (on the scale) or salinity, pka,
            pka_uncertainty (one standard deviation), pka0 (at zero ionic strength), basis
            ("measured" or "predicted") and in_range. Summary: acid, medium, ph_scale, scale,
            temperature (K; a column if there are several), constant_set and estimated (the
            SIT coefficients that were).
            The list of acids has the columns acid, reaction, pka and status.

        Raises
        ------
        NotFoundError
            If the acid has no constant, or the named model lacks a parameter.
        InputError
            If a medium has no ionic strength, or comes with a salinity.
        RangeError
            Outside a validity range, on a strict connection.

        Examples
        --------
        >>> db.pka("H3PO4")["pka"].round(1).tolist()
        [2.1, 7.2, 12.4]
        """
        from ionsdb.queries.choice import system
        from ionsdb.queries.constants import pka

        conditions = pka.PkaConditions(
            medium, ionic_strength, scale, salinity, ph_scale, temperature
        )
        wishes = system.Wishes(model, parameter_set, constant_set, estimate=estimate)
        return self._run(pka.pka, acid, conditions, wishes)

    def logk_correct(
        self,
        reaction: str,
        medium: str | None = None,
        ionic_strength: ArrayLike = 0.0,
        *,
        scale: str = "molal",
        log_k: float | None = None,
        uncertainty: float | None = None,
        from_medium: str | None = None,
        from_ionic_strength: float = 0.0,
        from_scale: str | None = None,
        delta_epsilon: float | None = None,
        delta_epsilon_uncertainty: float | None = None,
        estimate: bool = False,
        temperature: float = T_REFERENCE,
        model: str | None = None,
        parameter_set: str | None = None,
        constant_set: str | None = None,
    ) -> Result:
        """log K of a reaction in a salt medium, from a stored constant or from your own.

        Parameters
        ----------
        reaction : str
            A balanced reaction, such as "Mg+2 + F- = MgF+".
        medium : str, optional
            The background salt. Without one, pure water.
        ionic_strength : float or array
            Of the medium, in mol/kg or mol/L as `scale` says, or as in "150mM". The medium may
            carry its amount instead: "NaCl=9g/L".
        scale : str
            "molal" or "molar", for both the ionic strength and the constant.
        log_k : float, optional
            Your own constant to start from, at `temperature`.
        uncertainty : float, optional
            Of your `log_k`.
        from_medium : str, optional
            The salt in which your `log_k` holds. By default, `medium`.
        from_ionic_strength : float
            At which your `log_k` holds, in mol/kg or mol/L as `from_scale` says.
        from_scale : str, optional
            That of your `log_k` and its ionic strength. By default, `scale`.
        delta_epsilon, delta_epsilon_uncertainty : float, optional
            The reaction's SIT coefficient in this medium, in kg/mol, in place of stored ones.
        estimate : bool
            Use SIT, and take a missing interaction coefficient from the ion's charge.
        temperature : float
            In K.
        model : str, optional
            "sit", "pitzer" or "davies". By default, the first that has parameters,
            in that order.
        parameter_set : str, optional
            The set of the activity model's parameters.
        constant_set : str, optional
            The set to take the constant from.

        Returns
        -------
        Result
            Columns: ionic_strength and log_k (on the scale), log_k_uncertainty and in_range;
            on the molar scale also ionic_strength_molal (mol/kg) and log_k_molal. Summary:
            reaction, medium, scale, temperature (K), log_k0 (at zero ionic strength) and
            estimated (the coefficients that were).

        Raises
        ------
        NotFoundError
            If no constant is stored or given, or the named model lacks a parameter.
        InputError
            If the reaction is not balanced, or the arguments contradict each other.
        RangeError
            Outside a validity range, on a strict connection.

        Examples
        --------
        >>> water = db.logk_correct("H2O = H+ + OH-", "NaCl", [0, 0.7])
        >>> water["log_k"].round(1).tolist()
        [-14.0, -13.7]
        """
        from ionsdb.queries.amounts import media
        from ionsdb.queries.choice import system
        from ionsdb.queries.constants import logk_medium

        target = media.SaltSolution(medium, ionic_strength, scale)
        origin = logk_medium.Origin(
            log_k, uncertainty, from_medium, from_ionic_strength, from_scale, constant_set
        )
        wishes = system.Wishes(model, parameter_set, estimate=estimate)
        method = logk_medium.Method(wishes, delta_epsilon, delta_epsilon_uncertainty)
        return self._run(logk_medium.logk_correct, reaction, target, origin, method, temperature)

    def logk_fit(
        self,
        data: Data | None,
        reaction: str,
        medium: str,
        *,
        temperature: float | None = None,
        sheet: str | None = None,
        encoding: str | None = None,
        decimal: str | None = None,
        columns: Mapping[str, str] | None = None,
        rows: tuple[int, int] | None = None,
    ) -> Result:
        """Extrapolate measured constants to zero ionic strength by weighted SIT regression.

        Parameters
        ----------
        data : path, DataFrame or None
            A table of molality (mol/kg), log_k and uncertainty, or of molarity (mol/L) with
            molar constants. None takes the constants that you have imported.
        reaction : str
            A balanced reaction.
        medium : str
            The background salt.
        temperature : float, optional
            In K. It chooses among data at several temperatures.
        sheet : str, optional
            The sheet of a workbook.
        encoding : str, optional
            Of a text file, where it is not detected.
        decimal : str, optional
            The decimal mark, "." or ",", where it is ambiguous.
        columns : mapping, optional
            The meaning of columns, by their header or letter, as in {"H": "log_k"}.
        rows : tuple of int, optional
            The first and last row to read, from 1. `columns` may then name columns by letter.

        Returns
        -------
        Result
            Columns, on the molal scale: ionic_strength (mol/kg), log_k, log_k_uncertainty,
            fitted, residual, reduced (log K without its Debye-Hückel and water terms), line
            and in_range. Summary: reaction, medium, temperature (K), log_k0 and delta_epsilon
            (kg/mol), each with its _uncertainty of the kind that went in, and covariance.

        Raises
        ------
        FileError
            If the table cannot be read, or has no constant of the reaction.
        InputError
            If the data have fewer than two ionic strengths, or several temperatures.
        RangeError
            Outside a validity range, on a strict connection.

        Examples
        --------
        >>> import pandas as pd
        >>> table = pd.DataFrame({"molality": [0.1, 0.5, 1.0], "log_k": [1.38, 1.15, 1.09]})
        >>> fit = db.logk_fit(table, "Mg+2 + F- = MgF+", "NaCl")
        >>> round(fit["log_k0"], 1), round(fit["delta_epsilon"], 1)
        (1.8, -0.1)
        """
        from ionsdb.formats.tables.table import Layout
        from ionsdb.queries.constants import logk_fit, series

        table = None
        if data is not None:
            layout = Layout(
                sheet=sheet, encoding=encoding, decimal=decimal, columns=columns, rows=rows
            )
            table = series.ConstantsFile(data, layout)
        return self._run(logk_fit.logk_fit, table, reaction, medium, temperature)

    def logk_temperature(
        self,
        reaction: str,
        temperature: ArrayLike | None = None,
        *,
        data: Data | None = None,
        parameters: Mapping[str, float] | None = None,
        constant_set: str | None = None,
        sheet: str | None = None,
        encoding: str | None = None,
        decimal: str | None = None,
        columns: Mapping[str, str] | None = None,
        rows: tuple[int, int] | None = None,
    ) -> Result:
        """log K against temperature, by each of eight equations that has the data it needs.

        Parameters
        ----------
        reaction : str
            A balanced reaction.
        temperature : float or array, optional
            In K. By default, seven from 0 to 100 C, or those of `data`.
        data : path, DataFrame or "stored", optional
            A table of temperature, log_k and uncertainty to fit each equation to. "stored"
            takes the constants that you have imported.
        parameters : mapping, optional
            Your own log_k, enthalpy (kJ/mol) and heat_capacity (J/(mol K)) at 25 C, cp_b
            (J/(mol K2)) and cp_c (J K/mol), or PHREEQC's analytic terms a1 to a6.
        constant_set : str, optional
            The set to take the constant from.
        sheet : str, optional
            The sheet of a workbook.
        encoding : str, optional
            Of a text file, where it is not detected.
        decimal : str, optional
            The decimal mark, "." or ",", where it is ambiguous.
        columns : mapping, optional
            The meaning of columns, by their header or letter, as in {"H": "log_k"}.
        rows : tuple of int, optional
            The first and last row to read, from 1. `columns` may then name columns by letter.

        Returns
        -------
        Result
            Columns: temperature (K), log_k[EQUATION], in_range and, for a fit at its own
            temperatures, log_k[measured]. Summary: reaction; not_shown (what each other
            equation needs); and those known of log_k, enthalpy (kJ/mol) and heat_capacity
            (J/(mol K)), or else fits (each equation's parameters, uncertainties and rms).

        Raises
        ------
        NotFoundError
            If no constant is stored or given.
        FileError
            If the table cannot be read, or has no constant of the reaction.
        InputError
            If both data and parameters are given, or the data are from several media.
        RangeError
            Outside a validity range, on a strict connection.

        Examples
        --------
        >>> water = db.logk_temperature("H2O = H+ + OH-", [298.15, 333.15])
        >>> water["log_k[analytic]"].round(1).tolist()
        [-14.0, -13.0]
        """
        from ionsdb.formats.tables.table import Layout
        from ionsdb.queries.constants import logk_temperature, series

        table = None
        if data is not None:
            layout = Layout(
                sheet=sheet, encoding=encoding, decimal=decimal, columns=columns, rows=rows
            )
            table = series.ConstantsFile(data, layout)
        return self._run(
            logk_temperature.logk_temperature,
            reaction,
            temperature,
            table=table,
            parameters=parameters,
            constant_set=constant_set,
        )

    def electrode(
        self,
        data: Data,
        *,
        volume: float,
        acid: float | str,
        base: float | str,
        medium: str,
        ionic_strength: float | str,
        pkw: float | None = None,
        free: Sequence[str] = (),
        temperature: float = T_REFERENCE,
        sheet: str | None = None,
        encoding: str | None = None,
        decimal: str | None = None,
        columns: Mapping[str, str] | None = None,
        rows: tuple[int, int] | None = None,
    ) -> Result:
        """Calibrate a glass electrode, emf = e0 + slope log10 [H+], by a strong acid titration.

        Parameters
        ----------
        data : path or DataFrame
            A table of the volume of base added and the emf, each with its unit.
        volume : float
            Of the acid at the start, in mL.
        acid, base : float or str
            The concentrations in the vessel and in the burette, in mol/L of H+ and of alkalinity.
            Text may have a unit, as in "10mM".
        medium : str
            The background salt.
        ionic_strength : float or str
            In mol/L. It is taken as constant.
        pkw : float, optional
            Your own molar pKw in the medium. By default, that of `pka`.
        free : sequence of str
            What else to fit: "base", "pkw" or both.
        temperature : float
            In K.
        sheet : str, optional
            The sheet of a workbook.
        encoding : str, optional
            Of a text file, where it is not detected.
        decimal : str, optional
            The decimal mark, "." or ",", where it is ambiguous.
        columns : mapping, optional
            The meaning of columns, by their header or letter, as in {"U": "emf (mV)"}.
        rows : tuple of int, optional
            The first and last row to read, from 1. `columns` may then name columns by letter.

        Returns
        -------
        Result
            Columns: volume (mL), emf, pcH (-log10 of mol/L), fitted, residual (V) and used.
            Summary: e0 and slope (V), carbonate (% of the base's alkalinity), base (mol/L) and
            pkw, each with its _uncertainty (one standard deviation) if fitted; slope_factor
            (of Nernst's), rms_residual (V), points, medium and temperature (K).

        Raises
        ------
        FileError
            If the table cannot be read, or has fewer than three readings from p[H] 1.9 to 4.
        RangeError
            If pKw is outside its validity range, on a strict connection.

        Examples
        --------
        >>> import pandas as pd
        >>> run = pd.DataFrame({"volume (mL)": [0, 1, 2], "emf (mV)": [263.9, 250.2, 221.5]})
        >>> fit = db.electrode(
        ...     run, volume=50, acid=0.005, base=0.1, medium="KCl", ionic_strength=0.1
        ... )
        >>> round(fit["e0"], 2), round(fit["slope_factor"], 2)
        (0.4, 1.0)
        """
        from ionsdb.formats.tables.table import Layout
        from ionsdb.queries.constants import electrode

        layout = Layout(sheet=sheet, encoding=encoding, decimal=decimal, columns=columns, rows=rows)
        given = electrode.Experiment(volume, acid, base, medium, ionic_strength, temperature, pkw)
        return self._run(electrode.electrode, data, layout, given, free)
