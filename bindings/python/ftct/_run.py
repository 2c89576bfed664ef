"""Taking a solver through its rounds."""

import contextlib
import json
import os
import threading
import warnings
from collections.abc import Callable, Iterator
from ctypes import c_char_p, c_double, c_void_p
from functools import partial
from time import monotonic
from typing import Any, Optional, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _job
from ._axes import read_axes
from ._callbacks import Relay
from ._errors import BadInput, Error
from ._grid import Grid
from ._library import Array, FilePath, ProgressFn, c, check_mpi4py, evaluate, result_of, to_c
from ._options import Options
from ._scheme import read_levels
from ._solver import Solver

_GLANCE_SECONDS = 0.1
_ECHO_SECONDS = 1.0  # one Ctrl-C can arrive twice: at the process, and through its group


class Run:
    """A run of a `Solver`, or of the built-in solver or plugin of that name.

    The options are the flags of `ftct run`, over those of the parameter file `file`. `comm` is an
    mpi4py communicator, for a run on only some ranks. Every rank of the run makes the same calls
    in the same order; only `stop` and the properties may be used by one alone.
    """

    def __init__(self, solver: Union[Solver, FilePath, None] = None,
                 file: Optional[FilePath] = None, *, comm: Any = None, **options: object) -> None:
        self._comm = comm
        self._relay = Relay()
        self._idle = threading.Event()
        self._idle.set()
        self._run: Optional[int] = None
        self._solver: Optional[int] = None
        c.start()
        _job.closers.append(self._close_if_idle)
        try:
            with _job.together(comm):
                if comm is not None:
                    check_mpi4py()
                settings = Options(file, **options)
                self._define(solver, settings)
            create = c.run_create if comm is None else partial(c.run_create_on_fortran, comm.py2f())
            with self._collective():
                self._run = result_of(create, c_void_p, settings._handle, self._solver)
        except BaseException as error:
            self.__exit__(type(error), error, None)
            raise
        self.dim: int = c.scheme_dim(c.run_scheme(self._run))
        self.fields: int = c.run_fields(self._run)
        self.axes = read_axes(c.run_axis, c.run_boundary, self._handle, self.dim)
        ignored = c.options_ignored(settings._handle)
        if ignored:
            warnings.warn(f"nothing uses {os.fsdecode(ignored)} in {file}", stacklevel=2)

    def _define(self, solver: Union[Solver, FilePath, None], options: Options) -> None:
        if solver is None or isinstance(solver, (str, os.PathLike)):
            options.set(solver=solver)
            self._solver = result_of(c.solver_load, c_void_p, options._handle)
        else:
            self._solver = self._relay.define(solver, options)

    @property
    def _handle(self) -> int:
        if self._run is None:
            raise BadInput("the run is closed; use it inside its `with` block")
        if not self._idle.is_set():
            raise BadInput("the run is in the middle of a call; wait until that has returned")
        return self._run

    @contextlib.contextmanager
    def _collective(self) -> Iterator[None]:
        """Raises a solver's own exception in place of the library's account of it."""
        failure = None
        try:
            yield
        except Error as error:
            failure = error
        own = self._relay.take_error()
        if failure is not None:
            raise _job.share(failure if own is None else own, self._comm)
        if own is not None:
            raise own

    def _interruptibly(self, function: Callable[[int], object],
                       progress: Optional[Callable[[float], object]] = None) -> None:
        """Python handles signals only on its main thread, and not during a call into C. So the
        call is made by a thread of its own, and whatever is raised here stops the run."""
        handle, done = self._handle, 0.0
        failures: list[BaseException] = []

        def note(user: object, run: object, share: float) -> None:
            nonlocal done
            done = share

        def call() -> None:
            noting = ProgressFn(note) if progress else None
            try:
                c.run_set_progress(handle, noting, None)
                with self._collective():
                    function(handle)
            except BaseException as error:
                failures.append(error)
            finally:
                c.run_set_progress(handle, None, None)
                self._idle.set()

        thread = threading.Thread(target=call, name="ftct", daemon=True)
        try:
            self._idle.clear()
            thread.start()
            while not self._idle.wait(_GLANCE_SECONDS):
                if progress:
                    progress(done)
        except BaseException as interruption:
            self._stop_and_wait(thread)
            raise _job.share(interruption, self._comm) if failures else interruption
        if failures:
            raise failures[0]
        if progress:
            progress(1.0)

    def _stop_and_wait(self, thread: threading.Thread) -> None:
        """A second Ctrl-C ends the wait, and leaves the run to stop by itself."""
        self.stop()
        asked = monotonic()
        while True:
            try:
                while not self._idle.wait(_GLANCE_SECONDS):
                    if thread.ident is None:  # it was never started
                        self._idle.set()
                return
            except KeyboardInterrupt:
                if monotonic() - asked > _ECHO_SECONDS:
                    raise

    def round(self) -> None:
        """Advances every grid, recovers from failures, and combines."""
        self._interruptibly(c.run_round)

    def round_measuring(self, measure: Callable[[Grid], float]) -> Array:
        """Does a round, and gives `measure` of each grid's own result before they are combined.

        The slabs of a split grid are added. A grid that was lost and dropped gives NaN.
        """
        callback, results = self._relay.measure(measure), np.empty(len(self.levels))
        self._interruptibly(lambda run: c.run_round_measuring(run, callback, None, results))
        return results

    def rounds(self) -> Iterator[float]:
        """Does the remaining rounds, and yields the time after each."""
        while self.rounds_left > 0:
            self.round()
            yield self.time

    def finish(self, progress: Optional[Callable[[float], object]] = None) -> dict[str, Any]:
        """Does the remaining rounds, writes the files that the options name, and gives the report.

        `progress` is called several times a second with this rank's share of work done.
        """
        self._interruptibly(c.run_finish, progress)
        return self.report

    def stop(self) -> None:
        """Makes the run save what it can and raise `Stopped`. Safe in a signal handler."""
        if self._run is not None:
            c.run_stop(self._run)

    def __call__(self, points: ArrayLike) -> Array:
        """The combined solution at N x dim points, the same on every rank."""
        def evaluate_together(count: int, points: Array, values: Array) -> None:
            with self._collective():
                c.run_evaluate(handle, count, points, values)

        handle = self._handle
        return evaluate(evaluate_together, points, self.dim, self.fields)

    def combine_scalar(self, measure: Callable[[Grid], float]) -> float:
        """The sum over grids of coefficient times `measure`: an integral with `grid.weights`."""
        handle, callback = self._handle, self._relay.measure(measure)
        with self._collective():
            total: float = result_of(c.run_combine_scalar, c_double, handle, callback, None)
        return total

    def write(self, path: FilePath) -> None:
        """Saves the combined solution, for `ftct.open`."""
        handle, name = self._handle, to_c(path)
        with self._collective():
            c.run_write(handle, name)

    @property
    def report(self) -> dict[str, Any]:
        """The figures so far, as `ftct run --json` gives them."""
        return dict(json.loads(result_of(c.run_report, c_char_p, self._handle)))

    @property
    def rounds_left(self) -> int:
        return int(c.run_rounds_left(self._handle))

    @property
    def time(self) -> float:
        """That of the latest combination."""
        return float(c.run_time(self._handle))

    @property
    def levels(self) -> NDArray[np.int_]:
        """A row for each grid."""
        return read_levels(c.run_scheme(self._handle))

    @property
    def coefficients(self) -> Array:
        """Of each grid, in the latest combination."""
        grids = range(c.scheme_grid_count(c.run_scheme(self._handle)))
        return np.array([c.run_coefficient(self._handle, grid) for grid in grids])

    def _close_if_idle(self) -> bool:
        if not self._idle.is_set():
            return False
        if self._close_if_idle in _job.closers:
            _job.closers.remove(self._close_if_idle)
            run, self._run = self._run, None
            c.run_free(run)
            c.solver_free(self._solver)
        return True

    def close(self) -> None:
        """Frees the grids. A run that is never closed keeps them until Python ends."""
        self._close_if_idle()
        error = self._relay.take_error()
        if error is not None:
            raise error

    def __enter__(self) -> "Run":
        return self

    def __exit__(self, kind: object, error: Optional[BaseException], traceback: object) -> None:
        if error is None:
            self.close()
        elif not _job.strands_others(error, self._comm):
            self._close_if_idle()


def run(solver: Union[Solver, FilePath, None] = None, file: Optional[FilePath] = None, *,
        comm: Any = None, **options: object) -> dict[str, Any]:
    """Does all of a `Run`, as `ftct run` would, and gives its report."""
    with Run(solver, file, comm=comm, **options) as whole:
        return whole.finish()
