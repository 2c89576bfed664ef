"""The axes of a domain."""

from collections.abc import Callable
from ctypes import byref, c_bool, c_double
from typing import NamedTuple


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
