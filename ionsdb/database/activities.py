"""Activity coefficients of salts and mixtures."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from numpy.typing import ArrayLike

from ionsdb.arguments import Composition, Data
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.database.base import Connection
from ionsdb.errors import UsageError
from ionsdb.models.activity.bound import BoundModel
from ionsdb.result import Result


class Activities(Connection):
    def activity(
        self,
        salt: str,
        molality: ArrayLike | None = None,
        temperature: ArrayLike = T_REFERENCE,
        model: str | None = None,
        *,
        molarity: ArrayLike | None = None,
        parameter_set: str | None = None,
        solvent: str = "water",
        permittivity: float | None = None,
        density: float | None = None,
        parameters: Mapping[str, float] | None = None,
    ) -> Result:
        """Activity and osmotic coefficients of one salt. Arrays broadcast.

        Parameters
        ----------
        salt : str
            A formula, a name, or two ions such as "Na+ Cl-".
        molality : float or array, optional
            In mol per kg of solvent, or as text with a unit: "150mM", "9 g/L", "10wt%". Give this
            or `molarity`.
        temperature : float or array
            In kelvin.
        model : str, optional
            pitzer, sit, sis, ltl, bromley, huckel, extended-dh, davies or limiting-dh. By default
            the best one that has parameters. One that is named is never replaced.
        molarity : float or array, optional
            In mol/L or with a unit, converted with a stored density, or else an estimated one.
        parameter_set : str, optional
            A set that `sets` lists, or an overlay such as "mine+usgs-pitzer".
        solvent : str
            A stored solvent, such as "methanol", or "dioxane:82" for 82 % by mass in water.
        permittivity, density : float, optional
            The relative permittivity and the density (g/cm3) of a solvent that is not stored.
        parameters : mapping, optional
            Your own parameters for the model, such as {"beta0": 0.0765, "beta1": 0.2664}.

        Returns
        -------
        Result
            A row a point: `molality`, `ionic_strength` and `mean_molality` (mol/kg), `gamma` (the
            mean, on the molal scale), `osmotic_coefficient`, `water_activity`, `mean_activity`,
            `osmolality` (osmol/kg), `osmotic_pressure` (MPa), `gamma[ION]`, `pH` for an acid.
            `gamma_uncertainty` and `osmotic_coefficient_uncertainty` are one standard deviation,
            and `basis` is "measured" or "predicted". `in_range` is true where gamma is checked or
            predicted to 5 %, and None where nothing is known.

        Raises
        ------
        InputError
            A name cannot be read, or a number is negative or not finite.
        NotFoundError
            A species, a set or a parameter that the model needs is not stored.
        RangeError
            The connection is strict, and a point lies outside the validity range.

        Examples
        --------
        >>> db.activity("NaCl", [0.1, 1, 6])["gamma"].round(2)
        array([0.78, 0.66, 0.99])
        """
        from ionsdb.queries.activity import single_salt

        return self._run(
            single_salt.activity,
            salt,
            molality,
            temperature,
            model,
            molarity=molarity,
            parameter_set=parameter_set,
            solvent=solvent,
            permittivity=permittivity,
            density=density,
            parameters=parameters,
        )

    def mixture(
        self,
        composition: Composition | None = None,
        temperature: ArrayLike = T_REFERENCE,
        model: str | None = None,
        *,
        salinity: ArrayLike | None = None,
        parameter_set: str | None = None,
        macinnes: bool = False,
        parameters: Mapping[str, float] | None = None,
    ) -> Result:
        """Coefficients in a mixture of ions, salts and neutral solutes. Arrays broadcast.

        Parameters
        ----------
        composition : mapping, optional
            The mol/kg of each ion, salt or neutral solute, as numbers or arrays. Text may have a
            unit, and a name its water of hydration: {"CaCl2.2H2O": "2mM"}.
        temperature : float or array
            In kelvin.
        model : str, optional
            pitzer, sit, sis, ltl, huckel, extended-dh, davies or limiting-dh. By default the best
            one that has parameters. One that is named is never replaced.
        salinity : float or array, optional
            The practical salinity of seawater, to which the composition is added.
        parameter_set : str, optional
            A set that `sets` lists, or an overlay such as "mine+usgs-pitzer".
        macinnes : bool
            Scale single ions so that chloride has the mean coefficient of KCl. By default unscaled.
        parameters : mapping, optional
            Pitzer's terms to try over those of the set, named as in `fit`: {"theta": -0.012}.

        Returns
        -------
        Result
            A row a sample: `ionic_strength` (mol/kg), `osmotic_coefficient`, `water_activity`,
            `osmolality` (osmol/kg), `osmotic_pressure` (MPa), `charge_balance` (%),
            `excess_gibbs` (kJ per kg of water), `gamma[ION]`, `gamma[SALT]` and `in_range`.

        Raises
        ------
        InputError
            A name cannot be read, or a number is negative or not finite.
        NotFoundError
            A species, a set or a parameter that the model needs is not stored.
        RangeError
            The connection is strict, and a point lies outside the validity range.

        Examples
        --------
        >>> brine = db.mixture({"Na+": 0.5, "Mg+2": 0.1, "Cl-": 0.7})
        >>> brine["ionic_strength"], brine["gamma[NaCl]"].round(2)
        (array([0.8]), array([0.67]))
        """
        from ionsdb.queries.activity import mixture

        return self._run(
            mixture.mixture,
            composition,
            temperature,
            model,
            salinity=salinity,
            parameter_set=parameter_set,
            macinnes=macinnes,
            parameters=parameters,
        )

    def mixture_file(
        self,
        file: Data,
        temperature: float | None = None,
        model: str | None = None,
        *,
        unit: str | None = None,
        parameter_set: str | None = None,
        macinnes: bool = False,
        parameters: Mapping[str, float] | None = None,
        sheet: str | None = None,
        encoding: str | None = None,
        decimal: str | None = None,
        columns: Mapping[str, str] | None = None,
        rows: tuple[int, int] | None = None,
    ) -> Iterator[Result]:
        """Compute a table with a row a sample and a column a solute, as a stream.

        Parameters
        ----------
        file : str, path or DataFrame
            CSV, TSV, xlsx or JSON. Headers name the solutes and their units, as in "Na+ (mg/L)".
        temperature : float, optional
            In kelvin, for the samples that have none. By default 298.15, if none has one.
        model : str, optional
            pitzer, sit, sis, ltl, huckel, extended-dh, davies or limiting-dh. By default the best
            one that has parameters. One that is named is never replaced.
        unit : str, optional
            For columns whose header has none, such as "mg/L". By default mol/kg.
        parameter_set : str, optional
            A set that `sets` lists, or an overlay such as "mine+usgs-pitzer".
        macinnes : bool
            Scale single ions so that chloride has the mean coefficient of KCl. By default unscaled.
        parameters : mapping, optional
            Pitzer's terms to try over those of the set, named as in `fit`: {"theta": -0.012}.
        sheet, encoding, decimal : str, optional
            The sheet of a workbook, the file's code page, and its decimal mark (point or comma).
        columns : mapping, optional
            New names for columns of the file; "ignore" leaves one out.
        rows : tuple of int, optional
            The first and last row to read, from 1. `columns` may then name columns by letter.

        Returns
        -------
        iterator of Result
            One for each 10,000 rows: the file's columns, those of `mixture`, and `error`, which
            says why a row could not be computed. The last has the warnings for the whole file.

        Raises
        ------
        FileError
            The file cannot be read, or has no sample that can be computed.
        NotFoundError
            A set or a parameter that the model needs is not stored.

        Examples
        --------
        >>> import pandas as pd
        >>> samples = pd.DataFrame({"Na+ (mol/kg)": [0.1, 1], "Cl- (mol/kg)": [0.1, 1]})
        >>> [page["gamma[NaCl]"].round(2) for page in db.mixture_file(samples)]
        [array([0.78, 0.66])]
        """
        from ionsdb.queries.activity import mixture_file

        return self._run(
            mixture_file.mixture_file,
            file,
            temperature,
            model,
            unit=unit,
            parameter_set=parameter_set,
            macinnes=macinnes,
            parameters=parameters,
            sheet=sheet,
            encoding=encoding,
            decimal=decimal,
            columns=columns,
            rows=rows,
        )

    def mixing_line(
        self,
        first: str,
        second: str,
        ionic_strength: float,
        fraction: ArrayLike | None = None,
        *,
        temperature: float = T_REFERENCE,
        model: str | None = None,
        parameter_set: str | None = None,
        macinnes: bool = False,
        parameters: Mapping[str, float] | None = None,
    ) -> Result:
        """Mixtures of two salts at one ionic strength, with the Gibbs energy of mixing them.

        Parameters
        ----------
        first, second : str
            The two salts.
        ionic_strength : float
            In mol/kg.
        fraction : array, optional
            The second salt's share of the ionic strength. By default 0 to 1 in tenths.
        temperature : float
            In kelvin.
        model : str, optional
            pitzer, sit, sis, ltl, huckel, extended-dh, davies or limiting-dh. By default the best
            one that has parameters. One that is named is never replaced.
        parameter_set : str, optional
            A set that `sets` lists, or an overlay such as "mine+usgs-pitzer".
        macinnes : bool
            Scale single ions so that chloride has the mean coefficient of KCl. By default unscaled.
        parameters : mapping, optional
            Pitzer's terms to try over those of the set, named as in `fit`: {"theta": -0.012}.

        Returns
        -------
        Result
            A row a fraction: `molality[SALT]` (mol/kg), `mixing_gibbs` and `excess_mixing_gibbs`
            (kJ per kg of water), and the columns of `mixture`.

        Raises
        ------
        InputError
            A name cannot be read, or a number is negative or not finite.
        NotFoundError
            A species, a set or a parameter that the model needs is not stored.
        RangeError
            The connection is strict, and a point lies outside the validity range.

        Examples
        --------
        >>> db.mixing_line("NaCl", "MgCl2", 3, [0, 0.5, 1])["molality[MgCl2]"]
        array([0. , 0.5, 1. ])
        """
        from ionsdb.queries.activity import mixing_line

        return self._run(
            mixing_line.mixing_line,
            first,
            second,
            ionic_strength,
            fraction,
            temperature=temperature,
            model=model,
            parameter_set=parameter_set,
            macinnes=macinnes,
            parameters=parameters,
        )

    def bind(
        self,
        species: str | Sequence[str],
        temperature: float = T_REFERENCE,
        model: str | None = None,
        *,
        parameter_set: str | None = None,
        macinnes: bool = False,
    ) -> BoundModel:
        """A model with its parameters chosen once. It needs no database and can be pickled.

        Parameters
        ----------
        species : str or list of str
            One salt, or the species of a mixture.
        temperature : float
            In kelvin: that for which the set is chosen, and the default of each call.
        model : str, optional
            pitzer, sit, sis, ltl, huckel, extended-dh, davies or limiting-dh. By default the best
            one that has parameters. One that is named is never replaced.
        parameter_set : str, optional
            A set that `sets` lists, or an overlay such as "mine+usgs-pitzer".
        macinnes : bool
            Scale single ions so that chloride has the mean coefficient of KCl. By default unscaled.

        Returns
        -------
        BoundModel
            Call it with a mapping of its `species` to mol/kg, and optionally a temperature, for the
            columns of `mixture` as a dict of arrays. It also has `model`, `parameter_set`,
            `sources` and `warnings`.

        Raises
        ------
        NotFoundError
            A species, a set or a parameter that the model needs is not stored.

        Examples
        --------
        >>> model = db.bind(["Na+", "Ca+2", "Cl-"])
        >>> print(model({"Na+": 1.0, "Ca+2": 0.5, "Cl-": 2.0})["ionic_strength"])
        2.5
        """
        from ionsdb.queries.activity import bind

        return self._run(
            bind.bound_model,
            species,
            temperature,
            model,
            parameter_set=parameter_set,
            macinnes=macinnes,
        )

    def compare(
        self,
        salts: Data | Sequence[str] = (),
        molality: ArrayLike | None = None,
        *,
        models: Sequence[str] | None = None,
        parameter_sets: Sequence[str] | None = None,
        parameters: Mapping[str, float] | None = None,
        quantity: str = "gamma",
        against: str | None = None,
        data: Data | None = None,
        tolerance: float = 1.0,
        temperature: ArrayLike = T_REFERENCE,
        solvent: str | Sequence[str] = "water",
        sheet: str | None = None,
        encoding: str | None = None,
        decimal: str | None = None,
        columns: Mapping[str, str] | None = None,
        rows: tuple[int, int] | None = None,
    ) -> Result:
        """Several models or sets for one salt, or several salts, beside measurements.

        Parameters
        ----------
        salts : str or list of str
            One salt or several. Or files and stored series of any kind of measurement, against
            which each set and model is held.
        molality : array, optional
            In mol/kg, or with a unit. By default those of the measurements, or 0.001 to 1.
        models, parameter_sets : list of str, optional
            A curve for each. By default every model for one salt, and the best for each of several.
        parameters : mapping, optional
            Your own parameters, which add a curve.
        quantity : str
            gamma, osmotic_coefficient or water_activity.
        against : str, optional
            A model as the reference. By default the stored measurements, or else the best model.
        data : str, path or DataFrame, optional
            Your own measurements, or the name of a stored series, as the reference.
        tolerance : float
            In percent, for `valid_to`.
        temperature : float or sequence
            In kelvin. Several give a curve each. If given for a series, one that selects points.
        solvent : str or sequence
            A stored solvent, or several.
        sheet, encoding, decimal : str, optional
            The sheet of a workbook, the file's code page, and its decimal mark (point or comma).
        columns : mapping, optional
            New names for columns of the file; "ignore" leaves one out.
        rows : tuple of int, optional
            The first and last row to read, from 1. `columns` may then name columns by letter.

        Returns
        -------
        Result
            A row for each curve and point: `curve`, `molality` (mol/kg), the quantity, `reference`,
            `deviation` (%) and `in_range`. By curve, the summary has `rms_deviation` (%) and
            `valid_to`, the mol/kg up to which it stays within the tolerance.
            For mixtures, other quantities, or series in place of salts, the rows have `curve`,
            `series`, `quantity`, `molality[SALT]`, `temperature`, `measured`, `predicted`, `unit`,
            `deviation` and `in_range`; the summary `rms_deviation`, `median_deviation`, `points`.

        Raises
        ------
        InputError
            A name cannot be read, or a number is negative or not finite.
        NotFoundError
            A species, a set or a parameter that the model needs is not stored.
        RangeError
            The connection is strict, and a point lies outside the validity range.
        FileError
            `data` cannot be read.

        Examples
        --------
        >>> reach = db.compare("NaCl", models=["pitzer", "davies"], tolerance=2)["valid_to"]
        >>> reach["pitzer"] > 1 > reach["davies"]
        True
        """
        from ionsdb.formats.tables.table import Layout
        from ionsdb.queries.activity import compare
        from ionsdb.queries.validation import comparison

        layout = Layout(sheet=sheet, encoding=encoding, decimal=decimal, columns=columns, rows=rows)
        if series := self._run(comparison.measured_series, salts, data, layout):
            is_in_water = solvent == "water" or list(solvent) == ["water"]
            if molality is not None or against or quantity != "gamma" or not is_in_water:
                raise UsageError("-m, --against, --quantity and --solvent are for curves of salts.")
            choices = dict(compare.named_choices(models, parameter_sets, parameters))
            # The default is that very object, and selects nothing from a series.
            selected = None if temperature is T_REFERENCE else temperature
            return self._run(comparison.compare_with_series, series, selected, choices)
        return self._run(
            compare.compare,
            comparison.salt_names(salts),
            molality,
            models=models,
            parameter_sets=parameter_sets,
            parameters=parameters,
            quantity=quantity,
            against=against,
            data=data,
            tolerance=tolerance,
            temperature=temperature,
            solvent=solvent,
            sheet=sheet,
            encoding=encoding,
            decimal=decimal,
            columns=columns,
            rows=rows,
        )
