"""Load measured series, and estimate model parameters from them."""
