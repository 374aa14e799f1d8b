"""Times `basins solve` on one core, on the test sets that a folder has.

systems/*.yaml      square systems; systems/answers.csv has IBEX's counts of solutions and its seconds
lorenz-orbits.csv   boxes on the section z = 27 that each hold one orbit of Lorenz's system
polynomials/*.pol   these go to roots.py, which runs MPSolve beside us

Long orbits of Hénon's map need no file.
"""

import argparse
import csv
import json
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

BASINS = str(Path(__file__).resolve().parent.parent / "target/release/basins")
SECONDS_FOR_A_SYSTEM = 10
# Galias (2001).
HENON_POINTS = {12: 248, 13: 418, 14: 648, 15: 1082, 20: 10808}
LORENZ = {
    "kind": "flow",
    "variables": ["x", "y", "z"],
    "equations": ["10*(y - x)", "x*(28 - z) - y", "x*y - 8/3*z"],
    "section": {"variable": "z", "at": 27, "direction": "down"},
}


def solve(path: Path, most_seconds: int = 60) -> tuple[Any, float]:
    command = [BASINS, "solve", str(path), "--json", "--threads", "1", "--max-seconds", str(most_seconds)]
    began = time.perf_counter()
    run = subprocess.run(command, check=False, capture_output=True, text=True)
    seconds = time.perf_counter() - began
    if run.returncode not in (0, 3):
        sys.exit(run.stderr)
    return json.loads(run.stdout), seconds


def solve_config(problem: dict[str, Any], box: list[list[Any]]) -> tuple[Any, float]:
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "config.yaml"
        path.write_text(json.dumps({"problem": problem, "search": {"box": box}}))
        return solve(path)


def has_exactly(report: Any, count: int) -> bool:
    proofs = [solution["proof"] for solution in report["solutions"]]
    return bool(report["complete"]) and proofs == ["unique"] * count


def rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text().splitlines()))


def systems(folder: Path) -> bool:
    print("| System | Solutions | Boxes | Seconds | IBEX's solutions | Its cells | Its seconds |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    answers, finished, pairs, all_agree = rows(folder / "answers.csv"), 0, [], True
    for answer in answers:
        report, seconds = solve(folder / f"{answer['system']}.yaml", SECONDS_FOR_A_SYSTEM)
        found = str(len(report["solutions"])) if report["complete"] else "unfinished"
        if report["complete"]:
            finished += 1
            all_agree &= answer["solutions"] in ("", found)
            if answer["ibex_seconds"]:
                pairs.append((seconds, float(answer["ibex_seconds"])))
        theirs = " | ".join(answer[key] for key in ("solutions", "ibex_cells", "ibex_seconds"))
        print(f"| {answer['system']} | {found} | {report['boxes']} | {seconds:.3f} | {theirs} |", flush=True)
    our_mean, their_mean = map(statistics.geometric_mean, zip(*pairs, strict=True))
    print(f"\n{finished} of {len(answers)} are finished. On the {len(pairs)} that both finish, the geometric")
    print(f"mean is {our_mean:.3f} s, and {their_mean:.3f} s in IBEX's record.\n")
    return all_agree


def lorenz(path: Path) -> bool:
    boxes, total, proved = rows(path), 0.0, 0
    for row in boxes:
        box = [[row[f"{name}_low"], row[f"{name}_high"]] for name in "xy"]
        report, seconds = solve_config(LORENZ | {"period": row["period"]}, box)
        total += seconds
        proved += has_exactly(report, 1)
    print(f"Lorenz: {proved} of {len(boxes)} boxes are unique and complete, in {total:.1f} s.\n")
    return proved == len(boxes)


def henon() -> bool:
    all_agree = True
    for period, points in HENON_POINTS.items():
        report, seconds = solve_config({"preset": "henon-classic", "period": period}, [[-2, 2], [-2, 2]])
        all_agree &= has_exactly(report, points)
        print(f"Hénon, period {period}: {len(report['solutions'])} points of {points} in {seconds:.2f} s")
    return all_agree


def polynomials(folder: Path) -> bool:
    if not shutil.which("mpsolve"):
        print("The polynomials are skipped: mpsolve is missing.")
        return True
    script = Path(__file__).with_name("roots.py")
    return subprocess.run([sys.executable, script, folder], check=False).returncode == 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    sets = [(systems, "systems"), (lorenz, "lorenz-orbits.csv"), (polynomials, "polynomials")]
    agreed = [run(folder / name) for run, name in sets if (folder / name).exists()]
    sys.exit(0 if henon() and all(agreed) else "some answers disagree")


if __name__ == "__main__":
    main()
