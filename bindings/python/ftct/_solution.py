"""A saved solution or checkpoint, and its slices, integrals and derivatives."""

import copy
import json
import math
import os
import threading
import weakref
from collections.abc import Sequence
from ctypes import byref, c_char_p, c_size_t, c_void_p
from typing import TYPE_CHECKING, Any, NamedTuple, Optional, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._axes import INTEGRAL, Axis, axis_name, differentiated, integrated, numbers_of, read_axes
from ._errors import BadInput
from ._library import Array, FilePath, c, evaluate, result_of, to_c

if TYPE_CHECKING:
    import xarray

Level = Union[int, Sequence[int], None]

_FINEST_LEVEL = 1000
_hdf5 = threading.RLock()  # the library calls HDF5, which takes one thread at a time


class FullGrid(NamedTuple):
    """`values` is indexed by the axes of `coordinates`, in their order, and then by the field."""

    coordinates: dict[str, Array]
    values: Array


def _free(handle: int) -> None:
    with _hdf5:
        c.solution_free(handle)


class _File:
    """Stays open while any solution that was derived from it is alive."""

    def __init__(self, path: FilePath) -> None:
        with _hdf5:
            self._handle: int = result_of(c.solution_open, c_void_p, to_c(path))
        self.close = weakref.finalize(self, _free, self._handle)

    @property
    def handle(self) -> int:
        if not self.close.alive:
            raise BadInput("the solution is closed; open its file again")
        return self._handle


class Solution:
    """A function of the axes in `names`. Call it on N x dim points for the values there.

    `slice`, `integrate` and `derivative` give other such functions, and compute nothing yet.
    """

    def __init__(self, path: FilePath, order: Optional[int] = None) -> None:
        self._file = _File(path)
        handle = self._file.handle
        dim = c.solution_dim(handle)
        self.fields: int = c.solution_fields(handle)
        self.time: float = c.solution_time(handle)
        self._axes = read_axes(c.solution_axis, c.solution_boundary, handle, dim)
        self._order = order or 0
        self._operations: NDArray[np.intc] = np.zeros(dim, np.intc)
        self._held: dict[int, float] = {}
        self._select()

    def _select(self) -> int:
        """The file's handle, set to give this function."""
        c.solution_set_quantity(self._file.handle, self._operations, self._order)
        return self._file.handle

    @property
    def _varying(self) -> list[int]:
        return [axis for axis, operation in enumerate(self._operations)
                if operation != INTEGRAL and axis not in self._held]

    @property
    def dim(self) -> int:
        return len(self._varying)

    @property
    def names(self) -> tuple[str, ...]:
        """Of the axes that are left, such as ("x1", "x3")."""
        return tuple(map(axis_name, self._varying))

    @property
    def axes(self) -> tuple[Axis, ...]:
        return tuple(self._axes[axis] for axis in self._varying)

    @property
    def levels(self) -> tuple[int, ...]:
        """The finest level of any grid along each axis."""
        return tuple(c.solution_level(self._file.handle, axis) for axis in self._varying)

    @property
    def report(self) -> dict[str, Any]:
        """All that the file says about itself, as `ftct eval --json` gives it."""
        with _hdf5:
            return dict(json.loads(result_of(c.solution_report, c_char_p, self._file.handle)))

    def __repr__(self) -> str:
        return f"<ftct.Solution of ({', '.join(self.names)}) at time {self.time:g}>"

    def slice(self, **positions: float) -> "Solution":
        """Holds some axes, as in `u.slice(x3=0.5)`."""
        derived = copy.copy(self)
        axes = numbers_of(positions, self._varying)
        derived._held = {**self._held, **dict(zip(axes, map(float, positions.values())))}
        return derived

    def integrate(self, *names: str) -> "Solution":
        """Integrates over some axes, as in `u.integrate("x3", "x4")`."""
        derived = copy.copy(self)
        derived._operations = integrated(self._operations, numbers_of(names, self._varying))
        return derived

    def integral(self) -> Array:
        """The integral over all axes: a number, or one for each field."""
        return self.integrate(*self.names)(())

    def derivative(self, *names: str) -> "Solution":
        """Differentiates along each axis named, as in `u.derivative("x1", "x1")`."""
        derived = copy.copy(self)
        derived._operations = differentiated(self._operations, numbers_of(names, self._varying))
        return derived

    def __call__(self, points: ArrayLike) -> Array:
        """Every call reads the grids afresh, so pass many points at once."""
        def evaluate_slice(count: int, points: Array, values: Array) -> None:
            points = points.reshape(count, self.dim)
            for column, axis in enumerate(sorted([*self._varying, *self._held])):
                if axis in self._held:
                    points = np.insert(points, column, self._held[axis], axis=1)
            with _hdf5:
                c.solution_evaluate(self._select(), count, np.ascontiguousarray(points), values)

        return evaluate(evaluate_slice, points, self.dim, self.fields)

    def _mesh(self, level: Level) -> tuple[NDArray[np.intc], Array]:
        """The library's description of a full grid: levels, and positions where those are -1."""
        given = np.asarray(_FINEST_LEVEL if level is None else level)
        if given.dtype.kind not in "iu" or given.shape not in ((), (self.dim,)) or (
                np.any(given < 0) or np.any(given > _FINEST_LEVEL)):
            raise BadInput(f"{level} is no level here; give one from 0, or {self.dim} of them")
        levels, position = np.full(len(self._axes), -1, np.intc), np.zeros(len(self._axes))
        levels[self._varying] = given
        position[list(self._held)] = list(self._held.values())
        return levels, position

    def _coordinates(self, axis: int, level: int) -> Array:
        count = c_size_t()
        c.solution_grid_axis(self._file.handle, axis, level, byref(count), None)
        x = np.empty(count.value)
        c.solution_grid_axis(self._file.handle, axis, level, byref(count), x.ctypes.data)
        return x

    def grid(self, level: Level = None) -> FullGrid:
        """The values on 2^level + 1 points of each axis, by default those of its finest grid."""
        levels, position = self._mesh(level)
        coordinates = {axis_name(axis): self._coordinates(axis, int(levels[axis]))
                       for axis in self._varying}
        shape = [len(x) for x in coordinates.values()] + [self.fields] * (self.fields > 1)
        if 8 * math.prod(shape) > os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"):
            raise BadInput(f"a full grid of shape {tuple(shape)} does not fit in memory; use a "
                           "lower level, or a slice")
        values = np.empty(shape[::-1])
        with _hdf5:
            c.solution_evaluate_grid(self._select(), levels, position, values)
        return FullGrid(coordinates, values.T)

    def to_xarray(self, level: Level = None) -> "xarray.DataArray":
        """As `grid`, with its coordinates, those of the held axes, and the time."""
        import xarray

        coordinates, values = self.grid(level)
        labels: dict[str, Any] = {axis_name(axis): x for axis, x in self._held.items()}
        labels.update(coordinates, time=self.time)
        dims = self.names + ("field",) * (self.fields > 1)
        return xarray.DataArray(values, labels, dims, name="u")

    def write_grid(self, path: FilePath, level: Level = None) -> None:
        """Writes that grid as HDF5, as `ftct eval --output` does. It need not fit in memory."""
        with _hdf5:
            c.solution_write_grid(self._select(), *self._mesh(level), to_c(path))

    def close(self) -> None:
        """Closes the file, for the solutions derived from this one too."""
        self._file.close()

    def __enter__(self) -> "Solution":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def open(path: FilePath, order: Optional[int] = None) -> Solution:
    """Opens a solution or checkpoint. `order` is that of interpolation: 2, 4, 6, or the file's."""
    return Solution(path, order)
