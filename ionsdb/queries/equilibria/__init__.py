"""The commands that solve an equilibrium: speciate, solubility, titrate, buffer and oxygen."""
