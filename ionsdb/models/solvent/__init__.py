"""Properties of pure water, and the Debye-Hückel constants of any solvent."""
