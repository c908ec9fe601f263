"""The commands `analyze` (with the files analysis_*) and `solution` (with the others)."""
