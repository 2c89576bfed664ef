"""The density of an Ornstein-Uhlenbeck process in 4D: p_t = div(A x p) + laplace(p).

The drift pulls toward 0 and couples each axis to the next. A Gaussian stays a Gaussian.
"""
import numpy as np

import ftct

A = np.eye(4) + 0.5 * (np.eye(4, k=1) - np.eye(4, k=-1))
START, VARIANCE = np.array([1.0, -0.5, 0.5, 0.0]), 0.7


def gaussian(x: list[ftct.Array], time: float) -> ftct.Array:
    """The exact density. With fewer than four coordinates, it is their marginal."""
    rates, modes = np.linalg.eig(A)
    mean = (modes @ (np.exp(-rates * time) * np.linalg.solve(modes, START))).real
    variance = 1 + (VARIANCE - 1) * np.exp(-2 * time)
    exponent = sum((xi - mi)**2 for xi, mi in zip(x, mean)) / (2 * variance)
    return np.asarray(np.exp(-exponent) / (2 * np.pi * variance)**(len(x) / 2))


class FokkerPlanck(ftct.Solver):
    axis_kinds = ["zero"]
    defaults = {"boundary": "zero", "domain": (-5, 5), "lmin": [3] * 4, "lmax": [6] * 4,
                "end_time": 0.5, "combinations": 1}

    def fill(self, grid: ftct.Grid) -> None:
        grid.values = gaussian(list(grid.coordinates), 0)

    def advance(self, grid: ftct.Grid, time: float, dt: float, steps: int) -> None:
        """Forward Euler with central differences. Beyond the stored points, p is 0."""
        p, x = grid.values, grid.coordinates
        drifts = [sum(a * xi for a, xi in zip(row, x) if a) for row in A]
        for _ in range(steps):
            old = p.copy("F")
            for axis, h in enumerate(grid.spacing):
                new, diffusion, drift = (np.moveaxis(u, axis, 0) for u in (
                    p, old * (dt / h**2), old * (drifts[axis] * (dt / (2 * h)))))
                new -= 2 * diffusion
                new[:-1] += diffusion[1:] + drift[1:]
                new[1:] += diffusion[:-1] - drift[:-1]

    def stable_step(self, grid: ftct.Grid) -> float:
        return 1 / sum(2 / h**2 + 5 / h for h in grid.spacing)


if __name__ == "__main__":
    ftct.run(FokkerPlanck(), output="density.h5")
    if ftct.rank() == 0:
        marginal = ftct.open("density.h5").integrate("x3", "x4")
        axes, values = marginal.grid(level=5)
        exact = gaussian(list(np.ix_(*axes.values())), marginal.time)
        print(f"mass {marginal.integral():.5f} error {abs(values - exact).max() / exact.max():.4f}")
