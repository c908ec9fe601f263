"""Properties of single ions, and what follows from them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from numpy.typing import ArrayLike

from ionsdb.arguments import Data
from ionsdb.database.base import Connection
from ionsdb.result import Result


class Ions(Connection):
    def hydration(
        self,
        ion: str | None = None,
        model: str | None = None,
        *,
        radius: float | None = None,
        solvent: str | None = None,
        permittivity: float | None = None,
        from_solvent: str | None = None,
        enthalpy: float | None = None,
        entropy: float | None = None,
        entropy_gas: float | None = None,
        conventional: float | None = None,
        absolute: float | None = None,
        from_state: str = "1atm",
        state: str = "fixed",
        proton: float | None = None,
    ) -> Result:
        """The Gibbs energy of hydration at 25 C, of one ion or of all with a stored value.

        Parameters
        ----------
        ion : str, optional
            The ion. Without it, every ion with a stored Gibbs energy and radius.
        model : {"marcus", "born", "enthalpy", "experimental"}, optional
            By default marcus, or the model to which the other arguments belong.
        radius : float, optional
            The ionic radius in angstrom, in place of the stored one (marcus and born).
        solvent, from_solvent : str, optional
            The solvent, water by default, and one from which the ion is transferred (born).
        permittivity : float, optional
            The relative permittivity of the solvent, in place of the stored one (born).
        enthalpy : float, optional
            The enthalpy of hydration in kJ/mol (enthalpy).
        entropy, entropy_gas : float, optional
            The absolute entropies of the ion in water and in the gas, in J/(mol K) (enthalpy).
        conventional, absolute : float, optional
            A Gibbs energy to convert, in kJ/mol: relative to H+, or absolute (experimental).
        from_state, state : {"fixed", "1atm", "1bar"}
            The standard state of the gas for `absolute`, and for the result. "fixed" is the
            same concentration in the gas and in solution.
        proton : float, optional
            The Gibbs energy of hydration of H+ from the gas at 1 atm, in kJ/mol.

        Returns
        -------
        Result
            A row an ion: species; gibbs, experimental, residual_gibbs and conventional (kJ/mol).
            marcus adds radius and shell_width (angstrom), neutral, electrostatic and asymmetry
            (kJ/mol), hydration_number and in_range; born adds radius and, with `from_solvent`,
            transfer_gibbs (kJ/mol). With several ions, both add charge.
            Summary: state, proton_gibbs and, for several ions, rms_residual_gibbs (kJ/mol).

        Raises
        ------
        NotFoundError
            A value that the model needs is neither stored nor given.
        UsageError
            The arguments belong to different models, or numbers are given without an ion.
        InputError
            The species is not an ion, or a number is not usable.

        Examples
        --------
        >>> round(float(db.hydration("Cl-", "born")["gibbs"][0]))
        -379
        >>> float(db.hydration("Na+")["experimental"][0])
        -365.0
        """
        from ionsdb.queries.ions import hydration

        inputs = hydration.Inputs(
            radius,
            proton,
            hydration.Media(solvent, permittivity, from_solvent),
            hydration.Thermal(enthalpy, entropy, entropy_gas),
            hydration.GivenGibbs(conventional, absolute, from_state),
        )
        return self._run(hydration.hydration, ion, model, state, inputs)

    def real_activity(
        self,
        solute: str,
        molality: ArrayLike,
        *,
        surface_change: ArrayLike | None = None,
        literal: bool = False,
        parameters: Mapping[str, float] | None = None,
    ) -> Result:
        """Fedorova's real coefficients of an ion, or of both ions of a 1:1 salt, at 25 C.

        Parameters
        ----------
        solute : str
            A singly charged ion, or a 1:1 salt.
        molality : float or array
            In mol/kg, or as text with a unit.
        surface_change : float or array, optional
            The measured change of the surface potential at each molality, in V. Without it the
            potential is that of pure water, with a warning.
        literal : bool
            Read eq 3 of the paper as printed, instead of with the signs that give the curves
            that the paper describes.
        parameters : mapping, optional
            For one ion: electronegativity and charge_coefficient (eV), and transfer_entropy
            (J/(mol K)).

        Returns
        -------
        Result
            A row a molality: molality (mol/kg), gamma_chemical, gamma_real[ION], gamma_real_mean,
            gamma (the salt's mean coefficient, which that should equal) and in_range. This is
            False where the two part by over 2 %, and otherwise None: the paper gives no range.
            Summary: salt and, for each ion, charge_surface[ION], charge_bulk[ION],
            energy_surface[ION] and energy_bulk[ION] (eV), and transfer_gibbs[ION] (kJ/mol).

        Raises
        ------
        NotFoundError
            A parameter of the ion is neither stored nor given.
        InputError
            An ion is not singly charged, or `parameters` are given for a salt.

        Examples
        --------
        >>> result = db.real_activity("HCl", [0.1, 1])
        >>> round(result["transfer_gibbs[H+]"], 2)
        8.49
        """
        from ionsdb.queries.ions import real_activity

        return self._run(
            real_activity.real_activity,
            solute,
            molality,
            surface_change=surface_change,
            literal=literal,
            parameters=parameters,
        )

    def approach(
        self,
        salt: str,
        *,
        data: Data | None = None,
        parameters: Mapping[str, float] | None = None,
        sheet: str | None = None,
        encoding: str | None = None,
        decimal: str | None = None,
        columns: Mapping[str, str] | None = None,
        rows: tuple[int, int] | None = None,
    ) -> Result:
        """The distance of closest approach (angstrom) by every method, stored and computed.

        Parameters
        ----------
        salt : str
            The salt, such as "LiCl".
        data : path, DataFrame or str, optional
            Your own gamma or diffusion coefficients in water at 25 C, or a stored series.
        parameters : mapping, optional
            size_cation and radius_cation (angstrom), conductivity_cation (S cm2/mol), and the
            same for the anion.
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
            A row for each stored or computed value: method, origin (a source, or "computed"),
            a, a_uncertainty, a_min and a_max (angstrom), and note.
            Summary: electrolyte; a_lowest, a_highest and a_mean (angstrom), in which each method
            counts once; not_computed, the methods that lack data.

        Raises
        ------
        InputError
            No method has data for the salt.
        NotFoundError
            The salt is unknown, or `data` has no gamma or diffusion coefficient for it.

        Examples
        --------
        >>> rows = db.approach("NaCl").to_frame().set_index("method")
        >>> round(float(rows.loc["radius_sum", "a"]), 2)
        2.76
        """
        from ionsdb.formats.tables.table import Layout
        from ionsdb.queries.ions import approach

        layout = Layout(sheet=sheet, encoding=encoding, decimal=decimal, columns=columns, rows=rows)
        return self._run(approach.approach, salt, data=data, layout=layout, parameters=parameters)

    def diffusion(
        self,
        salt: str,
        molarity: ArrayLike,
        *,
        parameter_set: str | None = None,
        parameters: Mapping[str, float] | None = None,
    ) -> Result:
        """The mutual diffusion coefficient (m2/s) in water at 25 C, by Onsager and Fuoss.

        Parameters
        ----------
        salt : str
            The salt, such as "LiCl".
        molarity : float or array
            In mol/L, or as text with a unit.
        parameter_set : str, optional
            A set that was saved by a diffusion `fit`, from which the size a is taken.
        parameters : mapping, optional
            a (angstrom), conductivity_cation and conductivity_anion (S cm2/mol).

        Returns
        -------
        Result
            A row a molarity: molarity (mol/L); diffusion_coefficient, nernst_hartley, first_order
            and second_order (m2/s); thermodynamic_factor; in_range (at most 0.1 mol/L).
            Summary: electrolyte, a (angstrom).

        Raises
        ------
        NotFoundError
            A conductivity or the size is neither stored nor given.
        InputError
            A molarity is negative, or a parameter is not above zero.

        Examples
        --------
        >>> result = db.diffusion("LiCl", [0, 0.01], parameters={"a": 4.2})
        >>> (result["diffusion_coefficient"] * 1e9).round(2)
        array([1.37, 1.31])
        """
        from ionsdb.queries.ions import diffusion

        return self._run(
            diffusion.diffusion, salt, molarity, parameter_set=parameter_set, parameters=parameters
        )

    def standard(
        self,
        species: str | Sequence[str],
        temperature: ArrayLike = 298.15,
        pressure: ArrayLike | None = None,
    ) -> Result:
        """The standard properties of a solute, mineral or gas, from 0 to 350 C and to 1,000 bar.

        Parameters
        ----------
        species : str or sequence of str
            Such as "Na+", "acetic acid", "calcite" or "O2(g)". With no phase, an element is in
            its reference state, a compound of a metal is solid, and any other is dissolved.
            A strong electrolyte such as HCl(aq) is the sum of its ions.
        temperature : float or array
            In K.
        pressure : float or array, optional
            In bar; it broadcasts with the temperature. By default 1 bar; with water or a solute,
            that of saturation where this is higher.

        Returns
        -------
        Result
            A row for each species and state: species, temperature (K), pressure (bar), gibbs and
            enthalpy (kJ/mol, of formation from the elements at 25 C), entropy and heat_capacity
            (J/(mol K)), volume (cm3/mol) and in_range. Those of H+ are zero.
            Summary: name, the species in words; and the temperature, pressure and in_range,
            where all rows share them.

        Raises
        ------
        NotFoundError
            No standard state is stored for the species.
        InputError
            The water would be steam, or the name can mean several species.

        Examples
        --------
        >>> print(db.standard("Na+", [298.15, 523.15])["gibbs"].round(1))
        [-261.9 -278.2]
        """
        from ionsdb.queries.ions import standard

        return self._run(standard.standard, species, temperature, pressure)

    def reaction(
        self,
        reaction: str,
        temperature: ArrayLike | None = None,
        pressure: ArrayLike | None = None,
        *,
        parameter_set: str | None = None,
        parameters: Mapping[str, float] | None = None,
    ) -> Result:
        """The standard changes and log K of a reaction, and the potential of a half-reaction.

        Parameters
        ----------
        reaction : str
            A balanced reaction, such as "calcite = Ca+2 + CO3-2" or "Cu+2 + 2e- = Cu(s)".
            A strong electrolyte such as HCl(aq) is its ions; HCl(pair) is the neutral solute.
        temperature : float or array, optional
            In K. By default 298.15.
        pressure : float or array, optional
            In bar; it broadcasts with the temperature. By default 1 bar; with water or a solute,
            that of saturation where this is higher.
        parameter_set : {"formation", "obigt"}, optional
            By default the first that has every species: formation, which is for 25 C, or obigt.
            With a temperature or a pressure, obigt comes first.
        parameters : mapping, optional
            Your own formation values at 25 C: enthalpy[X] and gibbs[X] (kJ/mol), and entropy[X]
            (J/(mol K)), for a species X of the reaction.

        Returns
        -------
        Result
            A row a species: species, number (negative for a reactant), formation_enthalpy and
            formation_gibbs (kJ/mol), standard_entropy (J/(mol K)).
            Summary: reaction, temperature (K), enthalpy and gibbs (kJ/mol), entropy (J/(mol K)),
            log_k, and in_range, which is false too where the stored constants contradict log K.
            obigt adds pressure (bar), heat_capacity (J/(mol K)) and volume (cm3/mol).
            With e-: potential (V, of the reduction, against the hydrogen electrode at that
            temperature) and temperature_coefficient (mV/K). For a whole reaction of two redox
            couples: electrons, and cell_potential (V).
            For arrays, these numbers are columns instead, with a row a state.

        Raises
        ------
        InputError
            The reaction is not balanced, or the water would be steam.
        NotFoundError
            No one set has every species.
        UsageError
            A name in `parameters` does not belong to the reaction, or they are not for 25 C.

        Examples
        --------
        >>> round(db.reaction("H2O(l) = H+ + OH-")["log_k"], 1)
        -14.0
        >>> round(db.reaction("AgCl(s) + e- = Ag(s) + Cl-", 333.15)["potential"], 3)
        0.197
        """
        from ionsdb.queries.ions import reaction as query

        return self._run(
            query.reaction,
            reaction,
            temperature,
            pressure,
            parameter_set=parameter_set,
            parameters=parameters,
        )
