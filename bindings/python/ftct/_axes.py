"""The axes of a domain, and what is done along them."""

from collections.abc import Callable, Iterable, Sequence
from ctypes import byref, c_bool, c_double
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._errors import BadInput

KINDS = {"periodic": 1, "closed": 2, "zero": 4, "any size": 8}
BOUNDARIES = {bit: name for name, bit in KINDS.items()}
INTEGRAL = -1  # any other operation is the number of derivatives


class Axis(NamedTuple):
    """The ends of an axis, and its boundary: "periodic", "closed" or "zero"."""

    lower: float
    upper: float
    boundary: str


def read_axes(read_ends: Callable[..., object], read_boundary: Callable[[int, int], int],
              handle: int, dim: int) -> tuple[Axis, ...]:
    """Asks the library's `_axis` and `_boundary` functions of one handle about each axis."""
    axes = []
    for axis in range(dim):
        lower, upper = c_double(), c_double()
        read_ends(handle, axis, byref(lower), byref(upper), byref(c_bool()))
        axes.append(Axis(lower.value, upper.value, BOUNDARIES[read_boundary(handle, axis)]))
    return tuple(axes)


def axis_name(axis: int) -> str:
    return f"x{axis + 1}"


def numbers_of(names: Iterable[str], axes: Sequence[int]) -> list[int]:
    """The axes with these names, which must be among `axes`."""
    numbers = {axis_name(axis): axis for axis in axes}
    try:
        return [numbers[name] for name in names]
    except KeyError as error:
        raise BadInput(f"there is no axis {error} here; name one of {list(numbers)}") from None


def integrated(operations: NDArray[np.intc], axes: Iterable[int]) -> NDArray[np.intc]:
    operations = operations.copy()
    for axis in axes:
        if operations[axis] != 0:
            raise BadInput(f"{axis_name(axis)} is already integrated or differentiated; choose one")
        operations[axis] = INTEGRAL
    return operations


def differentiated(operations: NDArray[np.intc], axes: Iterable[int]) -> NDArray[np.intc]:
    operations = operations.copy()
    for axis in axes:
        if operations[axis] == 2:
            raise BadInput(f"{axis_name(axis)} has no third derivative; name it at most twice")
        operations[axis] += 1
    return operations
