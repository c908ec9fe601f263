"""Read and write references: BibTeX, RIS and the TeX inside them."""
