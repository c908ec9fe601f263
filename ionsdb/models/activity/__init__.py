"""Activity models: the equations of gamma and phi, with their limits and error bars."""
