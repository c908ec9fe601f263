"""Read stored data into objects: sets, reaction networks, solvents and solubility curves."""
