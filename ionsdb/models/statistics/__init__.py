"""Fitting and judging: least squares, outliers and the choice of terms."""
