"""Runs with a NumPy solver, in one process."""

import os
import signal
import threading
import time
import unittest
import weakref
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose
from solvers import Heat, QuickHeat, changed, mass

import ftct

POINTS = np.random.default_rng(1).random((20, 2))


def answer(solver, **options):
    with ftct.Run(solver, **options) as run:
        run.finish()
        return run(POINTS)


class Mishap(Exception):
    pass


def raise_mishap(*arguments):
    raise Mishap("as planned")


class Solving(unittest.TestCase):
    def test_the_error_is_of_second_order(self):
        coarse = ftct.run(Heat(), lmin=[3, 4], lmax=[4, 5])
        fine = ftct.run(Heat(), lmin=np.array([4, 5]), lmax="5,6")
        self.assertEqual(coarse["solver"], "Heat")
        self.assertAlmostEqual(coarse["error_l1"] / fine["error_l1"], 4, delta=1)

    def test_rounds_can_be_watched_and_saved(self):
        with ftct.Run(QuickHeat(), combinations=4, steps=48, param={"kappa": 0.05},
                      max_slab_points=200, basis="biorthogonal") as run:
            masses = {time: run.combine_scalar(mass) for time in run.rounds()}
            assert_allclose(list(masses), [0.0125, 0.025, 0.0375, 0.05])
            assert_allclose(list(masses.values()), 1, atol=1e-13)
            self.assertGreater(run.report["slabs"], len(run.levels))
            self.assertEqual(run.coefficients.sum(), 1)
            run.write(Path("heat.h5"))
            values = run(POINTS)
        self.assertRaisesRegex(ftct.BadInput, "closed", run, POINTS)
        with ftct.open("heat.h5") as solution:
            assert_allclose(solution(POINTS), values, atol=1e-13)
            self.assertEqual(solution.report["parameters"], ["kappa = 0.05"])

    def test_scalars_and_the_results_of_each_grid(self):
        solver = changed(scalars=["heat"], heat=lambda _, grid: 3 * mass(grid))
        with ftct.Run(solver, series="series.csv", probe=[(0.5, 0.5), (0.25, 0.5)]) as run:
            sizes = run.round_measuring(lambda grid: grid.values[..., 0].size)
            assert_allclose(sizes, 2**run.levels.sum(axis=1))
            run.finish()
        assert_allclose(np.genfromtxt("series.csv", delimiter=",", names=True)["heat"], 3)

    def test_a_grid_that_gives_up_is_computed_again_and_its_state_ends(self):
        class State(list):
            pass

        failures, states = [ftct.GridFailed("as planned")], []

        def setup(solver, grid):
            Heat.setup(solver, grid)
            grid.state = State(grid.state)
            states.append(weakref.ref(grid.state))

        def advance(solver, grid, *arguments):
            Heat.advance(solver, grid, *arguments)
            if grid.levels == (4, 5) and failures:
                raise failures.pop()

        with ftct.Run(changed(setup=setup, advance=advance), recovery="resubmit") as run:
            self.assertEqual(run.finish()["resubmitted"], 1)
            assert_allclose(run(POINTS), answer(QuickHeat()), atol=1e-13)
        self.assertGreater(len(states), 5)
        self.assertEqual([state() for state in states], [None] * len(states))

    def test_the_solver_can_shorten_the_step(self):
        steps = set()
        ftct.run(changed(thread_safe=False, next_step=lambda _, grid: 1e-4,
                         advance=lambda _, grid, time, dt, count: steps.add(dt)))
        assert_allclose(list(steps), 1e-4, rtol=0.01)
        self.assertTrue(steps)

    def test_a_built_in_solver_takes_options_of_every_kind(self):
        shares = []
        with ftct.Run("upwind", dim=2, level=9, truncation=3, domain=[(-1, 1), (0, 2.5)],
                      rebalance=False, lose=["1:4,5", "2:5,4"], velocity=(1, -0.5),
                      output=None) as run:
            self.assertEqual(run.finish(shares.append)["faults"], 2)
            self.assertEqual([axis[:2] for axis in run.axes], [(-1, 1), (0, 2.5)])
        self.assertEqual(shares[-1], 1)


class Failing(unittest.TestCase):
    def test_an_exception_of_any_method_is_raised_by_the_run(self):
        for name in ("configure", "setup", "fill", "advance", "release", "stable_step",
                     "preferred_step", "cost", "exact"):
            with self.subTest(name), self.assertRaises(Mishap):
                ftct.run(changed(**{name: raise_mishap}))
        with ftct.Run(QuickHeat()) as run:
            run.round()
            self.assertRaises(Mishap, run.combine_scalar, raise_mishap)
            self.assertAlmostEqual(run.combine_scalar(mass), 1)

    def test_the_library_raises_exceptions(self):
        self.assertRaisesRegex(ValueError, "did you mean 'kappa'", ftct.run, Heat(),
                               param={"kapa": 1})
        self.assertRaisesRegex(ftct.BadInput, "no solver", ftct.run, Heat)
        self.assertRaisesRegex(ftct.BadInput, "null", ftct.run, output="a\0b")
        with ftct.Run(QuickHeat()) as run:
            run.round()
            self.assertRaisesRegex(ftct.BadInput, "N x 2", run, np.zeros((2, 3)))
            self.assertRaises(OSError, run.write, "absent/u.h5")

    def test_slips_that_would_give_a_wrong_answer_are_named(self):
        def keep_view(solver, grid):
            solver.view = grid.values[1:]

        def assign_complex(solver, grid):
            grid.values = 1j

        def overwrite(grid):
            grid.values = 0

        grids = []
        for words, methods in {"was kept": {"fill": keep_view},
                               "returned a result": {"fill": lambda _, grid: np.ones(grid.shape)},
                               "complex": {"fill": assign_complex},
                               "no values": {"cost": lambda _, grid: grid.values.size}}.items():
            with self.subTest(words), self.assertRaisesRegex(Exception, words):
                ftct.run(changed(**methods))
        with ftct.Run(changed(release=lambda _, grid: grids.append(grid))) as run:
            run.round()
            self.assertRaisesRegex(ValueError, "read-only", run.combine_scalar, overwrite)
        self.assertRaisesRegex(ftct.BadInput, "has returned", lambda: grids[0].shape)

    def test_ctrl_c_leaves_a_checkpoint_that_resumes(self):
        handled, once = threading.Event(), threading.Lock()

        def interrupt(*arguments):
            handled.set()
            raise KeyboardInterrupt

        def advance(solver, grid, now, *arguments):
            if now > 0.02 and once.acquire(blocking=False):
                os.kill(os.getpid(), signal.SIGINT)
                self.assertTrue(handled.wait(60))
                time.sleep(0.05)
            Heat.advance(solver, grid, now, *arguments)

        self.addCleanup(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, interrupt))
        with self.assertRaises(KeyboardInterrupt):
            ftct.run(changed(advance=advance), combinations=4, checkpoint="saved")
        with ftct.Run(QuickHeat(), combinations=4, resume="saved") as run:
            self.assertGreater(run.time, 0)
            run.finish()
            assert_allclose(run(POINTS), answer(QuickHeat(), combinations=4), atol=1e-13)


class Schemes(unittest.TestCase):
    def test_grids_and_their_recovery(self):
        scheme = ftct.Scheme(lmin=(2, 2), lmax=(6, 6))
        sums = scheme.levels.sum(axis=1)
        assert_allclose(scheme.coefficients, (sums == 8) * 1.0 - (sums == 7))
        recovery = scheme.recover([(3, 5)])
        self.assertEqual(recovery.coefficients[scheme.index((3, 5))], 0)
        self.assertEqual(recovery.coefficients.sum(), 1)
        self.assertGreater(recovery.bound_factor, 1)
        self.assertEqual(scheme.recover([]).bound_factor, 1)
        self.assertRaisesRegex(ftct.BadInput, "no grid", scheme.recover, [(6, 6)])
        scheme.write("scheme.json")
        assert_allclose(ftct.Scheme(scheme=Path("scheme.json")).coefficients, scheme.coefficients)
