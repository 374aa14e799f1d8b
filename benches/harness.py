"""Runs and times `render`, and builds the peers that are written in C."""

import json
import os
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parent.parent
RENDER = os.environ.get("BASINS_RENDER", str(ROOT / "target/release/render"))


@dataclass(frozen=True)
class Case:
    config: str
    macro: str
    size: int
    tolerance: float = 1e-4
    max_norm: bool = False
    sigma: float = 0.0
    cauchy_step: float = 0.01
    least_agreement: float = 0.99
    # Methods that amplify rounding so much that two builds of the C peer differ on 3 to 9% of the pixels.
    chaotic: tuple[str, ...] = ()


class Harness:
    def __init__(self, scratch: Path, repeats: int, backends: list[str]) -> None:
        self.scratch, self.repeats, self.backends = scratch, repeats, backends
        self.output = scratch / "output"
        self.all_agree = True

    def ours(self, case: Case, size: int, *flags: str) -> tuple[float, float]:
        """The seconds and the peak megabytes of one run."""
        command = [RENDER, str(ROOT / case.config), "--size", str(size)]
        # The arrays are still needed after the timed runs.
        folder = self.output if "--data" in flags else self.scratch / "timed"
        shutil.rmtree(folder, ignore_errors=True)
        began = time.perf_counter()
        process = subprocess.Popen([*command, "--quiet", "--out", str(folder), *flags])
        _, status, usage = os.wait4(process.pid, 0)
        if status != 0:
            sys.exit(f"render failed on {case.config}")
        return time.perf_counter() - began, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)

    def best_of_ours(self, case: Case, size: int, *flags: str) -> float:
        return min(self.ours(case, size, *flags)[0] for _ in range(self.repeats))

    def results_with_data(self, case: Case, size: int, *flags: str) -> Any:
        self.ours(case, size, "--data", *flags)
        return json.loads((self.output / "results.json").read_text())

    def compile(self, peer: str, macros: dict[str, Any], *flags: str) -> None:
        compiler = [os.environ.get("CC", "cc"), "-O3", "-march=native", "-fopenmp", *flags]
        files = [str(ROOT / f"benches/peers/{peer}.c"), "-o", str(self.scratch / peer), "-lm"]
        subprocess.run(compiler + [f"-D{name}={value}" for name, value in macros.items()] + files, check=True)

    def row(self, title: str, case: Case, size: int, peer_seconds: float, *flags: str) -> list[float]:
        """Prints our time on each back end, and returns the ratios."""
        times = [self.best_of_ours(case, size, "--backend", backend, *flags) for backend in self.backends]
        ratios = "".join(f"{seconds:13.3f} {peer_seconds / seconds:5.1f}×" for seconds in times)
        print(f"{title} {size:6} {peer_seconds:7.2f}{ratios}", flush=True)
        return [peer_seconds / seconds for seconds in times]

    def pass_alone(self, case: Case, size: int) -> float:
        self.ours(case, size, "--time")
        return float((self.scratch / "timed/timing.csv").read_text().split(",")[-1])

    def array(self, run: str, name: str) -> NDArray[Any]:
        """One of the last `results_with_data`."""
        with np.load(self.output / f"{run}.npz") as arrays:
            return np.asarray(arrays[name])

    def verdict(self, same: float, least: float) -> str:
        """The share of pixels that agree, as a column of a row."""
        self.all_agree &= bool(same >= least)
        return f"{100 * same:7.2f}%" + ("       " if same >= least else " DIFFER")


def window(results: Any) -> str:
    """As the peers' macro `WINDOW`."""
    return ",".join(map(repr, results["grid"]["x"] + results["grid"]["y"]))
