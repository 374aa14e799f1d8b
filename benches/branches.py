"""`basins continue` against AUTO, which is told where to start, which branches to take and in what steps."""

import json
import os
import shutil
import subprocess
import time
from pathlib import Path

from harness import RENDER, ROOT, Harness

AUTO_OBJECTS = Path(os.environ.get("AUTO_DIR", "/usr/lib/auto-07p")) / "lib"
# Ten digits at the bifurcations, and a curve that is smooth enough to draw.
COMMON = "EPSL=1e-10, EPSU=1e-10, EPSS=1e-8, NCOL=4, NMX=2000, NPR=2000, ITMX=20, JAC=0, IID=0, ILP=1"
# For each problem, AUTO's runs: the earlier run that each starts from, and its constants.
RUNS: dict[str, list[tuple[int | None, str]]] = {
    "lorenz": [
        (None, "NDIM=3, IPS=1, ICP=[1], ISP=2, DS=0.1, DSMAX=0.6, MXBF=5, RL0=-0.01, RL1=30"),
        *(
            (0, f"NDIM=3, IPS=2, IRS='HB{k}', ICP=[1,11], ISP=2, NTST=30, DS=0.1, DSMAX=1, UZSTOP={{11: 3}}")
            for k in (1, 2)
        ),
    ],
    "duffing": [
        (None, "NDIM=4, IPS=2, ICP=[2,11], ISP=0, NTST=20, DS=0.05, DSMAX=0.1, UZSTOP={2: 0.3}"),
        (0, "NDIM=4, IPS=2, IRS='UZ1', ICP=[1,11], ISP=2, NTST=20, DS=0.01, DSMAX=0.05, UZSTOP={1: 2.2}"),
    ],
    "bratu": [(None, "NDIM=100, IPS=0, ICP=[1], ISP=1, DS=0.1, DSMAX=0.5, UZSTOP={-1: 4}, RL0=-0.01, A1=35")],
}
# AUTO's codes for a fold, a branch point and a Hopf point.
BIFURCATIONS = {1, 2, 3, 5}


def run_auto(program: Path, runs: list[tuple[int | None, str]]) -> tuple[float, list[float]]:
    """Its seconds, and the parameter at each bifurcation."""
    seconds, found = 0.0, []
    for index, (earlier, constants) in enumerate(runs):
        folder = program.parent / f"run-{index}"
        folder.mkdir(exist_ok=True)
        (folder / "fort.2").write_text(f"{COMMON}\n{constants}\n")
        if earlier is not None:
            shutil.copy(program.parent / f"run-{earlier}/fort.8", folder / "fort.3")
        began = time.perf_counter()
        subprocess.run([program], cwd=folder, check=True, capture_output=True)
        seconds += time.perf_counter() - began
        rows = [line.split() for line in (folder / "fort.7").read_text().splitlines()]
        found += [float(row[4]) for row in rows if row[0] != "0" and int(row[2]) % 10 in BIFURCATIONS]
    return seconds, found


def run_ours(name: str, *flags: str) -> tuple[float, list[float]]:
    command = [Path(RENDER).with_name("basins"), "continue", ROOT / f"benches/configs/branches/{name}.yaml"]
    began = time.perf_counter()
    text = subprocess.run([*map(str, command), "--json", *flags], check=True, capture_output=True).stdout
    return time.perf_counter() - began, [one["parameter"] for one in json.loads(text)["bifurcations"]]


def against_auto(harness: Harness) -> None:
    if not (AUTO_OBJECTS.is_dir() and shutil.which("gfortran")):
        print("\ncontinuation: SKIPPED, since it needs the packages auto-07p and gfortran")
        return
    backends = "".join(f"{backend:>11} s  ratio  proved s" for backend in harness.backends)
    print(f"\n{'continuation':13}  bifurcations     AUTO s{backends}")
    for name, runs in RUNS.items():
        program = harness.scratch / f"auto-{name}/{name}"
        program.parent.mkdir()
        sources = [ROOT / f"benches/peers/auto/{stem}.f90" for stem in (name, "unused")]
        compiler = ["gfortran", "-O3", "-march=native", "-fopenmp", "-o", str(program)]
        subprocess.run([*compiler, *map(str, [*sources, *AUTO_OBJECTS.glob("*.o")])], check=True)
        peer, theirs = min(run_auto(program, runs) for _ in range(harness.repeats))
        ours = run_ours(name)[1]
        same = [any(abs(own - other) < 1e-7 * abs(own) for other in theirs) for own in ours]
        row = f"{name:13} {harness.verdict(sum(same) / max(len(same), 1), 1)} {peer:9.3f}"
        for backend in harness.backends:
            measured, proved = (
                min(run_ours(name, "--backend", backend, *flags)[0] for _ in range(harness.repeats))
                for flags in (["--no-proofs"], [])
            )
            row += f"{measured:13.3f} {peer / measured:5.1f}× {proved:9.3f}"
        print(row, flush=True)
