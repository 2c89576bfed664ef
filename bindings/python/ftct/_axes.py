"""The axes of a domain, and what is done along them."""

from collections.abc import Callable, Iterable, Sequence
from ctypes import byref, c_bool, c_double
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._errors import BadInput

INTEGRAL = -1  # any other operation is the number of derivatives


class Axis(NamedTuple):
    """The ends of an axis, and whether it wraps around."""

    lower: float
    upper: float
    periodic: bool


def read_axes(describe: Callable[..., object], handle: int, dim: int) -> tuple[Axis, ...]:
    """Asks one of the library's `_axis` functions about each axis."""
    axes = []
    for axis in range(dim):
        lower, upper, periodic = c_double(), c_double(), c_bool()
        describe(handle, axis, byref(lower), byref(upper), byref(periodic))
        axes.append(Axis(lower.value, upper.value, periodic.value))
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
