"""`--prove-basins` against the plain render of the same config."""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from harness import Case, Harness

# Each with its config, its method and its size.
JOBS = {
    "newton, z^3 - 1": ("configs/cubic.yaml", "newton", 1000),
    "halley, z^3 - 1": ("configs/cubic.yaml", "halley", 1000),
    "rabbit": ("benches/configs/rabbit.yaml", "dynamics", 1000),
    "newton, main job": ("configs/henon.yaml", "newton", 1000),
    "henon-attractor": ("benches/configs/henon-attractor.yaml", "dynamics", 1000),
    "mandelbrot": ("benches/configs/mandelbrot.yaml", "dynamics", 1000),
    "two wells": ("benches/configs/two-wells.yaml", "dynamics", 200),
}


def is_calm(labels: NDArray[Any]) -> NDArray[np.bool_]:
    """Whether all 5 × 5 neighbours of each pixel reach the same solution or attractor."""
    around = sliding_window_view(np.pad(labels, 2, mode="edge"), (5, 5))
    return np.asarray((labels >= 0) & (around.min(axis=(2, 3)) == around.max(axis=(2, 3))))


def against_plain(harness: Harness) -> None:
    backends = "".join(f"{backend:>11} s  plain s  times" for backend in harness.backends)
    print(f"\n{'proved basins':17}  labels          size  proved  of calm{backends}")
    for name, (config, method, size) in JOBS.items():
        case, flags = Case(config, "", size), ("--method", method)
        run = harness.results_with_data(case, size, "--prove-basins", *flags)["runs"][0]
        labels, proved = (harness.array(run["name"], array) for array in ("label", "proved"))
        both = (labels >= 0) & (proved >= 0)
        row = f"{name:17} {harness.verdict((labels == proved)[both].mean(), 0.9999)} {size:6}"
        row += f" {100 * run['proved_share']:6.1f}% {100 * (proved[is_calm(labels)] >= 0).mean():7.1f}%"
        for backend in harness.backends:
            plain = harness.best_of_ours(case, size, "--backend", backend, *flags)
            seconds = harness.best_of_ours(case, size, "--backend", backend, "--prove-basins", *flags)
            row += f"{seconds:13.2f} {plain:8.3f} {seconds / plain:6.1f}"
        print(row, flush=True)
