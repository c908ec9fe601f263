"""What a user's word means: one lookup for ions, salts, solids, reagents and acids."""
