"""A saved solution or checkpoint."""

import json
import threading
import weakref
from ctypes import c_char_p, c_void_p
from functools import partial
from typing import Any

from numpy.typing import ArrayLike

from ._axes import read_axes
from ._errors import BadInput
from ._library import Array, FilePath, c, evaluate, result_of, to_c

_hdf5 = threading.RLock()  # the library calls HDF5, which takes one thread at a time


def _free(handle: int) -> None:
    with _hdf5:
        c.solution_free(handle)


class Solution:
    """What `ftct.open` gives. Call it on N x dim points for the values there."""

    def __init__(self, path: FilePath) -> None:
        with _hdf5:
            handle: int = result_of(c.solution_open, c_void_p, to_c(path))
        self._open_handle = handle
        self._free = weakref.finalize(self, _free, handle)
        self.dim: int = c.solution_dim(handle)
        self.fields: int = c.solution_fields(handle)
        self.time: float = c.solution_time(handle)
        self.axes = read_axes(c.solution_axis, handle, self.dim)
        self.levels = tuple(int(c.solution_level(handle, axis)) for axis in range(self.dim))

    @property
    def _handle(self) -> int:
        if not self._free.alive:
            raise BadInput("the solution is closed; open its file again")
        return self._open_handle

    @property
    def report(self) -> dict[str, Any]:
        """All that the file says about itself, as `ftct eval --json` gives it."""
        with _hdf5:
            return dict(json.loads(result_of(c.solution_report, c_char_p, self._handle)))

    def __call__(self, points: ArrayLike) -> Array:
        """Every call reads the grids afresh, so pass many points at once."""
        with _hdf5:
            return evaluate(partial(c.solution_evaluate, self._handle), points, self.dim,
                            self.fields)

    def close(self) -> None:
        self._free()

    def __enter__(self) -> "Solution":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def open(path: FilePath) -> Solution:
    """Opens a solution or a checkpoint, and checks that it is whole."""
    return Solution(path)
