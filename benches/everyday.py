"""The jobs in configs/everyday against the scalar loops in peers/everyday.c, each on one core."""

import os
import statistics
import subprocess
from typing import Any

import numpy as np
from numpy.typing import NDArray

from harness import ROOT, Case, Harness, window

# A peer's end is at a solution if it is this near, after rounding to floats.
NEAR = 1e-4


def against_c(harness: Harness, size: int) -> None:
    backends = "".join(f"{backend:>11} s  ratio" for backend in harness.backends)
    print(f"\n{'on one core':18}  labels          size     C s{backends}")
    configs = sorted((ROOT / "benches/configs/everyday").glob("*.yaml"))
    ratios = [one_job(harness, config.stem, Case(str(config), "", size)) for config in configs]
    for backend, own in zip(harness.backends, zip(*ratios, strict=True), strict=True):
        mean = statistics.geometric_mean(own)
        print(f"{backend}: geometric mean {mean:.1f}×, from {min(own):.1f}× to {max(own):.1f}×")


def one_job(harness: Harness, name: str, case: Case) -> list[float]:
    results = harness.results_with_data(case, case.size)
    # Without this flag C's complex products check for NaN, and are several times slower.
    macros = {"JOB": name.replace("-", "_"), "WINDOW": window(results)}
    harness.compile("everyday", macros, "-fcx-limited-range")
    command = [str(harness.scratch / "everyday"), str(case.size), str(harness.scratch / "peer.bin")]
    one_core = os.environ | {"OMP_NUM_THREADS": "1"}
    runs = (subprocess.check_output(command, env=one_core) for _ in range(harness.repeats))
    seconds = min(map(float, runs))
    ours = as_ends(results)[harness.array(results["runs"][0]["name"], "label").ravel().clip(-1)]
    theirs = np.fromfile(harness.scratch / "peer.bin", np.float32).reshape(-1, 2)
    same = np.isclose(ours, theirs, rtol=NEAR, atol=NEAR, equal_nan=True).all(axis=1).mean()
    title = f"{name:17} {harness.verdict(same, case.least_agreement)}"
    return harness.row(title, case, case.size, seconds, "--threads", "1")


def as_ends(results: Any) -> NDArray[np.float64]:
    """What the peer writes for each of our labels, and last for a failure."""
    escaped, moving, failed = [np.inf, 0], [0, np.inf], [np.nan, np.nan]
    is_a_plane = results["grid"].get("parameters") is not None

    def of_attractor(attractor: Any) -> Any:
        if attractor["kind"] == "escape":
            return escaped
        return attractor["points"][0] if attractor["kind"] == "point" and not is_a_plane else moving

    def of_solution(solution: Any) -> Any:
        return moving if is_a_plane and solution["point"] != [1, 0] else solution["point"][:2]

    if attractors := results.get("attractors"):
        # An orbit that has not settled is still moving.
        return np.array([*map(of_attractor, attractors), moving])
    return np.array([*map(of_solution, results["solutions"]), failed])
