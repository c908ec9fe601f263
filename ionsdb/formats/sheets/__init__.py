"""Read a laboratory's sheet of water analyses, a sample a row."""
