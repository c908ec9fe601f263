"""Estimate the parameters of a model from measured points, for the commands that need it."""
