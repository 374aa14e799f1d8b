"""The basins that tsdynamics finds by recurrences (Datseris and Wagemakers 2022)."""

from typing import Any

import numpy as np
import tsdynamics
from numpy.typing import NDArray

Region = list[tuple[Any, ...]]


class TwoWells(tsdynamics.ContinuousSystem):
    params = {"friction": 0.2}
    dim = 2

    @staticmethod
    def _equations(state: Any, _time: Any, friction: Any) -> list[Any]:
        x, v = state(0), state(1)
        return [v, x - x**3 - friction * v]


def henon(region: Region) -> NDArray[Any]:
    return np.asarray(tsdynamics.analysis.basins(tsdynamics.systems.Henon(), region).labels)


def two_wells(region: Region) -> NDArray[Any]:
    # Orbits swing out of the window, where it would take them for lost.
    around = [(-5.0, 5.0, 400), (-10.0, 10.0, 400)]
    return np.asarray(tsdynamics.analysis.basins(TwoWells(), region, recurrence=around).labels)


# By the name of our config.
BASINS = {"henon-attractor": henon, "everyday/two-wells": two_wells}
