"""The numba peers, a pixel at a time: Newton and Armijo on Hénon's map, and the four-body problem."""

import math
import time

import numba
import numpy as np
from numpy.typing import NDArray

COS = 0.24
SIN = math.sqrt(1 - COS * COS)
TOLERANCE = 1e-4
BUDGET = 5000
FAILED, GOING = -1, -2

Roots = NDArray[np.float64]
Map = NDArray[np.int32]
inline = numba.njit(inline="always", error_model="numpy", fastmath={"contract"})


@inline
def evaluate(x: float, y: float) -> tuple[float, float, float, float, float, float]:
    """The residual, then the Jacobian by rows."""
    u, v, a, b, c, d = x, y, 1.0, 0.0, 0.0, 1.0
    for _ in range(5):
        bent, bent_x, bent_y = v - u * u, c - 2 * u * a, d - 2 * u * b
        a, c = COS * a - SIN * bent_x, SIN * a + COS * bent_x
        b, d = COS * b - SIN * bent_y, SIN * b + COS * bent_y
        u, v = COS * u - SIN * bent, SIN * u + COS * bent
    return u - x, v - y, a - 1, b, c, d - 1


@inline
def objective(x: float, y: float) -> float:
    f, g, _, _, _, _ = evaluate(x, y)
    return float(f * f + g * g)


@inline
def label(x: float, y: float, cost: int, roots: Roots) -> int:
    if cost > BUDGET or not math.isfinite(x + y):
        return FAILED
    for k in range(len(roots)):
        if abs(x - roots[k, 0]) <= TOLERANCE and abs(y - roots[k, 1]) <= TOLERANCE:
            return k
    return GOING


@inline
def step(x: float, y: float, cost: int, armijo: bool) -> tuple[float, float, int]:
    f, g, a, b, c, d = evaluate(x, y)
    if not armijo:
        inverse = 1 / (a * d - b * c)
        return x - (d * f - b * g) * inverse, y - (a * g - c * f) * inverse, cost + 3
    here, across, up = f * f + g * g, 2 * (a * f + c * g), 2 * (b * f + d * g)
    required = -0.5 * (across * across + up * up)
    t, cost = 1.0, cost + 4
    while cost <= BUDGET and not objective(x - t * across, y - t * up) - here <= t * required:
        t, cost = t / 2, cost + 1
    return x - t * across, y - t * up, cost


@numba.njit(parallel=True, error_model="numpy", fastmath={"contract"})
def fill(result: Map, roots: Roots, armijo: bool) -> None:
    size = len(result)
    for turn in numba.prange(size):
        # numba deals rows out in blocks, and neighbouring rows cost alike, so mix them.
        row = turn * 7919 % size
        for column in range(size):
            x, y, cost = (column + 0.5) * 2 / size - 1, 1 - (row + 0.5) * 2 / size, 0
            ending = label(x, y, cost, roots)
            while ending == GOING:
                previous = (x, y)
                x, y, cost = step(x, y, cost, armijo)
                ending = FAILED if (x, y) == previous else label(x, y, cost, roots)
            result[row, column, 0], result[row, column, 1] = ending, cost


def render(method: str, size: int, roots: Roots) -> tuple[Map, float]:
    """Pairs of label and cost, and the compute time without compilation."""
    fill(np.ones((2, 2, 2), np.int32), roots, True)
    result = np.ones((size, size, 2), np.int32)
    began = time.perf_counter()
    fill(result, roots, method == "armijo")
    return result, time.perf_counter() - began


@numba.njit(parallel=True, error_model="numpy", fastmath={"contract"})
def four_body(m: float, size: int) -> NDArray[np.float64]:
    """Where Newton's method ends in the four-body problem, or NaN."""
    big, ends = 1 - 2 * m, np.full((size, size, 2), np.nan)
    left = -math.sqrt(0.75) * big
    for row in numba.prange(size):
        for column in range(size):
            x, y = (column + 0.5) * 4 / size - 2, 2 - (row + 0.5) * 4 / size
            for _ in range(500):
                f, g, a, b, d = x, y, 1.0, 0.0, 1.0
                for mass, across, up in ((big, math.sqrt(3) * m, 0.0), (m, left, 0.5), (m, left, -0.5)):
                    u, v = x - across, y - up
                    inverse = 1 / (u * u + v * v)
                    pull = mass * inverse * math.sqrt(inverse)
                    tide = 3 * pull * inverse
                    f, g = f - pull * u, g - pull * v
                    a, b, d = a + tide * u * u - pull, b + tide * u * v, d + tide * v * v - pull
                inverse = 1 / (a * d - b * b)
                u, v = (d * f - b * g) * inverse, (a * g - b * f) * inverse
                x, y = x - u, y - v
                if u * u + v * v <= 1e-20:
                    ends[row, column, 0], ends[row, column, 1] = x, y
                    break
    return ends
