"""Look up what is stored."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ionsdb.database.base import Connection
from ionsdb.result import Result


class Lookup(Connection):
    """The methods that show what is stored."""

    def ion(
        self, name: str | Sequence[str], property: str | None = None, all: bool = False
    ) -> Result:
        """Show the values of an ion, a salt or a solvent, or of several side by side.

        Parameters
        ----------
        name : str or sequence of str
            A species ("Ca+2", "sulfate"), a salt ("NaCl") or a solvent ("water"); or several.
        property : str, optional
            Only this property, such as "radius_ionic". `properties` lists them.
        all : bool
            Whether each default is followed by its alternative, suspect and superseded values.

        Returns
        -------
        Result
            A row a value: species, property, value, unit, uncertainty, status, source and
            locator; value_min and value_max of an interval; and the conditions variant,
            coordination, spin, medium, solvent and temperature (K). Numbers are in the row's
            unit. Water and 25 C are left empty. `all` adds id, printed, method, via and note,
            and shows every stored temperature. molar_mass, diffusion_coefficient, mobility and
            stokes_radius have the status "derived", as have a salt's solubility, gamma,
            osmotic_coefficient and measured_to (its last measurement). These, and the values of
            a standard state, have no id. Several names without `all` give a row a property:
            property, conditions, a column for each name, unit and source.

        Raises
        ------
        NotFoundError
            The name or the property is unknown, or no value of that property is stored.

        Examples
        --------
        >>> radius = db.ion("Na+", "radius_ionic")
        >>> print(radius["value"][0], radius["unit"][0], radius["source"][0])
        1.02 angstrom marcus1991
        """
        from ionsdb.queries.library import values

        return self._run(values.ion, name, property, all)

    def find(
        self,
        *,
        charge: int | None = None,
        element: str | None = None,
        property: str | None = None,
        minimum: float | None = None,
        maximum: float | None = None,
        source: str | None = None,
        all: bool = False,
    ) -> Result:
        """Search the values by species, by property and range, or by source.

        A value must pass every filter that is given.

        Parameters
        ----------
        charge : int, optional
            The charge number of the species.
        element : str, optional
            The symbol or name of an element that the species holds.
        property : str, optional
            The property, such as "radius_ionic".
        minimum, maximum : float, optional
            Inclusive bounds, in the stored unit of `property`. An interval passes if it
            reaches into them.
        source : str, optional
            A source key. Its values are shown even where another source has the default.
        all : bool
            Whether alternative, suspect and superseded values are shown as well.

        Returns
        -------
        Result
            A row a value, with the columns of `ion`.

        Raises
        ------
        UsageError
            A bound is given without a property.
        NotFoundError
            The element, the property or the source is unknown.

        Examples
        --------
        >>> small = db.find(charge=3, property="radius_ionic", maximum=0.3)
        >>> print(*small["species"])
        B+3 N+3
        """
        from ionsdb.queries.library import values

        return self._run(
            values.find,
            charge=charge,
            element=element,
            property=property,
            minimum=minimum,
            maximum=maximum,
            source=source,
            all=all,
        )

    def sources(self, text: str | None = None) -> Result:
        """List the publications that the data come from.

        Parameters
        ----------
        text : str, optional
            Only the sources whose key, citation or DOI holds this, in any case.

        Returns
        -------
        Result
            A row a source: key, citation, doi, and rows (how many stored numbers it gives).

        Examples
        --------
        >>> print(*db.sources("solvation of ions. Part 5")["key"])
        marcus1991
        """
        from ionsdb.queries.library import listings

        return self._run(listings.sources, text)

    def sets(self, name: str | None = None, *, species: Sequence[str] = ()) -> Result:
        """List the parameter sets, or the parameters and constants in them.

        Parameters
        ----------
        name : str, optional
            A set, or an overlay such as "mine+usgs-pitzer", whose rows are wanted.
        species : sequence of str
            Species or salts. One species selects the rows that have it. Several select the rows
            that have them all, and the parameters that have no others.

        Returns
        -------
        Result
            Without arguments, a row a set: name, model, rows, source and description.
            Otherwise a row a number: name, value, unit, uncertainty, set, solvent, temperature
            (K), status, source, locator and id. Parameters add model, m_max (mol/kg), t_min and
            t_max (K) and t_coefficients. Constants add enthalpy (kJ/mol), medium,
            ionic_strength (mol/kg, or mol/L on the molar scale), scale and analytic.

        Raises
        ------
        NotFoundError
            The set or a species is unknown.

        Examples
        --------
        >>> rows = db.sets("usgs-pitzer", species=["NaCl"])
        >>> print(rows["name"][0], rows["value"][0], rows["unit"][0])
        beta0(Na+, Cl-) 0.07534 kg/mol
        """
        from ionsdb.queries.library import listings

        return self._run(listings.sets, name, species=species)

    def properties(self) -> Result:
        """List the properties that can be stored.

        Returns
        -------
        Result
            A row a property: property, unit (the one it is stored in), values (how many are
            stored), description, and subject (what it is a property of).

        Examples
        --------
        >>> units = db.properties().to_frame().set_index("property")["unit"]
        >>> print(units["hydration_gibbs"])
        kJ/mol
        """
        from ionsdb.queries.library import listings

        return self._run(listings.properties)

    def series(self, name: str | None = None) -> Result:
        """List the measured series, or their points.

        Parameters
        ----------
        name : str, optional
            A series ("crc2016:NaCl"), or a solute or solid for every point that names it.

        Returns
        -------
        Result
            Without `name`, a row for each quantity of a series: series, quantity, points,
            solvent, up_to (the highest total concentration), scale, t_min, t_max, phases and
            references. Otherwise a row a point: series, quantity, concentration, scale, value,
            uncertainty, unit, temperature (K), solvent, status, source and id. Mixtures add
            `concentration[SOLUTE]`, and the electrolyte that a gamma or a solubility is of. Phase,
            reference, pressure (bar) and diluted_to are there if a point has them. Concentrations
            are in mol/kg on the molal scale and in mol/L on the molar one.

        Raises
        ------
        NotFoundError
            No series has that name or is of that salt.

        Examples
        --------
        >>> points = db.series("crc2016:NaCl")
        >>> print(points["quantity"][0], points["concentration"][0], points["value"][0])
        gamma 0.1 0.778
        """
        from ionsdb.queries.library import listings

        return self._run(listings.series, name)

    def sql(self, query: str, parameters: Sequence[Any] = ()) -> Result:
        """Run one SELECT on the database. It cannot write.

        Parameters
        ----------
        query : str
            The statement, in SQLite's dialect. db/schema.sql shows the tables and views.
        parameters : sequence
            The values for its ? marks.

        Returns
        -------
        Result
            The columns of the query, without units. A repeated name gets ":1", ":2" and so on.

        Raises
        ------
        InputError
            The statement is faulty, would write, runs for more than 10 s, or gives more than
            a million rows or 200 MB.

        Examples
        --------
        >>> print(db.sql("SELECT charge FROM species WHERE name = ?", ["SO4-2"])["charge"][0])
        -2
        """
        from ionsdb.queries.library import listings

        return self._run(listings.sql, query, parameters)

    def cache(self, clear: bool = False) -> Result:
        """List the cached results, newest first.

        Parameters
        ----------
        clear : bool
            Whether to delete them all first.

        Returns
        -------
        Result
            A row an entry: command, subject, model, inputs (how many stored rows it came from),
            time (UTC) and bytes. The summary has entries, total_bytes and database (the path),
            and after `clear` also cleared (how many were deleted).

        Raises
        ------
        StoreError
            `clear` is asked of a read-only database.

        Examples
        --------
        >>> result = db.activity("NaCl", 0.1)
        >>> print(*db.cache()["command"])
        activity
        >>> db.cache(clear=True)["cleared"]
        1
        """
        from ionsdb.queries.library import listings

        return self._run(listings.cache, clear)
