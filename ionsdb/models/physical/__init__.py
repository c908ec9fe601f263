"""Physical properties of solutions: density, viscosity, conductivity and phase changes."""
