"""Saved solutions, of a function that a sparse grid holds exactly."""

import importlib.util
import unittest

import numpy as np
from numpy.testing import assert_allclose

import ftct

POINTS = np.random.default_rng(1).random((20, 3))


def trilinear(x1, x2, x3):
    return (1 + x1) * (2 - x2) * (3 + x3) + x1


class Trilinear(ftct.Solver):
    defaults = {"lmin": (1, 2, 1), "lmax": (3, 4, 3), "domain": [(0, 1), (0, 2), (-1, 1)],
                "boundary": "closed", "end_time": 0}

    def fill(self, grid):
        u = trilinear(*grid.coordinates)
        grid.values = u if grid.fields == 1 else np.stack([u, -u], axis=-1)


def same(values, wanted):
    assert np.shape(values) == np.shape(wanted), (np.shape(values), np.shape(wanted))
    assert_allclose(values, wanted, atol=1e-11)


class Solutions(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        ftct.run(Trilinear(), output="one.h5")
        ftct.run(Trilinear(), output="two.h5", fields=2)
        cls.u, cls.pair = ftct.open("one.h5"), ftct.open("two.h5")

    def test_points_of_any_layout(self):
        wanted = trilinear(*POINTS.T)
        same(self.u(POINTS), wanted)
        same(self.u(np.asfortranarray(POINTS)[::2]), wanted[::2])
        same(self.u(POINTS.reshape(4, 5, 3)), wanted.reshape(4, 5))
        same(self.u([1, 0, 1]), 17.0)
        same(self.u(POINTS[:0]), wanted[:0])
        same(self.pair(POINTS), np.stack([wanted, -wanted], axis=1))
        self.assertEqual(self.u.axes[2], (-1, 1, "closed"))

    def test_slices_integrals_and_derivatives(self):
        x1, x2, x3 = POINTS.T
        same(self.u.slice(x3=0.5, x1=0.25)(x2), trilinear(0.25, x2, 0.5))
        same(self.u.integrate("x1").slice(x3=0.5)(x2), trilinear(0.5, x2, 0.5))
        same(self.u.derivative("x1", "x3").slice(x1=0)(POINTS[:, 1:]), 2 - x2)
        same(self.u.integral(), 20.0)
        same(self.pair.slice(x2=0).integral(), [19.0, -19.0])
        same(self.u(POINTS), trilinear(x1, x2, x3))

    def test_full_grids(self):
        coordinates, values = self.u.grid()
        self.assertEqual(values.shape, (9, 17, 9))
        same(values, trilinear(*np.ix_(*coordinates.values())))
        coordinates, values = self.pair.integrate("x2").grid((1, 2))
        same(coordinates["x3"], np.linspace(-1, 1, 5))
        same(values[..., 1], -2 * trilinear(coordinates["x1"][:, None], 1, coordinates["x3"]))

    @unittest.skipUnless(importlib.util.find_spec("xarray"), "xarray is not installed")
    def test_xarray(self):
        plane = self.pair.slice(x2=0.3).to_xarray(2)
        self.assertEqual((plane.dims, float(plane.x2)), (("x1", "x3", "field"), 0.3))
        same(plane.sel(x1=0.25, x3=-0.5).values[0], trilinear(0.25, 0.3, -0.5))

    def test_refusals(self):
        for words, call in {"absent.h5": lambda: ftct.open("absent.h5"),
                            "N x 3": lambda: self.u(POINTS.T),
                            "real numbers": lambda: self.u(POINTS * 1j),
                            "outside": lambda: self.u([2, 0, 0]),
                            "no axis 'x3'": lambda: self.u.integrate("x3").slice(x3=0),
                            "third": lambda: self.u.derivative("x1", "x1", "x1"),
                            "already": lambda: self.u.derivative("x1").integrate("x1"),
                            "no level": lambda: self.u.grid(-1),
                            "memory": lambda: self.u.grid(16)}.items():
            self.assertRaisesRegex(ftct.BadInput, words, call)
        with ftct.open("one.h5") as u:
            line = u.slice(x1=0, x2=0)
        self.assertRaisesRegex(ftct.BadInput, "closed", line, 0.5)
