"""A curated thermodynamic database of ions in solution.

Numbers go in and come out in kelvin, mol/kg, mol/L, angstrom and kJ/mol.
"""

from ionsdb.database import Database, connect
from ionsdb.errors import (
    ConvergenceError,
    FileError,
    InputError,
    IonsDBError,
    NotFoundError,
    RangeError,
    StoreError,
    UsageError,
)
from ionsdb.release import VERSION
from ionsdb.result import Result

__version__ = VERSION
__all__ = [
    "ConvergenceError",
    "Database",
    "FileError",
    "InputError",
    "IonsDBError",
    "NotFoundError",
    "RangeError",
    "Result",
    "StoreError",
    "UsageError",
    "connect",
]
