"""The solver that the Python tests share."""

import numpy as np

import ftct


class Heat(ftct.Solver):
    """The problem and the scheme of heat.f90."""

    defaults = {"lmin": (3, 4), "lmax": (5, 6), "end_time": 0.05, "fields": 2}
    halo = 1

    def configure(self, options):
        self.kappa = options.number("kappa", 0.1)

    def exact(self, x, time, field):
        waves = field + 1
        decay = np.exp(-self.kappa * 4 * np.pi**2 * (1 + waves**2) * time)
        return 1 + np.sin(2 * np.pi * x[0]) * np.cos(2 * np.pi * waves * x[1]) * decay

    def setup(self, grid):
        grid.state = [self.kappa / h**2 for h in grid.spacing]

    def fill(self, grid):
        for field in range(grid.fields):
            grid.values[..., field] = self.exact(grid.coordinates, 0, field)

    def advance(self, grid, time, dt, steps):
        u = grid.values
        for _ in range(steps):
            u += dt * sum(rate * (np.roll(u, 1, axis) - 2 * u + np.roll(u, -1, axis))
                          for axis, rate in enumerate(grid.state))

    def stable_step(self, grid):
        return 1 / sum(2 * self.kappa / h**2 for h in grid.spacing)

    def preferred_step(self, grid):
        return self.stable_step(grid) / 2


class QuickHeat(Heat):
    """Without the error, which takes a call for each point."""

    def fill(self, grid):
        x1, x2 = grid.coordinates
        for field in range(grid.fields):
            grid.values[..., field] = Heat.exact(self, (x1, x2), 0, field)

    exact = ftct.Solver.exact


def changed(base=QuickHeat, **methods):
    return type(base.__name__, (base,), methods)()


def mass(grid):
    return np.sum(grid.weights * grid.values[..., 0])
