"""Times `render` against its peers on the same cores, checks that the maps agree, and prints the ratios.

Ours is the whole process, with discovery, proofs and files. A peer's is its compute loop alone.
"""

import argparse
import json
import math
import os
import platform
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import branches
import engineering
import everyday
import packages
import proved
import slider
from harness import ROOT, Case, Harness, window

Map = NDArray[np.int32]


CASES = {
    "henon": Case("configs/henon.yaml", "HENON", 1000, max_norm=True, cauchy_step=0.05),
    "duffing": Case("configs/duffing.yaml", "DUFFING", 500, tolerance=1e-3, least_agreement=0.98),
    "cubic": Case("configs/cubic.yaml", "CUBIC", 1000),
    "noise": Case("benches/configs/noisy-cubic.yaml", "CUBIC", 300, sigma=0.04),
    "sin-exp": Case("benches/configs/sin-exp.yaml", "SIN_EXP", 500, chaotic=("newton",)),
}
# These have a peer of their own, which is told the attractors.
DYNAMICS = {
    "duffing-five": Case("benches/configs/duffing-five.yaml", "DUFFING", 500),
    "henon-attractor": Case("benches/configs/henon-attractor.yaml", "HENON", 2000),
}
RUNGE_KUTTA_STEPS = [64, 128]
# Each case of the hand-vectorised peer, with its method and its size.
VECTORISED = [("cubic", "newton", 6000), ("henon", "cauchy", 1000)]
RING_VARIABLES = 64
EXTRAS = [
    *DYNAMICS,
    "everyday",
    *packages.CASES,
    "proved",
    "continuation",
    "impacts",
    "phase-ring",
    "ftle",
    "slider",
    "start",
    "ring",
    "bratu",
    "vector",
    "heyoka",
    "numba",
    "threads",
    "size",
]


class Bench(Harness):
    def compile_peer(self, case: Case, results: Any, peer: str = "scalar") -> None:
        macros = {
            case.macro: 1,
            "ROOTS": ",".join(f"{{{x!r},{y!r}}}" for x, y in roots(results).tolist()),
            "WINDOW": window(results),
            "TOLERANCE": case.tolerance,
            "MAX_NORM": int(case.max_norm),
            "SIGMA": case.sigma,
            "CAUCHY_STEP": case.cauchy_step,
        }
        self.compile(peer, macros)

    def peer(self, method: str, size: int, peer: str = "scalar") -> float:
        command = [str(self.scratch / peer), method, str(size), str(self.scratch / "peer.bin")]
        return float(subprocess.run(command, check=True, capture_output=True).stdout)

    def agreement(self, case: Case, results: Any, run: Any, theirs: Map) -> str:
        """Compares pixels; under noise or chaos, where they must differ, it compares the basins' shares."""
        drawn = sum(solution["drawn"] for solution in results["solutions"])
        with np.load(self.output / f"{run['name']}.npz") as arrays:
            maps = (arrays["label"].ravel(), theirs[:, 0])
        our_labels, their_labels = (
            np.where((labels >= 0) & (labels < drawn), labels + 1, 0) for labels in maps
        )
        if case.sigma or run["method"] in case.chaotic:
            counts = np.bincount(our_labels, minlength=drawn + 1) - np.bincount(
                their_labels, minlength=drawn + 1
            )
            same = 1 - np.abs(counts).sum() / 2 / len(our_labels)
        else:
            same = (our_labels == their_labels).mean()
        # A mean over a few lucky starts says nothing.
        comparable = run["converged"] > 0.01
        cost = run["mean_evaluations"] / theirs[their_labels > 0, 1].mean() if comparable else math.nan
        agrees = same >= case.least_agreement and (not comparable or abs(cost - 1) <= 0.03)
        self.all_agree &= bool(agrees)
        return f"{100 * same:7.2f}% {cost:6.3f}" + ("" if agrees else "  DISAGREES")

    def against_c(self, name: str, case: Case, size: int) -> None:
        results = self.results_with_data(case, size)
        self.compile_peer(case, results)
        print(
            f"\n{name:18}  labels   cost   size     C s" + "".join(f"{b:>11} s  ratio" for b in self.backends)
        )
        peer_total, ratios = 0.0, []
        for run in results["runs"]:
            method = run["method"]
            seconds = self.peer(method, size)
            theirs = np.fromfile(self.scratch / "peer.bin", np.int32).reshape(-1, 2)
            agreement = self.agreement(case, results, run, theirs)
            if seconds < 3:
                seconds = min([seconds] + [self.peer(method, size) for _ in range(self.repeats - 1)])
            peer_total += seconds
            # Alone, a method is timed at a size where C needs two seconds or more.
            alone = max(size, math.ceil(size * math.sqrt(2 / seconds)))
            if alone > size:
                seconds = min(self.peer(method, alone) for _ in range(self.repeats))
            ratios.append(self.row(f"{method:17} {agreement}", case, alone, seconds, "--method", method)[0])
        self.row(f"{'all eleven':33}", case, size, peer_total)
        mean = statistics.geometric_mean(ratios)
        print(f"geometric mean {mean:.1f}×, from {min(ratios):.1f}× to {max(ratios):.1f}×")

    def against_vectors(self, case: Case, method: str, size: int) -> None:
        results = self.results_with_data(case, size, "--method", method)
        self.compile_peer(case, results, "vector")
        seconds = min(self.peer(method, size, "vector") for _ in range(self.repeats))
        theirs = np.fromfile(self.scratch / "peer.bin", np.int32).reshape(-1, 2)
        agreement = self.agreement(case, results, results["runs"][0], theirs)
        print(f"\n{'vectorised C':18}  labels   cost   size     C s")
        self.row(f"{method:17} {agreement}", case, size, seconds, "--method", method)

    def against_ring(self, sizes: list[int]) -> None:
        """BFGS in many variables."""
        names = [f"x{k}" for k in range(RING_VARIABLES)]
        equations = [f"{x}^3 - 1 + 0.1*{y}" for x, y in zip(names, [*names[1:], names[0]], strict=True)]
        config = {
            "problem": {"kind": "system", "variables": names, "equations": equations},
            "grid": {"at": [1] * RING_VARIABLES},
            "methods": ["bfgs"],
            "stop": {"tolerance": 1e-4},
        }
        case = Case(str(self.scratch / "ring.yaml"), "", 0, least_agreement=0.98, chaotic=("bfgs",))
        Path(case.config).write_text(json.dumps(config))
        print(f"\n{f'{RING_VARIABLES} variables':18}  labels   cost   size     C s")
        for size in sizes:
            results = self.results_with_data(case, size)
            root = results["solutions"][0]["point"][0]
            macros = {
                "N": RING_VARIABLES,
                "ROOT": root,
                "WINDOW": window(results),
                "TOLERANCE": case.tolerance,
            }
            self.compile("many_variables", macros)
            seconds = min(self.peer("bfgs", size, "many_variables") for _ in range(self.repeats))
            theirs = np.fromfile(self.scratch / "peer.bin", np.int32).reshape(-1, 2)
            self.row(
                f"{'bfgs':17} {self.agreement(case, results, results['runs'][0], theirs)}",
                case,
                size,
                seconds,
            )

    def against_bratu(self, sizes: list[int]) -> None:
        """Newton's method with a tridiagonal Jacobian."""
        case = Case("benches/configs/bratu.yaml", "", 0, least_agreement=0.98)
        print(f"\n{'bratu':18}  labels   cost   size     C s")
        for size in sizes:
            results = self.results_with_data(case, size)
            points = roots(results).tolist()
            macros = {
                "N": len(points[0]),
                "ROOTS": ",".join(f"{{{','.join(map(repr, point))}}}" for point in points),
                "WINDOW": window(results),
                "TOLERANCE": case.tolerance,
            }
            self.compile("bratu", macros)
            seconds = min(self.peer("newton", size, "bratu") for _ in range(self.repeats))
            theirs = np.fromfile(self.scratch / "peer.bin", np.int32).reshape(-1, 2)
            agreement = self.agreement(case, results, results["runs"][0], theirs)
            self.row(f"{'newton':17} {agreement}", case, size, seconds)

    def start(self) -> None:
        """On a grid this small, the time goes to discovery, proofs and compiling."""
        for name in ("henon", "duffing"):
            seconds = min(self.best_of_ours(CASES[name], 4) for _ in range(self.repeats))
            print(f"{name} at 4²: {seconds:.3f} s")

    def against_heyoka(self, size: int) -> None:
        """Neither side's time includes compiling. Ours is the pass over the grid."""
        prefix, program = ROOT / "target/heyoka", str(self.scratch / "heyoka")
        if not prefix.exists() and shutil.which("micromamba"):
            # Its symbols are mangled as by the compiler that built it.
            packages = ["heyoka=7.9", "libboost-devel", "tbb-devel", "gxx_linux-64=14"]
            create = ["micromamba", "create", "-y", "-q", "-p", str(prefix), "-c", "conda-forge"]
            subprocess.run(create + packages, check=True)
        elif not prefix.exists():
            print("\nheyoka is skipped: it is installed with micromamba, which is missing")
            return
        compiler = [str(prefix / "bin/x86_64-conda-linux-gnu-g++"), "-std=c++23", "-O2", "-fopenmp", "-w"]
        paths = [f"-I{prefix}/include", f"-L{prefix}/lib", f"-Wl,-rpath,{prefix}/lib"]
        files = [str(ROOT / "benches/peers/heyoka.cpp"), "-o", program, "-lheyoka"]
        subprocess.run(compiler + paths + files, check=True)
        print(f"\n{'heyoka':18} its error our error   size   its s")
        for flow in ("polynomial", "trigonometric"):
            case = Case(f"benches/configs/flow-{flow}.yaml", "", size)
            results = self.results_with_data(case, size)
            error, returns = (
                results["integration"]["measured_error"],
                results["runs"][0]["mean_iterations_all"],
            )
            command = [program, flow, str(size), str(round(returns)), str(error)]
            runs = (subprocess.run(command, check=True, capture_output=True) for _ in range(self.repeats))
            seconds, _, its_error = min(tuple(map(float, run.stdout.split())) for run in runs)
            ours = min(self.pass_alone(case, size) for _ in range(self.repeats))
            times = f"{seconds:7.2f}{ours:13.3f} {seconds / ours:5.1f}×"
            print(f"{flow:18} {its_error:9.1e} {error:9.1e} {size:6} {times}")

    def against_told_c(self, name: str, case: Case, size: int) -> None:
        """Times `dynamics`. Its pass over the grid alone is the like of the peer's loop."""
        megabytes = [self.ours(case, side)[1] for side in (size, 2 * size)]
        results = self.results_with_data(case, size)
        attractors = enumerate(results["attractors"])
        points = [(*point, label) for label, one in attractors if one["period"] for point in one["points"]]
        macros = {
            case.macro: 1,
            "POINTS": ",".join(f"{{{x!r},{y!r},{label}}}" for x, y, label in points),
            "WINDOW": window(results),
        }
        print(f"\n{name:18}  labels          size     C s")
        for steps in RUNGE_KUTTA_STEPS if points else [0]:
            self.compile("attractors", macros | {"STEPS": steps})
            command = [str(self.scratch / "attractors"), str(size), str(self.scratch / "peer.bin")]
            runs = (subprocess.run(command, check=True, capture_output=True) for _ in range(self.repeats))
            seconds = min(float(run.stdout) for run in runs)
            same = self.array("dynamics", "label").ravel() == np.fromfile(self.scratch / "peer.bin", np.int32)
            title = f"C takes {steps} steps" if steps else "whole process"
            self.row(f"{title:17} {self.verdict(same.mean(), case.least_agreement)}", case, size, seconds)
        alone = min(self.pass_alone(case, size) for _ in range(self.repeats))
        print(f"{'our pass alone':48}{alone:13.3f}")
        print(f"at most {megabytes[0]:.0f} MB, and {megabytes[1]:.0f} MB at twice the side")

    def against_ftle(self, size: int) -> None:
        case = Case("benches/configs/standard-ftle.yaml", "", size, least_agreement=0.98)
        results = self.results_with_data(case, size)
        steps = round(results["runs"][0]["mean_iterations_all"])
        self.compile("ftle", {"WINDOW": window(results), "STRENGTH": 1, "STEPS": steps})
        command = [str(self.scratch / "ftle"), str(size), str(self.scratch / "peer.bin")]
        runs = (subprocess.run(command, check=True, capture_output=True) for _ in range(self.repeats))
        seconds = min(float(run.stdout) for run in runs)
        theirs = np.fromfile(self.scratch / "peer.bin", np.float32)
        same = packages.exponents_agree(self.array("ftle", "value").ravel(), theirs, steps)
        print(f"\n{'standard map':18}  values          size     C s")
        self.row(f"{'ftle':17} {self.verdict(same, case.least_agreement)}", case, size, seconds)

    def against_numba(self, size: int) -> None:
        from peers import numba_peer

        case = CASES["henon"]
        print(f"\n{'henon, numba':18}  labels   cost   size numba s")
        for method in ("newton", "armijo"):
            results = self.results_with_data(case, size, "--method", method)
            timed = [numba_peer.render(method, size, roots(results)) for _ in range(self.repeats)]
            agreement = self.agreement(case, results, results["runs"][0], timed[0][0].reshape(-1, 2))
            self.row(
                f"{method:17} {agreement}",
                case,
                size,
                min(seconds for _, seconds in timed),
                "--method",
                method,
            )

    def threads(self, size: int) -> None:
        pairs = [
            [self.ours(CASES["henon"], size, "--threads", n)[0] for n in "12"] for _ in range(self.repeats)
        ]
        one, two = np.min(pairs, axis=0)
        print(f"\nhenon at {size}²: {one:.2f} s on one thread, {two:.2f} s on two, {one / two:.2f}×")

    def size(self, small: int) -> None:
        for size in (small, 10 * small):
            seconds, megabytes = min(
                self.ours(CASES["cubic"], size, "--method", "newton") for _ in range(self.repeats)
            )
            print(f"newton at {size}²: {1e9 * seconds / size**2:.1f} ns a pixel, at most {megabytes:.0f} MB")


def roots(results: Any) -> NDArray[np.float64]:
    return np.array([solution["point"] for solution in results["solutions"] if not solution["continuum"]])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", help=f"any of {', '.join([*CASES, *EXTRAS])}; the default is all")
    parser.add_argument("--scale", type=float, default=1.0, help="multiplies each side of the grids")
    parser.add_argument("--repeats", type=int, default=3, help="the best of this many timings counts")
    parser.add_argument(
        "--backend", action="append", help="a back end to time (repeatable); the default is auto"
    )
    arguments = parser.parse_args()
    chosen = arguments.cases or [*CASES, *EXTRAS]
    if unknown := set(chosen) - {*CASES, *EXTRAS}:
        parser.error(f"unknown cases: {', '.join(sorted(unknown))}")

    def scaled(size: int) -> int:
        return max(1, int(size * arguments.scale))

    print(f"{platform.machine()}, {os.cpu_count()} cores")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(Path(scratch), arguments.repeats, arguments.backend or ["auto"])
        # A child's peak memory includes this process's at the fork, so measure it while that is small.
        if "size" in chosen:
            bench.size(scaled(2000))
        for name, case in CASES.items():
            if name in chosen:
                bench.against_c(name, case, scaled(case.size))
        for name, case in DYNAMICS.items():
            if name in chosen:
                bench.against_told_c(name, case, scaled(case.size))
        for name, method, size in VECTORISED if "vector" in chosen else []:
            bench.against_vectors(CASES[name], method, scaled(size))
        if "everyday" in chosen:
            everyday.against_c(bench, scaled(1000))
        for name, (against, size) in packages.CASES.items():
            if name in chosen:
                against(bench, scaled(size))
        if "proved" in chosen:
            proved.against_plain(bench)
        if "continuation" in chosen:
            branches.against_auto(bench)
        if "impacts" in chosen:
            engineering.against_impacts(bench, scaled(engineering.IMPACTS.size))
        if "phase-ring" in chosen:
            engineering.against_phase_ring(bench)
        if "ftle" in chosen:
            bench.against_ftle(scaled(500))
        if "slider" in chosen:
            slider.time_sliders()
        if "start" in chosen:
            bench.start()
        if "ring" in chosen:
            bench.against_ring([16, scaled(200)])
        if "bratu" in chosen:
            bench.against_bratu([16, scaled(200)])
        if "heyoka" in chosen:
            bench.against_heyoka(4 * scaled(50))
        if "numba" in chosen:
            bench.against_numba(scaled(1000))
        if "threads" in chosen:
            bench.threads(scaled(1000))
    sys.exit(0 if bench.all_agree else "some maps disagree")


if __name__ == "__main__":
    main()
