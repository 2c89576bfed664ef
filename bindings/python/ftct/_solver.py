"""What a solver written in Python defines."""

from collections.abc import Collection, Mapping

from ._grid import Grid
from ._library import Array
from ._options import Options


class Solver:
    """Derive from this, and define `fill` and whichever other methods you need.

    Methods that take a grid run on worker threads, several at once but never two on one grid.
    `GridFailed` gives up that grid; any other exception ends the run, and is raised again by it.
    """

    name = ""
    """For summaries and files, by default the class's. A checkpoint resumes only under the same."""

    defaults: Mapping[str, object] = {}
    """The options that the solver proposes. Those of the run come first."""

    axis_kinds: Collection[str] = ("periodic", "closed")
    """The axes that it can handle, of "periodic", "closed", "zero" and "any size"."""

    halo = 0
    """If one step reads at most this many points away, large grids may be cut into slabs."""

    scalars: Collection[str] = ()
    """The names of methods that take a grid and give an integral over it, for the time series."""

    thread_safe = True
    """If not, a process gets one call at a time."""

    parallel = False
    """Whether the ranks of `grid.comm` share each grid, and make its calls together."""

    def configure(self, options: Options) -> None:
        """Reads the solver's parameters, once, after `defaults` were proposed."""

    def fill(self, grid: Grid) -> None:
        """Writes the initial values into `grid.values`."""
        raise NotImplementedError

    def advance(self, grid: Grid, time: float, dt: float, steps: int) -> None:
        """Takes `steps` steps of `dt` from `time`, in place. Without it, a run interpolates."""
        raise NotImplementedError

    def setup(self, grid: Grid) -> None:
        """Makes `grid.state`. A grid that fails or moves is released, and set up anew."""

    def release(self, grid: Grid) -> None:
        """Ends `grid.state`, where dropping it is not enough."""

    def stable_step(self, grid: Grid) -> float:
        """The longest stable step. It sees a whole grid's shape, but no values or state."""
        raise NotImplementedError

    def preferred_step(self, grid: Grid) -> float:
        """The longest step to take when the user names none. It sees what `stable_step` does."""
        raise NotImplementedError

    def cost(self, grid: Grid) -> float:
        """The cost of a step, in any unit. It sees what `stable_step` does."""
        raise NotImplementedError

    def next_step(self, grid: Grid) -> float:
        """The longest step for the next round, from the values. All grids take the least."""
        raise NotImplementedError

    def decompose(self, grid: Grid) -> None:
        """Of a parallel solver: sees the whole grid's shape, and calls `grid.set_box`."""
        raise NotImplementedError

    def most_ranks(self, grid: Grid) -> float:
        """Of a parallel solver: the most ranks that a grid of this shape may have."""
        raise NotImplementedError

    def exact(self, x: Array, time: float, field: int) -> float:
        """The exact solution at one point. With it, a run reports its error."""
        raise NotImplementedError
