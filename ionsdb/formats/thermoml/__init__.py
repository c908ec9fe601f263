"""Read activity and osmotic coefficients from ThermoML records."""
