"""The one resolver: which model, parameters and constants describe a system."""
