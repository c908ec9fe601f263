"""The commands that fit a model to a measured series: `fit` and `emf`."""
