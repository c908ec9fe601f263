"""The commands about equilibrium constants: `logk`, `pka` and `electrode`."""
