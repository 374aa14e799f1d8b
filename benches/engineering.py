"""An impact oscillator and a network, against plain C that is told their attractors."""

import subprocess
from typing import Any

import numpy as np
from numpy.typing import NDArray

from harness import Case, Harness, window

# A tenth of the impact oscillator's pixels go elsewhere in any other steps.
IMPACTS = Case("benches/configs/impact-oscillator.yaml", "", 300, least_agreement=0.85)
RING = Case("benches/configs/oscillator-ring.yaml", "", 4, least_agreement=0.97)


def timed_peer(bench: Harness, peer: str, macros: dict[str, Any], count: int) -> tuple[float, NDArray[Any]]:
    bench.compile(peer, macros)
    command = [str(bench.scratch / peer), str(count), str(bench.scratch / "peer.bin")]
    runs = (subprocess.run(command, check=True, capture_output=True) for _ in range(bench.repeats))
    return min(float(run.stdout) for run in runs), np.fromfile(bench.scratch / "peer.bin", np.int32)


def against_impacts(bench: Harness, size: int) -> None:
    results = bench.results_with_data(IMPACTS, size)
    points = ",".join(f"{{{x!r},{y!r}}}" for one in results["attractors"] for x, y in one["points"])
    seconds, theirs = timed_peer(bench, "impacts", {"POINTS": points, "WINDOW": window(results)}, size)
    same = (bench.array("dynamics", "label").ravel() == theirs).mean()
    print(f"\n{'impacts':18}  labels          size     C s")
    bench.row(f"{'dynamics':17} {bench.verdict(same, IMPACTS.least_agreement)}", IMPACTS, size, seconds)


def against_phase_ring(bench: Harness) -> None:
    """The two sides draw different starts, so their shares are compared."""
    results = bench.results_with_data(RING, RING.size)
    sampling = results["runs"][0]["sampling"]
    seconds, theirs = timed_peer(bench, "phase_ring", {}, sampling["samples"])
    same = sum(
        min(sampled["share"], (theirs == round(group["observables"]["twist"])).mean())
        for group, sampled in zip(results["attractors"], sampling["attractors"], strict=True)
        if group["kind"] == "group"
    )
    print(f"\n{'ring of 80 phases':18}  shares          size     C s")
    bench.row(f"{'dynamics':17} {bench.verdict(same, RING.least_agreement)}", RING, RING.size, seconds)
