"""Time-dependent PDEs by the fault-tolerant sparse grid combination technique.

`open` reads a saved solution, `Scheme` lists component grids, and `Run` takes a `Solver` through
time. The work is done by libftct, which this package loads.
"""

from ._axes import Axis
from ._errors import BadInput, Error, GridFailed, NoMemory, SolverError, Stopped, WriteError
from ._grid import Grid
from ._job import rank, ranks
from ._library import Array, c as _c
from ._options import Options
from ._run import Run, run
from ._scheme import Recovery, Scheme
from ._solution import FullGrid, Solution, open
from ._solver import Solver

__version__: str = _c.version().decode()

__all__ = [
    "Array", "Axis", "BadInput", "Error", "FullGrid", "Grid", "GridFailed", "NoMemory", "Options",
    "Recovery", "Run", "Scheme", "Solution", "Solver", "SolverError", "Stopped", "WriteError",
    "open", "rank", "ranks", "run",
]
