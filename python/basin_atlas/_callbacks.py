"""Runs methods on a function that is only called, with numbers. A point is a row of real coordinates."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import ConfigError
from ._records import Floats

# What a function raises where it has no value.
NO_VALUE = (ArithmeticError, ValueError)
# A difference is taken over this share of a variable's size.
DIFFERENCE = 1e-7
BUILT_IN = ("newton", "broyden")


@dataclass(frozen=True)
class Solver:
    """A function that stands for a method. `solver` makes one."""

    function: Callable[[Any, Any], Any]
    name: str


def solver(function: Callable[[Any, Any], Any], name: str | None = None) -> Solver:
    """Makes a method of your own solver, for `render`. The problem is then a black box.

    Args:
        function: It gets the problem's function and a start, which is a number or else an array. It returns
            the last point, or an object such as SciPy's that has that as `x` or `root`.
        name: That of its run. The default is the function's.
    """
    if not callable(function):
        raise ConfigError("a solver is a function of the problem's function and a start")
    return Solver(function, name or getattr(function, "__name__", "solver").strip("<>"))


@dataclass
class Ends:
    """Where the runs from some starts have stopped. One that has used up its budget has not `settled`."""

    points: Floats
    settled: NDArray[np.bool_]
    evaluations: NDArray[np.int32]
    iterations: NDArray[np.int32]


class BlackBox:
    """`function` takes a number, or an array with a row for each variable."""

    def __init__(self, function: Callable[[Any], Any], is_complex: bool, sizes: Floats, samples: Floats):
        self.function, self.is_complex, self.sizes = function, is_complex, sizes
        self.takes_arrays = False
        singly = self(samples)
        if np.isnan(singly).all():
            # Its own error says more than a blank picture would.
            self.function(self.argument(samples[0]))
        try:
            with np.errstate(all="ignore"):
                self.takes_arrays = np.allclose(self._of_all(samples), singly, 1e-12, 0, equal_nan=True)
        except Exception:
            self.takes_arrays = False

    def argument(self, point: Floats) -> Any:
        if self.is_complex:
            return complex(*point)
        return float(point[0]) if len(point) == 1 else point.copy()

    def coordinates(self, value: Any) -> Floats:
        parts = np.ravel(value)
        if len(parts) != (1 if self.is_complex else len(self.sizes)):
            raise ConfigError(f"a black box needs one value for each variable, and this has {len(parts)}")
        if self.is_complex:
            return np.array([np.real(parts[0]), np.imag(parts[0])], dtype=float)
        return np.where(np.imag(parts) == 0, np.real(parts), np.nan).astype(float)

    def _of_one(self, point: Floats) -> Floats:
        try:
            value = self.function(self.argument(point))
        except NO_VALUE:
            return np.full(len(point), np.nan)
        return self.coordinates(value)

    def _of_all(self, points: Floats) -> Floats:
        if self.is_complex:
            values = np.asarray(self.function(points[:, 0] + 1j * points[:, 1]))
            return np.stack([values.real, values.imag], axis=1)
        values = self.function(points[:, 0].copy() if points.shape[1] == 1 else points.T.copy())
        return np.asarray(values).astype(float, casting="same_kind").reshape(points.shape[::-1]).T

    def __call__(self, points: Floats) -> Floats:
        with np.errstate(all="ignore"):
            if self.takes_arrays:
                try:
                    return self._of_all(points)
                except NO_VALUE:
                    pass
            return np.reshape([self._of_one(point) for point in points], points.shape)

    def jacobians(self, points: Floats, values: Floats) -> Floats:
        steps = DIFFERENCE * np.maximum(np.abs(points), self.sizes)
        axes = np.eye(len(self.sizes))
        columns = [(self(points + steps * axis) - values) / (steps @ axis)[:, None] for axis in axes]
        return np.stack(columns, axis=2)

    def iterate(self, method: str, starts: Floats, tolerance: Floats, budget: int) -> Ends:
        """Newton's or Broyden's method, until a step is within the tolerance."""
        ends, going, n = _unstarted(starts), np.arange(len(starts)), len(self.sizes)
        slopes, steps, before = np.empty((len(starts), n, n)), starts, starts
        with np.errstate(all="ignore"):
            for iteration in range(budget):
                points = ends.points[going]
                values = self(points)
                if method == "newton" or iteration == 0:
                    slopes = self.jacobians(points, values)
                    ends.evaluations[going] += n
                else:
                    miss = values - before - np.einsum("kij,kj->ki", slopes, steps)
                    along = steps / self.sizes**2
                    slopes += np.einsum("ki,kj->kij", miss, along / (along * steps).sum(1, keepdims=True))
                steps, before = -_solved(slopes, values), values
                ends.points[going] += steps
                ends.evaluations[going] += 1
                ends.iterations[going] += 1
                ends.settled[going] = ~(np.abs(steps) > tolerance).any(axis=1)
                on = ~ends.settled[going]
                going, slopes, steps, before = going[on], slopes[on], steps[on], before[on]
                if not len(going):
                    break
        return ends

    def solve_each(self, solver: Solver, starts: Floats) -> Ends:
        ends = _unstarted(starts)
        for index, start in enumerate(starts):

            def counted(point: Any, index: int = index) -> Any:
                ends.evaluations[index] += 1
                return self.function(point)

            try:
                with np.errstate(all="ignore"):
                    found = solver.function(counted, self.argument(start))
            except (*NO_VALUE, RuntimeError):
                continue
            last = getattr(found, "x", getattr(found, "root", found))
            ends.points[index], ends.settled[index] = (
                self.coordinates(np.nan * start if last is None else last),
                True,
            )
            ends.iterations[index] = getattr(found, "nit", getattr(found, "iterations", 0))
        return ends


def _unstarted(starts: Floats) -> Ends:
    count = len(starts)
    return Ends(starts.copy(), np.zeros(count, bool), np.zeros(count, np.int32), np.zeros(count, np.int32))


def _solved(matrices: Floats, values: Floats) -> Floats:
    """NaN where a matrix is singular, unless the value is 0 already."""
    is_regular = np.isfinite(np.linalg.slogdet(matrices)[1])
    solutions = np.where(values.any(axis=1, keepdims=True), np.nan, values)
    solutions[is_regular] = np.linalg.solve(matrices[is_regular], values[is_regular][..., None])[..., 0]
    return solutions
