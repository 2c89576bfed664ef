"""Python functions as callbacks of the library. No exception may pass through C."""

import math
import traceback
from collections.abc import Callable
from ctypes import c_void_p
from functools import partial
from typing import Any, Optional

import numpy as np

from ._axes import KINDS
from ._errors import BadInput, Error, GridFailed, SolverError, status_of
from ._grid import Grid
from ._library import (AdvanceFn, ExactFn, GridFn, MeasureFn, ReleaseFn, c, check_mpi4py,
                       result_of, to_c)
from ._options import Options
from ._solver import Solver


def describe(error: BaseException) -> str:
    """One line that tells another rank what went wrong, and where."""
    if isinstance(error, Error):
        return str(error)
    place = "".join(f" ({frame.filename}, line {frame.lineno})"
                    for frame in traceback.extract_tb(error.__traceback__)[-1:])
    return traceback.format_exception_only(type(error), error)[-1].strip() + place


def fail_with(error: BaseException) -> int:
    """Sets the library's message, and gives the status."""
    return int(c.fail_text(status_of(error), describe(error).encode(errors="replace")))


def _call(function: Callable[..., Any], handle: int, *arguments: object, writable: bool) -> Any:
    grid = Grid(handle, writable)
    try:
        result = function(grid, *arguments)
        if writable and result is not None:
            raise SolverError("the solver returned a result, which nothing would use; assign new "
                              "values to `grid.values`, and a state to `grid.state`")
        grid._check_returned()
        return result
    finally:
        grid._live_handle = None


class Relay:
    """Makes callbacks, and keeps their first exception until the library's call has returned."""

    def __init__(self) -> None:
        self._error: Optional[BaseException] = None
        self._callbacks: list[object] = []

    def take_error(self) -> Optional[BaseException]:
        error, self._error = self._error, None
        return error

    def _keep(self, error: BaseException) -> None:
        # A debugger that printed the frames' arrays would read memory that has been freed.
        traceback.clear_frames(error.__traceback__)
        if self._error is None:
            self._error = error

    def _action(self, method: Callable[..., None]) -> Callable[..., int]:
        def act(user: object, handle: int, *arguments: object) -> int:
            try:
                _call(method, handle, *arguments, writable=True)
                return 0
            except GridFailed as error:
                return fail_with(error)
            except BaseException as error:
                self._keep(error)
                return fail_with(error)
        return act

    def _number(self, compute: Callable[..., float]) -> Callable[..., float]:
        def number(user: object, *arguments: object) -> float:
            try:
                return math.nan if self._error is not None else float(compute(*arguments))
            except BaseException as error:
                self._keep(error)
                return math.nan
        return number

    def measure(self, method: Callable[[Grid], float]) -> Any:
        """An ftct_measure_fn, which the caller must keep while the library may call it."""
        return MeasureFn(self._number(partial(_call, method, writable=False)))

    def _exact(self, solver: Solver, dim: int) -> Any:
        return ExactFn(self._number(
            lambda x, time, field: solver.exact(np.array(x[:dim]), time, field)))

    def _setup(self, solver: Solver) -> Any:
        def setup(grid: Grid) -> None:
            try:
                return solver.setup(grid)
            except BaseException:
                grid._forget()  # such a grid is not released
                raise
        return GridFn(self._action(setup))

    def _release(self, solver: Solver) -> Any:
        def release(grid: Grid) -> None:
            try:
                solver.release(grid)
            finally:
                grid._forget()
        return ReleaseFn(self._action(release))

    def define(self, solver: Solver, options: Options) -> int:
        """A solver of the library that calls the methods which `solver` defines."""
        def defines(name: str) -> bool:
            return getattr(getattr(solver, name), "__func__", None) is not getattr(Solver, name)

        if not isinstance(solver, Solver) or not defines("fill"):
            raise BadInput(f"{solver!r} is no solver; give an instance of a class that derives "
                           "from ftct.Solver and defines `fill`")
        if not set(solver.axis_kinds) <= set(KINDS):
            raise BadInput(f"`axis_kinds` is {solver.axis_kinds!r}; list some of {list(KINDS)}")
        if solver.parallel:
            check_mpi4py()  # not on a worker thread: it may start MPI
        options.set_default(**solver.defaults)
        solver.configure(options)
        callbacks = {"setup": self._setup(solver), "release": self._release(solver)}
        optional = {"fill": GridFn(self._action(solver.fill)),
                    "decompose": GridFn(self._action(solver.decompose)),
                    "advance": AdvanceFn(self._action(solver.advance)),
                    "exact": self._exact(solver, options.dim)}
        for name in ("stable_step", "preferred_step", "next_step", "cost", "most_ranks"):
            optional[name] = self.measure(getattr(solver, name))
        callbacks.update((name, each) for name, each in optional.items() if defines(name))
        scalars = {to_c(name): self.measure(getattr(solver, name)) for name in solver.scalars}
        self._callbacks += [*callbacks.values(), *scalars.values()]

        handle: int = result_of(c.solver_create, c_void_p)
        for name, callback in callbacks.items():
            getattr(c, "solver_set_" + name)(handle, callback)
        try:
            for column, measure in scalars.items():
                c.solver_add_scalar(handle, column, measure, None)
        except Error:
            c.solver_free(handle)
            raise
        c.solver_set_name(handle, to_c(solver.name or type(solver).__name__))
        c.solver_set_halo(handle, solver.halo)
        c.solver_set_axes(handle, sum(KINDS[kind] for kind in set(solver.axis_kinds)))
        c.solver_set_thread_safe(handle, solver.thread_safe)
        c.solver_set_parallel(handle, solver.parallel)
        return handle
