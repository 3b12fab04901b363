"""The same algorithm as a user would write it in NumPy and SciPy: the one to beat.

Usage: baseline.py DATA.npz OUT.npz

It handles the paper's geometry, with fixed parameters. It saves its c, and
prints JSON: median seconds, one value of its simulation, and the BLAS in use.
"""

import json
import statistics
import sys
import time
from collections.abc import Callable

import numpy as np
import scipy.linalg
import threadpoolctl
from numpy.polynomial import legendre
from numpy.typing import NDArray

Array = NDArray[np.float64]

NX, NT, NODES, P = 15, 10, 81, 2.0
LAMBDA, POLE, EPSILON, LATERAL, TRUST = 10.0, -10.0, 1e-2, 0.1, 1e-3
NOISE = 0.05 / np.sqrt(3)


class Basis:
    """exp(x) times polynomials, orthonormal on (lo, hi), as Legendre series."""

    def __init__(self, lo: float, hi: float, size: int) -> None:
        self.lo, self.half = lo, (hi - lo) / 2
        unit, weights = legendre.leggauss(size + 20)
        self.nodes, self.weights = lo + self.half * (unit + 1), self.half * weights
        vander = legendre.legvander(unit, size + 17)
        raw = np.exp(self.nodes)[:, None] * vander[:, :size]
        q, r = np.linalg.qr(np.sqrt(self.weights)[:, None] * raw)
        values = q * np.sign(np.diag(r)) / np.sqrt(self.weights)[:, None]
        self.series = (np.arange(size + 18) + 0.5)[:, None] * (vander.T * weights) @ values

    def at(self, x: Array, order: int = 0) -> Array:
        """Tabulate a derivative, or for order -1 the integral from the lower end."""
        if order < 0:
            series = legendre.legint(self.series, lbnd=-1, scl=self.half)
        else:
            series = legendre.legder(self.series, order, scl=1 / self.half)
        return np.asarray(legendre.legvander((x - self.lo) / self.half - 1, len(series) - 1) @ series)

    def inner(self, left: int, right: int) -> Array:
        """Return the inner products of two derivatives."""
        return (self.at(self.nodes, left).T * self.weights) @ self.at(self.nodes, right)


def project(x: Array, t: Array, series: list[Array], along: Basis, in_time: Basis) -> list[tuple[Array, Array]]:
    """Return the coefficients of each series' time derivative, and their information."""
    rule = np.gradient(x) * np.r_[0.5, np.ones(len(x) - 2), 0.5]
    spread, lateral, integrals = rule @ rule / rule.sum(), along.at(x), in_time.at(t, -1)
    projector = np.linalg.solve((lateral.T * rule) @ lateral, lateral.T * rule)
    starts, step = [P, 0.0, P, 0.0], len(x) // 12
    plain = np.linalg.solve(integrals.T @ integrals, integrals.T)
    smooth = [(s[step // 2 :: step] - start) @ plain.T @ integrals.T for s, start in zip(series, starts, strict=True)]
    floor = 1.4e-4**2 * (1e-12 + np.mean(np.square(smooth))) * len(t) / spread
    fits = []
    for samples, start, change in zip(series, starts, smooth, strict=True):
        power = np.square(change + start).mean(0)
        weighted = integrals / (NOISE**2 * (power + 1e-3 * power.max()) + floor)[:, None]
        gram = integrals.T @ weighted
        moments = projector @ (samples @ weighted - start * weighted.sum(0))
        fits.append((np.linalg.solve(gram, moments.T).T.ravel(), gram / spread))
    return fits


def factor(terms: list[tuple[Array, Array]]) -> Array:
    """Return LAPACK's banded Cholesky factor of a sum of Kronecker products."""
    cells, n = len(terms[0][0]), NX * NT
    scalars = np.array([[np.r_[np.diag(a, k), np.zeros(k)] for a, _ in terms] for k in range(3)])
    blocks = np.array([b.ravel() for _, b in terms])
    rows = np.zeros((cells, n, 3 * n))
    for k in range(3):
        rows[:, :, k * n : (k + 1) * n] = (scalars[k].T @ blocks).reshape(cells, n, n)
    by_cell, by_row, by_entry = rows.strides
    band = np.lib.stride_tricks.as_strided(rows, (cells, n, 2 * n + 1), (by_cell, by_row + by_entry, by_entry))
    return np.asarray(scipy.linalg.cholesky_banded(band.reshape(cells * n, -1).T, overwrite_ab=True, lower=True, check_finite=False))


def solve(x: Array, t: Array, f: Array, g: Array) -> Array:
    """Return c from the samples."""
    along, in_time = Basis(-1, 1, NX), Basis(0, t[-1], NT)
    h, eye, cell = 2 / (NODES - 1), np.eye(NX * NT), np.eye(NODES + 1)
    inner, mean, slope, bend = cell[1:-1], (cell[1:] + cell[:-1]) / 2, np.diff(cell, axis=0) / h, np.diff(cell, 2, axis=0) / h**2
    weight = h * np.exp(2 * LAMBDA / (h * (np.arange(NODES - 1) + 0.5) - 1 - POLE) ** 2)[:, None]
    s = np.kron(along.inner(0, 2), np.eye(NT)) - np.kron(np.eye(NX), in_time.inner(0, 1))
    sides, trapezoid = along.at(np.array([-1.0, 1.0]), 1), np.r_[0.5, np.ones(NODES - 2), 0.5]
    sobolev = h * (inner.T @ inner + (slope.T * trapezoid) @ slope + bend.T @ bend)
    terms = [
        (bend.T @ (weight * bend) + EPSILON * sobolev, eye),
        (bend.T @ (weight * inner), s),
        (inner.T @ (weight * bend), s.T),
        (inner.T @ (weight * inner), s.T @ s),
        (h * LATERAL * inner.T @ inner, np.kron(along.inner(1, 1) + 2 * sides.T @ sides, np.eye(NT))),
    ]
    load = np.zeros((NODES + 1, NX * NT))
    fits = project(x, t, [f[0], g[0], f[1], g[1]], along, in_time)
    for stencil, (data, information) in zip((mean[0], slope[0], mean[-1], slope[-1]), fits, strict=True):
        penalty = np.kron(np.eye(NX), TRUST * information)
        terms.append((np.outer(stencil, stencil), penalty))
        load += np.outer(stencil, penalty @ data)
    cholesky, values, start = factor(terms), along.at(along.nodes), in_time.at(np.zeros(1))[0]

    def picard(v: Array) -> Array:
        at_nodes = values @ v[1:-1].reshape(-1, NX, NT)
        source = weight * ((values.T * along.weights) @ ((at_nodes @ start)[:, :, None] / P * at_nodes)).reshape(NODES - 1, -1)
        rhs = (load - bend.T @ source - inner.T @ (source @ s)).ravel()
        return np.asarray(scipy.linalg.cho_solve_banded((cholesky, True), rhs, check_finite=False)).reshape(load.shape)

    v, distance = picard(np.zeros_like(load)), np.inf
    while distance > 1e-3:
        earlier, v = v, picard(v)
        distance = np.sqrt(h) * np.linalg.norm((v - earlier)[1:-1])
    return np.asarray(along.at(x) @ ((mean @ v).reshape(NODES, NX, NT) @ start).T / P)


def simulate() -> Array:
    """Return f and g of Test 1 by the explicit scheme, in flat arrays without temporaries."""
    n, steps, h, dt = 243, 4000, 0.025, 0.5 / 4000
    axis = h * (np.arange(n) - n // 2)
    radius = np.minimum((0.35 * axis[:, None] ** 2 + (axis - 0.4) ** 2) / 0.55**2, 1 - 1e-12)
    ratio, run = dt / h**2, slice(n, -n)
    centre = ((1 - 4 * ratio + dt * np.exp(-radius / (1 - radius))) / ratio).ravel()[run]
    u, total, record = np.full(n * n, P), np.empty(n * (n - 2)), np.empty((steps + 1, 81, 6))
    grid, columns = u.reshape(n, n), [80, 81, 82, 160, 161, 162]
    for k in range(steps + 1):
        record[k] = grid[81:162, columns]
        grid[0], grid[-1], grid[:, 0], grid[:, -1] = grid[2], grid[-3], grid[:, 2], grid[:, -3]
        np.multiply(centre, u[run], out=total)
        for offset in (-n, -1, 1, n):
            total += u[n + offset : n * (n - 1) + offset]
        np.multiply(total, ratio, out=u[run])
    return np.array([record[:, :, 1::3].T, (record[:, :, 2::3] - record[:, :, ::3]).T / (2 * h)])


def timed(work: Callable[[], Array], repeats: int) -> tuple[float, Array]:
    """Return the median time after one run that is not counted, and the result."""
    result, seconds = work(), []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - began)
    return statistics.median(seconds), result


def main() -> None:
    """Time both pieces of work, the solve on the better number of threads."""
    with np.load(sys.argv[1]) as file:
        x, t, f, g = (file[name] for name in "xtfg")
    solves = {}
    for threads in (1, 2):
        with threadpoolctl.threadpool_limits(threads):
            solves[threads], c = timed(lambda: solve(x, t, f, g), 15)
    forward, faces = timed(simulate, 3)
    np.savez(sys.argv[2], x=x, z=np.linspace(-1, 1, NODES), c=c)
    best, blas = min(solves, key=solves.__getitem__), threadpoolctl.threadpool_info()[0]
    about = f"NumPy {np.__version__}, SciPy {scipy.__version__}, OpenBLAS {blas['version']} ({blas['architecture']}), {best} thread(s)"
    print(json.dumps({"solve": solves[best], "forward": forward, "last_f": faces[0, 1, 40, -1], "about": about}))


if __name__ == "__main__":
    main()
