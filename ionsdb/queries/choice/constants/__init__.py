"""Choose the species and the equilibrium constants of a system or a reaction."""
