"""Component grids and their coefficients, with or without losses."""

import weakref
from collections.abc import Iterable, Sequence
from ctypes import byref, c_bool, c_double, c_void_p
from typing import NamedTuple, Optional

import numpy as np
from numpy.typing import NDArray

from ._errors import BadInput
from ._library import Array, FilePath, c, result_of, to_c
from ._options import Options


class Recovery(NamedTuple):
    """What a run does about some lost grids. The arrays have an entry for each grid."""

    resubmit: NDArray[np.bool_]
    coefficients: Array
    bound_factor: float
    optimal: bool


def read_levels(scheme: int) -> NDArray[np.int_]:
    axes, grids = range(c.scheme_dim(scheme)), range(c.scheme_grid_count(scheme))
    return np.array([[c.scheme_level(scheme, grid, axis) for axis in axes] for grid in grids])


class Scheme:
    """The grids that these options define, with the spare ones that their recovery policy needs.

    `levels` has a row for each grid, finest layer first, and `coefficients` an entry.
    """

    def __init__(self, file: Optional[FilePath] = None, **options: object) -> None:
        self._options = Options(file, **options)
        self._handle: int = result_of(c.scheme_create, c_void_p, self._options._handle)
        weakref.finalize(self, c.scheme_free, self._handle)
        self.dim: int = c.scheme_dim(self._handle)
        self.levels = read_levels(self._handle)
        self.coefficients: Array = np.array(
            [c.scheme_coefficient(self._handle, grid) for grid in range(len(self))])

    def __len__(self) -> int:
        return int(c.scheme_grid_count(self._handle))

    def __repr__(self) -> str:
        return f"<ftct.Scheme of {len(self)} grids on {self.dim} axes>"

    def index(self, level: Sequence[int]) -> int:
        """The number of the grid with these levels."""
        try:
            return int(self.levels.tolist().index(list(level)))
        except ValueError:
            raise BadInput(f"the scheme has no grid {level}; give a row of `levels`") from None

    def recover(self, lost: Iterable[Sequence[int]]) -> Recovery:
        """What a run would do if it lost the grids with these levels in one round."""
        flags, resubmit = np.zeros(len(self), bool), np.zeros(len(self), bool)
        flags[[self.index(level) for level in lost]] = True
        coefficients, factor, optimal = np.zeros(len(self)), c_double(), c_bool()
        c.scheme_recover(self._handle, self._options._handle, flags, resubmit, coefficients,
                         byref(factor), byref(optimal))
        return Recovery(resubmit, coefficients, factor.value, optimal.value)

    def write(self, path: FilePath) -> None:
        """Writes the JSON that the option `scheme` reads."""
        c.scheme_write(self._handle, to_c(path))
