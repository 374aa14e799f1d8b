"""Checks `basins solve` against MPSolve on each .pol file of a folder, and times both whole processes."""

import argparse
import json
import re
import statistics
import subprocess
import sys
import time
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
    command = ["mpsolve", "-Ga", "-o", str(DIGITS)]
    try:
        lines = output(command, text)
    except subprocess.TimeoutExpired:
        # Its default algorithm does not finish on chebyshev320; the older one does.
        lines = output([*command, "-au"], text)
    return [(Fraction(x), Fraction(y)) for x, y in re.findall(r"\((\S+), (\S+)\)", lines)]


def agrees(solutions: list[dict[str, Any]], roots: list[Point]) -> bool:
    """Whether each enclosure, and each disc within one, holds as many of the roots as it claims."""

    def holds(sides: list[tuple[Fraction, Fraction]], count: int) -> bool:
        def is_inside(root: Point) -> bool:
            slack = (abs(root[0]) + abs(root[1])) / 10 ** (DIGITS - 2)
            return all(low - slack <= x <= high + slack for x, (low, high) in zip(root, sides, strict=True))

        return sum(map(is_inside, roots)) == count

    claims = [([(Fraction(a), Fraction(b)) for a, b in s["enclosure"]], s["count"]) for s in solutions]
    for disc in (disc for solution in solutions for disc in solution.get("roots", [])):
        radius = Fraction(disc["radius"])
        claims.append(
            ([(x - radius, x + radius) for x in map(Fraction, disc["point"])], disc["multiplicity"])
        )
    return sum(s["count"] for s in solutions) == len(roots) and all(holds(*claim) for claim in claims)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--repeats", type=int, default=9)
    arguments = parser.parse_args()
    print("| File | Degree | Agree | Ours, ms | mpsolve -Gi, ms | Ratio |\n|---|--:|---|--:|--:|--:|")
    all_agree = True
    for path in sorted(arguments.folder.glob("*.pol")):
        report, roots = json.loads(output([BASINS, "solve", "--json", str(path)])), reference_roots(path)
        same = report["complete"] and agrees(report["solutions"], roots)
        all_agree &= same
        commands = [[BASINS, "solve", str(path)], ["mpsolve", "-Gi", str(path)]]
        times = [[seconds(command) for command in commands] for _ in range(arguments.repeats)]
        ours, theirs = (1e3 * statistics.median(column) for column in zip(*times, strict=True))
        verdict = "yes" if same else "NO"
        print(
            f"| {path.stem} | {len(roots)} | {verdict} | {ours:.1f} | {theirs:.1f} | {theirs / ours:.1f}× |"
        )
    return 0 if all_agree else 1


if __name__ == "__main__":
    sys.exit(main())
