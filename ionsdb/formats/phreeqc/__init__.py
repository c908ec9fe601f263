"""Read and write PHREEQC databases."""
