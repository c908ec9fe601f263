"""Solve the equilibrium of a described system, and judge how far the result holds."""
