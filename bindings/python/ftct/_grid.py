"""The grid that a solver's method sees."""

import gc
import weakref
from collections.abc import Callable, Sequence
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike

from ._axes import BOUNDARIES
from ._errors import BadInput, SolverError
from ._library import Array, c


class _Loan:
    """The library's memory, as NumPy takes it. Every view of that memory keeps this alive."""

    def __init__(self, address: int, shape: tuple[int, ...], writable: bool) -> None:
        strides = tuple(int(bytes) for bytes in np.cumprod((8, *shape[:-1])))
        self.__array_interface__ = {"version": 3, "typestr": np.dtype(np.float64).str,
                                    "data": (address, not writable), "shape": shape,
                                    "strides": strides}


class _Kept:
    """What lasts from one call on a grid to the next. The library holds only its id."""

    state: Any = None


_kept: dict[int, _Kept] = {}


class Grid:
    """A component grid, or a part of one. It lasts for the call that receives it.

    Tuples have an entry for each axis, x1 first.
    """

    def __init__(self, handle: int, writable: bool) -> None:
        self._live_handle: Optional[int] = handle
        self._writable = writable
        self._loans: "weakref.WeakSet[_Loan]" = weakref.WeakSet()
        self.dim: int = c.grid_dim(handle)
        self.fields: int = c.grid_fields(handle)

    @property
    def _handle(self) -> int:
        if self._live_handle is None:
            raise BadInput("this grid's call has returned; keep what you need in `grid.state`")
        return self._live_handle

    def _of_each_axis(self, function: Callable[[int, int], Any]) -> tuple[Any, ...]:
        return tuple(function(self._handle, axis) for axis in range(self.dim))

    def _of_each_index(self, function: Callable[[int, int, int], float]) -> tuple[Array, ...]:
        handle = self._handle
        return np.ix_(*(np.array([function(handle, axis, index) for index in range(size)], float)
                        for axis, size in enumerate(self.shape)))

    @property
    def shape(self) -> tuple[int, ...]:
        """The stored points along each axis."""
        return self._of_each_axis(c.grid_size)

    @property
    def levels(self) -> tuple[int, ...]:
        return self._of_each_axis(c.grid_level)

    @property
    def spacing(self) -> tuple[float, ...]:
        return self._of_each_axis(c.grid_spacing)

    @property
    def boundaries(self) -> tuple[str, ...]:
        """Each is "periodic", "closed" or "zero". A zero axis stores only its interior points."""
        return tuple(BOUNDARIES[kind] for kind in self._of_each_axis(c.grid_boundary))

    @property
    def halo(self) -> tuple[int, ...]:
        """The points at both ends of an axis whose new values are never used."""
        return self._of_each_axis(c.grid_halo)

    @property
    def threads(self) -> int:
        """The cores that this call may use."""
        return int(c.grid_threads(self._handle))

    @property
    def coordinates(self) -> tuple[Array, ...]:
        """Where the points lie, as arrays that broadcast against each other to `shape`."""
        return self._of_each_index(c.grid_coordinate)

    @property
    def weights(self) -> Array:
        """The trapezoidal weight of every point; 0 in a halo."""
        weights = np.ones(self.shape)
        for factor in self._of_each_index(c.grid_axis_weight):
            weights *= factor
        return weights

    @property
    def values(self) -> Array:
        """The library's own array, of `shape`, with a last index for the field if there are
        several. x1 is contiguous. Change it in place, or assign to this property."""
        address = c.grid_values(self._handle, 0)
        if not address and 0 not in self.shape:
            raise BadInput("this call sees no values; ask for them in `fill` or `advance`")
        shape = self.shape + ((self.fields,) if self.fields > 1 else ())
        if 0 in shape:
            return np.empty(shape)
        loan = _Loan(address, shape, self._writable)
        self._loans.add(loan)
        return np.asarray(loan)

    @values.setter
    def values(self, values: ArrayLike) -> None:
        np.copyto(self.values, values)  # unlike an assignment, this refuses complex values

    @property
    def state(self) -> Any:
        """The solver's own object for this grid, until the grid is released."""
        return _kept.get(c.grid_state(self._handle), _Kept).state

    @state.setter
    def state(self, state: Any) -> None:
        self._keep().state = state

    @property
    def whole_shape(self) -> tuple[int, ...]:
        """That of the whole grid, of which a parallel solver's rank holds a box."""
        return self._of_each_axis(c.grid_whole_size)

    @property
    def first(self) -> tuple[int, ...]:
        """Where that box begins, from 0."""
        return self._of_each_axis(c.grid_first)

    @property
    def comm(self) -> Any:
        """The mpi4py communicator of the ranks that share this grid, for a parallel solver."""
        from mpi4py import MPI

        return MPI.Intracomm(MPI.Comm.f2py(c.grid_fortran_communicator(self._handle)))

    def set_box(self, first: Sequence[int], shape: Sequence[int]) -> None:
        """In `decompose`: says which box of the grid this rank holds."""
        if len(first) != self.dim or len(shape) != self.dim:
            raise BadInput(f"a box at {first} of shape {shape}; give {self.dim} numbers for each")
        c.grid_set_box(self._handle, np.array(first, np.int64), np.array(shape, np.int64))

    def _keep(self) -> _Kept:
        if not c.grid_state(self._handle):
            kept = _Kept()
            _kept[id(kept)] = kept
            c.grid_set_state(self._handle, id(kept))
        return _kept[c.grid_state(self._handle)]

    def _forget(self) -> None:
        _kept.pop(c.grid_state(self._handle), None)
        c.grid_set_state(self._handle, None)

    def _check_returned(self) -> None:
        """The library moves and frees values between calls, so no view may outlive one."""
        if self._loans:
            gc.collect()
        if self._loans:
            raise SolverError("a view of `grid.values` was kept beyond the call, where it is no "
                              "longer valid; keep `grid.values.copy()`, or ask again in each call")
