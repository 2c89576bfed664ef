"""What the ranks of a job do. The argument names the case."""

import os
import signal
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from numpy.testing import assert_allclose, assert_raises_regex
from solvers import Heat, QuickHeat, changed, mass

import ftct


class SharedHeat(QuickHeat):
    """Rank 0 of a grid holds its first three planes of x1."""

    parallel, halo = True, 0

    def decompose(self, grid):
        planes, rows = grid.shape
        grid.set_box(*[((0, 0), (3, rows)), ((3, 0), (planes - 3, rows))][grid.comm.rank])

    def advance(self, grid, *arguments):
        whole = np.concatenate(grid.comm.allgather(grid.values))
        assert whole.shape[:2] == grid.whole_shape
        Heat.advance(self, SimpleNamespace(values=whole, state=grid.state), *arguments)
        grid.values = whole[grid.first[0]:][:grid.shape[0]]


def fail_on_rank_1(solver, *arguments):
    if RANK == 1:
        raise ZeroDivisionError("as planned")


def together():
    for name in ("configure", "advance"):
        kind = ZeroDivisionError if RANK == 1 else ftct.SolverError
        with assert_raises_regex(kind, "as planned"):
            ftct.run(changed(**{name: fail_on_rank_1}))
    with ftct.Run(QuickHeat()) as run:
        assert run.finish()["ranks"] == 2
        assert_allclose(run.combine_scalar(mass), 1)
        values = run([0.3, 0.4])
    try:
        from mpi4py import MPI
    except ImportError:
        return
    if MPI.COMM_WORLD.size == 1:  # it belongs to another MPI than the launcher
        with assert_raises_regex(ftct.BadInput, "build mpi4py with the MPI of ftct"):
            ftct.Run(QuickHeat(), comm=MPI.COMM_WORLD)
        return
    with ftct.Run(QuickHeat(), comm=MPI.COMM_WORLD.Split(RANK)) as run:
        assert run.finish()["ranks"] == 1
        assert_allclose(run([0.3, 0.4]), values, atol=1e-13)

    with ftct.Run(SharedHeat(), ranks_per_grid=2) as run:
        run.finish()
        assert_allclose(run([0.3, 0.4]), values, atol=1e-13)


def alone():
    with ftct.Run(QuickHeat()) as run:
        fail_on_rank_1(None)
        run.finish()


def killed():
    def advance(solver, grid, time, *arguments):
        if time > 0.02 and RANK == 1 and os.path.exists("fate"):
            Path("fate").unlink(missing_ok=True)
            os.kill(os.getpid(), signal.SIGKILL)
        Heat.advance(solver, grid, time, *arguments)

    with ftct.Run(changed(advance=advance), recovery="resubmit") as run:
        lost = run.finish().get("ranks_lost", 0)
        print(lost, "%.12f" % run([0.3, 0.4])[1])


RANK = ftct.rank()
globals()[sys.argv[1]]()
