"""The one resolver: which model, parameters and constants describe a system.

A command builds a `System` (system.py), calls `describe` (describe.py) and computes with the
`Description` that it gets (description.py). The subpackages hold the rules of the choice, and no
command imports them.
"""
