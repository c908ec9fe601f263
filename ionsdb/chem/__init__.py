"""Chemical notation, units and constants. Lists of substances belong in seeds/, not here."""
