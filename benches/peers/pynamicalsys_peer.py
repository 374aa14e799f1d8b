"""The standard map's largest Lyapunov exponent from pynamicalsys, which takes one start at a time."""

import math

import numpy as np
from numpy.typing import NDArray
from pynamicalsys import DiscreteDynamicalSystem


def exponents(angles: NDArray[np.float64], momenta: NDArray[np.float64], steps: int) -> NDArray[np.float64]:
    """A row for each momentum. Its map counts both variables in turns."""
    system = DiscreteDynamicalSystem(model="standard map")

    def largest(angle: float, momentum: float) -> float:
        start = [angle / math.tau, momentum / math.tau]
        return float(np.max(system.lyapunov(start, steps, parameters=1.0, method="ER")))

    return np.array([[largest(angle, momentum) for angle in angles] for momentum in momenta])
