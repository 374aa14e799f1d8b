"""Checks `basins solve` against MPSolve on each .pol file of a folder, and times both.

A time is the whole process on one core, less that program's time on a polynomial of degree 1.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
import time
from bisect import bisect
from fractions import Fraction
from pathlib import Path
from typing import Any

BASINS = str(Path(__file__).resolve().parent.parent / "target/release/basins")
DIGITS = 100
Point = tuple[Fraction, Fraction]


def output(command: list[str], text: str = "") -> str:
    return subprocess.run(command, input=text, check=True, capture_output=True, text=True, timeout=20).stdout


def seconds(command: list[str]) -> float:
    began = time.perf_counter()
    output(command)
    return time.perf_counter() - began


def reference_roots(path: Path) -> list[Point]:
    text = path.read_text()
    # We take decimals as exact, and MPSolve does so only with fractions.
    if re.search(r"(?i)precision *=", text):
        header, numbers = text.rsplit(";", 1)
        fractions = "\n".join(str(Fraction(number)) for number in numbers.split())
        text = re.sub(r"(?i)precision *= *\d+", "Rational", header) + f";\n\n{fractions}\n"
    text = re.sub(r"(?m)^([ds][rc]f\s+)\d+", r"\g<1>0", text)
    command = ["mpsolve", "-Ga", "-o", str(DIGITS)]
    try:
        lines = output(command, text)
    except subprocess.TimeoutExpired:
        # Its default algorithm does not finish on chebyshev320; the older one does.
        lines = output([*command, "-au"], text)
    return sorted((Fraction(x), Fraction(y)) for x, y in re.findall(r"\((\S+), (\S+)\)", lines))


def agrees(report: Any, roots: list[Point]) -> bool:
    """Whether each enclosure, and each disc within one, holds as many of the roots as it claims."""

    def inside(sides: list[tuple[Fraction, Fraction]]) -> int:
        def is_inside(root: Point) -> bool:
            slack = (abs(root[0]) + abs(root[1])) / 10 ** (DIGITS - 2)
            return all(low - slack <= x <= high + slack for x, (low, high) in zip(root, sides, strict=True))

        # Only roots whose real part is near need the exact test.
        low, high = sides[0]
        margin = max(abs(end) for side in sides for end in side) / 10**20
        near = roots[bisect(roots, (low - margin,)) : bisect(roots, (high + 2 * margin,))]
        return sum(map(is_inside, near))

    solutions, far = report["solutions"], report.get("beyond_doubles", [])
    discs = [disc for solution in solutions for disc in solution.get("roots", [])] + far

    def is_right(disc: Any) -> bool:
        radius = Fraction(disc["radius"])
        count = inside([(x - radius, x + radius) for x in map(Fraction, disc["point"])])
        # No radius is below the least double, so such a disc may hold a neighbour too.
        return bool(
            count >= disc["multiplicity"] if radius < sys.float_info.min else count == disc["multiplicity"]
        )

    listed = sum(s["count"] for s in solutions) + sum(disc["multiplicity"] for disc in far)
    counts = (
        inside([(Fraction(a), Fraction(b)) for a, b in s["enclosure"]]) == s["count"] for s in solutions
    )
    return listed == len(roots) and all(counts) and all(map(is_right, discs))


def milliseconds(path: Path, repeats: int) -> list[float]:
    """Ours and MPSolve's, in turn."""
    commands = [[BASINS, "solve", "--threads", "1", str(path)], ["mpsolve", "-Gi", "-j1", str(path)]]
    times = [[seconds(command) for command in commands] for _ in range(repeats)]
    return [1e3 * min(column) for column in zip(*times, strict=True)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--repeats", type=int, default=9)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        linear = Path(scratch) / "linear.pol"
        linear.write_text("dri\n0\n1\n-1\n1\n")
        our_start, their_start = milliseconds(linear, 3 * arguments.repeats)
    print(f"Start-up: ours {our_start:.1f} ms, MPSolve's {their_start:.1f} ms\n")
    print("| File | Degree | Agree | Ours, ms | mpsolve -Gi, ms |\n|---|--:|---|--:|--:|")
    all_agree = True
    for path in sorted(arguments.folder.glob("*.pol")):
        report, roots = json.loads(output([BASINS, "solve", "--json", str(path)])), reference_roots(path)
        same = report["complete"] and agrees(report, roots)
        all_agree &= same
        ours, theirs = milliseconds(path, arguments.repeats)
        verdict = "yes" if same else "NO"
        times = f"{ours - our_start:.1f} | {theirs - their_start:.1f}"
        print(f"| {path.stem} | {len(roots)} | {verdict} | {times} |", flush=True)
    return 0 if all_agree else 1


if __name__ == "__main__":
    sys.exit(main())
