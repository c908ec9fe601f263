"""Chemical equilibria: the solver, and log K against temperature and ionic medium."""
