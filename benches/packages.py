"""Against the Python packages that a user would install instead, and against a sweep in numba."""

import importlib.util
import time
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from harness import ROOT, Case, Harness

T = TypeVar("T")
# An orbit is chaotic if an offset grows by e to this power.
CHAOTIC_GROWTH = 25
SWEPT_VALUES = 200


def timed(harness: Harness, work: Callable[[], T]) -> tuple[float, T]:
    """The best time, after a first call in which a package may compile."""
    outcome, times = work(), []
    for _ in range(harness.repeats):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return min(times), outcome


def centres(side: list[float], size: int) -> NDArray[np.float64]:
    return side[0] + (np.arange(size, dtype=np.float64) + 0.5) * (side[1] - side[0]) / size


def share_alike(ours: NDArray[Any], theirs: NDArray[Any]) -> float:
    """Of two maps whose labels are numbered differently. Each label is matched with one other at most."""
    pairs, counts = np.unique(np.stack([ours.ravel(), theirs.ravel()], axis=1), axis=0, return_counts=True)
    matches: dict[int, int] = {}
    alike = 0
    for index in np.argsort(-counts):
        own, other = pairs[index]
        if own not in matches and other not in matches.values():
            matches[own] = other
            alike += counts[index]
    return float(alike / ours.size)


def exponents_agree(ours: NDArray[Any], theirs: NDArray[Any], steps: int, within: float = 0.0) -> float:
    """Two roundings of a chaotic orbit part, so only its class is compared."""
    both_chaotic = np.minimum(ours, theirs) * steps > CHAOTIC_GROWTH
    return float((both_chaotic | np.isclose(ours, theirs, rtol=1e-2, atol=within)).mean())


def against_tsdynamics(harness: Harness, size: int) -> None:
    """Both sides find the attractors themselves."""
    if importlib.util.find_spec("tsdynamics") is None:
        print("\ntsdynamics is skipped: it needs Python 3.12 or later")
        return
    from peers import tsdynamics_peer

    print(f"\n{'tsdynamics':18}  labels          size   its s")
    for config, basins in tsdynamics_peer.BASINS.items():
        case = Case(f"benches/configs/{config}.yaml", "", size, least_agreement=0.97)
        grid = harness.results_with_data(case, size)["grid"]
        region = [(*centres(grid[axis], size)[[0, -1]], size) for axis in "xy"]
        seconds, theirs = timed(harness, partial(basins, region))
        # Its first index is along x.
        same = share_alike(harness.array("dynamics", "label"), theirs.T[::-1])
        title = f"{config.split('/')[-1]:17} {harness.verdict(same, case.least_agreement)}"
        harness.row(title, case, size, seconds)


def against_pynamicalsys(harness: Harness, size: int) -> None:
    from peers import pynamicalsys_peer

    case = Case("benches/configs/standard-ftle.yaml", "", size, least_agreement=0.97)
    results = harness.results_with_data(case, size)
    steps = round(results["runs"][0]["mean_iterations_all"])
    xs, ys = (centres(results["grid"][axis], size) for axis in "xy")
    seconds, theirs = timed(harness, lambda: pynamicalsys_peer.exponents(xs, ys[::-1], steps))
    # Its offset starts in another direction, which changes a regular orbit's growth by a factor or so.
    same = exponents_agree(harness.array("ftle", "value"), theirs, steps, within=3 / steps)
    print(f"\n{'pynamicalsys':18}  values          size   its s")
    harness.row(f"{'ftle':17} {harness.verdict(same, case.least_agreement)}", case, size, seconds)


def against_swept_numba(harness: Harness, size: int) -> None:
    """A loop in Python over the mass in the four-body problem. Both sides use every core."""
    import basin_atlas

    from peers import numba_peer

    config, masses = ROOT / "benches/configs/everyday/four-body.yaml", np.linspace(0.05, 0.45, SWEPT_VALUES)

    def ours() -> list[Any]:
        return [basin_atlas.render(config, size=size, parameters={"m": mass}) for mass in masses]

    def ends(result: Any) -> NDArray[np.float64]:
        points = np.array([*(solution.point for solution in result.solutions), [np.nan, np.nan]])
        return np.asarray(points[result.runs["newton"].labels.clip(-1)])

    its_seconds, theirs = timed(harness, lambda: [numba_peer.four_body(mass, size) for mass in masses])
    seconds, results = timed(harness, ours)
    same = np.isclose([ends(result) for result in results], theirs, atol=1e-6, equal_nan=True).all(axis=-1)
    print(f"\n{'sweep, numba':18}  labels          size numba s")
    title = f"{f'{SWEPT_VALUES} calls':17} {harness.verdict(same.mean(), 0.9)}"
    print(f"{title} {size:6} {its_seconds:7.2f}{seconds:13.3f} {its_seconds / seconds:5.2f}×")


# Each with the side of its grid.
CASES = {
    "tsdynamics": (against_tsdynamics, 300),
    "pynamicalsys": (against_pynamicalsys, 60),
    "sweep": (against_swept_numba, 100),
}
