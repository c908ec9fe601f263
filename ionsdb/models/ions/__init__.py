"""Properties of single ions: size, hydration, mobility and standard state."""
