"""Speciation, solubility, titration, buffers and dissolved oxygen."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from numpy.typing import ArrayLike

from ionsdb.arguments import Composition
from ionsdb.chem.constants import T_REFERENCE
from ionsdb.database.base import Connection
from ionsdb.result import Result


class Equilibria(Connection):
    def speciate(
        self,
        composition: Composition | None = None,
        ph: ArrayLike | None = None,
        *,
        alkalinity: ArrayLike | None = None,
        salinity: ArrayLike | None = None,
        solids: Sequence[str] = (),
        gases: Mapping[str, float] | None = None,
        temperature: ArrayLike = T_REFERENCE,
        model: str | None = None,
        parameter_set: str | None = None,
        parameters: Mapping[str, float] | None = None,
    ) -> Result:
        """The species that a solution holds at equilibrium.

        Arrays broadcast, and then each species has a row for each point.

        Parameters
        ----------
        composition : mapping, optional
            The total of each salt, ion, neutral species or reagent, such as "Tris-HCl", in
            mol/kg or with a unit, as in "150mM". A mineral, named as "Calcite" or "CaCO3(s)",
            dissolves as far as it can. Without it, the solution is pure water.
        ph : float or array, optional
            A fixed pH. Without it, the pH follows from the balance of charge.
        alkalinity : float or array, optional
            In eq/kg, or with a unit, as in "2.4meq/kg" or "120 mg/L as CaCO3". With `ph` it fixes
            the total carbon. Without, it fixes the pH, in place of the balance of charge.
        salinity : float or array, optional
            The practical salinity of seawater, to which the composition is added.
        solids : sequence of str
            Minerals that may precipitate, by name or formula; "all" for every one.
        gases : mapping, optional
            The partial pressure in atm at which each gas is held, as in {"CO2(g)": 4e-4}.
        temperature : float or array
            In K.
        model : str, optional
            The activity model. By default, the one that the set was made for.
        parameter_set : str, optional
            The set of constants. By default usgs-pitzer for a brine of which it has all that
            is named, and otherwise dilute+wateq4f+minteq.
        parameters : mapping, optional
            Pitzer's terms and constants to try over those of the set, named as in `fit`:
            {"theta": -0.012, "log_k[Halite]": 1.58}.

        Returns
        -------
        Result
            Columns: species, molality (mol/kg), gamma, activity, fraction (its largest share
            of a component) and in_range; with arrays also the inputs that vary, pH and
            ionic_strength. Summary: ph_scale and temperature (K); for one point also pH,
            ionic_strength and charge_imbalance (mol/kg), water_activity, solids (mol/kg),
            saturation_index and, where no phase takes part, gamma_stoichiometric[SALT]. A solution
            with carbon also has alkalinity (eq/kg) and total_carbon (mol/kg). A saved fit adds
            the _uncertainty of molality, gamma, pH and saturation_index, from its covariance.

        Raises
        ------
        NotFoundError
            If the set lacks a species or phase, or has no constants.
        InputError
            If a number is impossible, or a phase is ambiguous or cannot form.
        ConvergenceError
            If no equilibrium is found.
        RangeError
            Outside a validity range, on a strict connection.

        Examples
        --------
        >>> vinegar = db.speciate({"CH3COOH": 0.1})
        >>> round(vinegar["pH"], 2)
        2.88
        """
        from ionsdb.queries.choice import system
        from ionsdb.queries.equilibria import speciation

        phases = system.OtherPhases(solids, gases)
        wishes = system.Wishes(model, parameter_set, parameters=parameters)
        return self._run(
            speciation.speciate, composition, ph, temperature, phases, wishes, alkalinity, salinity
        )

    def solubility(
        self,
        mineral: str,
        composition: Composition | None = None,
        *,
        ph: ArrayLike | None = None,
        solids: Sequence[str] = (),
        gases: Mapping[str, float] | None = None,
        temperature: ArrayLike = T_REFERENCE,
        model: str | None = None,
        parameter_set: str | None = None,
        parameters: Mapping[str, float] | None = None,
    ) -> Result:
        """How much of a compound or a mineral dissolves in water or in a brine. Arrays broadcast.

        A compound in pure water, with no other option than the temperature, has its measured
        solubility. All else is solved as an equilibrium, and checked against that.

        Parameters
        ----------
        mineral : str
            A compound by formula, hydrate or name ("KNO3", "CuSO4.5H2O", "sodium acetate"), or a
            mineral such as "Gypsum".
        composition : mapping, optional
            What the water holds beforehand, in mol/kg or with a unit.
        ph : float or array, optional
            A fixed pH. Without it, the pH follows from the balance of charge.
        solids : sequence of str
            Minerals that may precipitate, by name or formula; "all" for every one.
        gases : mapping, optional
            The partial pressure in atm at which each gas is held, as in {"CO2(g)": 4e-4}.
        temperature : float or array
            In K.
        model : str, optional
            The activity model. By default, the one that the set was made for.
        parameter_set : str, optional
            The set of constants. By default usgs-pitzer for a brine of which it has all that
            is named, and otherwise dilute+wateq4f+minteq.
        parameters : mapping, optional
            Pitzer's terms and constants to try over those of the set, named as in `fit`:
            {"theta": -0.012, "log_k[Halite]": 1.58}.

        Returns
        -------
        Result
            Columns: mineral, the inputs that vary, solubility (mol/kg; negative where the
            brine deposits the mineral), g_per_100g (of water) and mass_percent, all without water
            of hydration; hydrate_g_per_100g if a hydrate is named; pH, ionic_strength (mol/kg)
            and water_activity, where an equilibrium gives them; and in_range. A saved fit adds
            solubility_uncertainty (mol/kg), from its covariance.
            Summary: reaction, ph_scale and, if it is one number, temperature (K).

        Raises
        ------
        NotFoundError
            If the set lacks a species or phase, or has no constants.
        InputError
            If a number is impossible, or a phase is ambiguous or cannot form.
        ConvergenceError
            If no equilibrium is found.
        RangeError
            Outside a validity range, on a strict connection.

        Examples
        --------
        >>> db.solubility("Halite")["solubility"].round(2)
        array([6.13])
        >>> db.solubility("KNO3", temperature=[273.15, 298.15])["g_per_100g"].round()
        array([14., 38.])
        """
        from ionsdb.queries.choice import system
        from ionsdb.queries.equilibria import solubility

        phases = system.OtherPhases(solids, gases)
        wishes = system.Wishes(model, parameter_set, parameters=parameters)
        return self._run(
            solubility.solubility, mineral, composition, ph, temperature, phases, wishes
        )

    def titrate(
        self,
        composition: Composition,
        titrant: Composition,
        volume: float,
        added: ArrayLike | None = None,
        *,
        solids: Sequence[str] = (),
        temperature: float = T_REFERENCE,
        model: str | None = None,
        parameter_set: str | None = None,
    ) -> Result:
        """The pH, pM or pX and the species as a titrant goes into a solution.

        Parameters
        ----------
        composition : mapping
            The sample: one amount for each solute, in mol/kg or with a unit, as in "0.1M".
        titrant : mapping
            The titrant, likewise.
        volume : float
            In mL: of the sample if it is given per litre or by mass, and else of its water.
        added : float or array, optional
            Of the titrant, likewise. By default the curve runs past the last
            equivalence point.
        solids : sequence of str
            Minerals that may precipitate, by name or formula; "all" for every one.
        temperature : float
            In K.
        model : str, optional
            The activity model. By default, the one that the set was made for.
        parameter_set : str, optional
            The set of constants. By default usgs-pitzer for a brine of which it has all that
            is named, and otherwise dilute+wateq4f+minteq.

        Returns
        -------
        Result
            Columns: volume (mL), pH, ionic_strength, molality[SPECIES] of the main species and
            amount[SOLID] (all mol/kg), and in_range. For complexation and precipitation also
            pCa, pAg, pCl and so on, of the ions that react. Summary: equivalence_volumes (mL),
            where the pH or a pM jumps; equivalence_ph, equivalence_pCa and so on; ph_scale and
            temperature (K).

        Raises
        ------
        NotFoundError
            If the set lacks a species or phase, or has no constants.
        InputError
            If a number is impossible, or a phase is ambiguous or cannot form.
        ConvergenceError
            If no equilibrium is found.
        RangeError
            Outside a validity range, on a strict connection.

        Examples
        --------
        >>> curve = db.titrate({"H3PO4": 0.1}, {"NaOH": 0.2}, volume=20)
        >>> [round(volume, 1) for volume in curve["equivalence_volumes"]]
        [10.0, 20.0]
        """
        from ionsdb.queries.choice import system
        from ionsdb.queries.equilibria import titration

        procedure = titration.Procedure(composition, titrant, volume, added)
        phases, wishes = system.OtherPhases(solids), system.Wishes(model, parameter_set)
        return self._run(titration.titrate, procedure, temperature, phases, wishes)

    def buffer(
        self,
        acid: str,
        ph: float,
        concentration: float | str,
        temperature: float = T_REFERENCE,
        ionic_strength: float | str | None = None,
        *,
        salt: str | None = None,
        volume: float = 1000.0,
        model: str | None = None,
        parameter_set: str | None = None,
    ) -> Result:
        """The recipe of a buffer, with its capacity and its drift with temperature.

        Parameters
        ----------
        acid : str
            A reagent, such as "Tris", "HEPES" or "KH2PO4", which HCl or a hydroxide brings to
            the pH; or an anion, such as "phosphate", of which two forms are mixed.
        ph : float
            The pH at `temperature`.
        concentration : float or str
            Of all forms of the buffer together, in mol/kg or with a unit, as in "50mM".
        temperature : float
            In K.
        ionic_strength : float or str, optional
            In mol/kg or with a unit. Salt is added to reach it.
        salt : str, optional
            The salt for that. By default NaCl, or KCl for a potassium buffer.
        volume : float
            How much to make: mL of solution for a concentration per litre, else g of water.
        model : str, optional
            The activity model. By default, the one that the set was made for.
        parameter_set : str, optional
            The set of constants. By default, the one that `speciate` takes for the recipe.

        Returns
        -------
        Result
            Columns: reagent, moles (mol), grams (g), molar_mass (g/mol), molality (mol/kg) and
            in_range. Summary: made_with, pH, ph_scale, temperature (K), ionic_strength (mol/kg),
            buffer_capacity (mol/kg of strong base for one pH unit), dph_dt (1/K) and ph_at_25_c.

        Raises
        ------
        NotFoundError
            If the acid is unknown.
        InputError
            If it cannot buffer, or alone exceeds the ionic strength.
        ConvergenceError
            If no recipe is found.
        RangeError
            Outside a validity range, on a strict connection.

        Examples
        --------
        >>> recipe = db.buffer("Tris", 8.0, "50mM")
        >>> recipe["grams"].round(1), round(recipe["dph_dt"], 3)
        (array([6.1, 1.1]), -0.028)
        """
        from ionsdb.queries.choice import system
        from ionsdb.queries.equilibria import buffer

        wanted = buffer.Wanted(acid, ph, concentration, ionic_strength, salt, volume)
        wishes = system.Wishes(model, parameter_set)
        return self._run(buffer.buffer, wanted, temperature, wishes)

    def oxygen(
        self,
        temperature: ArrayLike = T_REFERENCE,
        salinity: ArrayLike | None = None,
        *,
        composition: Composition | None = None,
        scale: str = "molal",
        pressure: ArrayLike = 1.0,
        unit: str = "umol/kg",
    ) -> Result:
        """Dissolved oxygen at equilibrium with moist air. Arrays broadcast.

        Parameters
        ----------
        temperature : float or array
            In K.
        salinity : float or array, optional
            The practical salinity of seawater.
        composition : mapping, optional
            Salts or ions with their amounts, in place of a salinity.
        scale : str
            That of the composition: "molal" (mol/kg) or "molar" (mol/L).
        pressure : float or array
            The total pressure of the air, in atm.
        unit : str
            umol/kg, mg/kg, umol/L, mmol/L, mg/L or mL/L, each per kg or litre of solution.

        Returns
        -------
        Result
            Columns: temperature (K), pressure (atm), salinity or else molality[SOLUTE] (mol/kg)
            or molarity[SOLUTE] (mol/L), solubility (in `unit`), mg_per_litre and in_range.

        Raises
        ------
        NotFoundError
            If an ion has no salting-out parameter.
        InputError
            If the water boils, or both a salinity and a composition are given.
        RangeError
            Outside a validity range, on a strict connection.

        Examples
        --------
        >>> db.oxygen(283.15, salinity=35)["solubility"].round(1).item()
        274.6
        """
        from ionsdb.queries.equilibria import oxygen

        water = oxygen.AeratedWater(salinity, composition, scale)
        return self._run(oxygen.oxygen, water, temperature, pressure, unit)
