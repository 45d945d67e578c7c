"""Rarefy solves rarefied gas flows with DSMC, accelerated by DIG.

import rarefy
result = rarefy.run("case.toml", set={"freestream.mach": 5})
result.summary["drag_coefficient"], result.fields["density"]
"""

from . import _native
from ._errors import InputError, RunError, RunWarning
from ._results import Result, Sweep, load, load_sweep
from ._runs import run, sweep
from ._session import Step
from ._tables import Grid, Table

__version__: str = _native.VERSION
__all__ = [
    "Grid",
    "InputError",
    "Result",
    "RunError",
    "RunWarning",
    "Step",
    "Sweep",
    "Table",
    "load",
    "load_sweep",
    "run",
    "sweep",
]
