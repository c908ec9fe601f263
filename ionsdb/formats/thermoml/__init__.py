"""Read measurements of salts in water from ThermoML records."""
