"""Solutions, attractors and undecided regions."""

from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ._records import Field, Floats, Record, floats

Proof = Literal["unique", "exists", "none"]


def _complexes(pairs: Any) -> Any:
    return None if pairs is None else np.array([complex(*pair) for pair in floats(pairs)])  # type: ignore[union-attr]


class Solution(Record):
    """A solution, and what is proved of it. `complex(solution)` is that of a complex problem."""

    point = Field[Floats]("Its coordinates; those of a complex number are its two parts.", floats)
    proof = Field[Proof](
        "Whether the enclosure holds exactly one solution, at least one, or neither is proved."
    )
    enclosure = Field[Floats | None](
        "A row `[low, high]` for each coordinate, if anything is proved.", floats
    )
    isolating_box = Field[Floats | None]("A wider box that is proved to hold no other solution.", floats)
    reason = Field[str | None]("Why no more is proved.")
    name = Field[str | None]("The name that the config gives it.")
    color = Field[str]("The colour of its basin, as `#rrggbb`.")
    drawn = Field[bool]("Whether its basin is drawn, and counts as converged.")
    continuum = Field[bool]("Whether it stands for a curve or a region of solutions.")
    count = Field[int | None]("The zeros in the enclosure, with their multiplicities, if that is proved.")
    on_edge = Field[bool]("Whether its enclosure crosses the edge of the box that was searched.", bool)
    minimal_period = Field[int | None]("Of a periodic point, the fewest steps after which it returns.")
    orbit = Field[Floats | None]("Of a periodic point, a row for it and for each of its images.", floats)
    multipliers = Field[NDArray[np.complex128] | None]("Of a periodic point, the largest first.", _complexes)
    stability = Field[str | None]("`attracting`, `repelling`, `hyperbolic`, `elliptic` or `neutral`.")
    stability_proved = Field[bool]("Whether its stability is proved.", bool)
    return_time = Field[Floats | None]("On a plane section, proved bounds on the time of its orbit.", floats)

    def __complex__(self) -> complex:
        return complex(*self.point)

    def __repr__(self) -> str:
        return self._shown("name", "point", "proof", "count", "minimal_period", "stability")


class Attractor(Record):
    """Where the orbits of `dynamics` end up."""

    kind = Field[str]("`point`, `cycle`, `torus`, `chaotic`, `strange`, `heteroclinic`, `escape` or `exit`.")
    name = Field[str | None]("That of an exit, or the one that the config gives it.")
    period = Field[float | None]("The least period of a cycle.")
    points = Field[Floats]("A row for each of its points, or for a sample of them.", floats)
    lyapunov = Field[Floats]("Its measured Lyapunov exponents, the largest first.", floats)
    lyapunov_error = Field[Floats]("The standard error of each, or NaN if it is not resolved.", floats)
    proof = Field[Proof]("`unique` if it is proved to exist and to attract.")
    enclosure = Field[Floats | None]("A row `[low, high]` for each coordinate of its first point.", floats)
    reason = Field[str | None]("Why nothing is proved.")
    color = Field[str]("The colour of its basin, as `#rrggbb`.")
    minimal_shock = Field[float | None]("With `boundaries`, the least push that was found to lose it.")

    def __repr__(self) -> str:
        return self._shown("name", "kind", "period", "proof")


class EdgeState(Record):
    """What the orbits on a boundary between basins tend to."""

    kind = Field[str]("`point`, `cycle` or `aperiodic`.")
    period = Field[float | None]("The least period of a cycle.")
    points = Field[Floats]("A row for each of its points, or for a sample of them.", floats)
    between = Field[list[int]]("The attractors that starts right beside it are seen to reach.")
    proof = Field[Proof]("`unique` if it is proved to exist. That it lies on the boundary is measured.")
    enclosure = Field[Floats | None]("A row `[low, high]` for each coordinate of its first point.", floats)

    def __repr__(self) -> str:
        return self._shown("kind", "period", "between", "proof")


class Manifold(Record):
    """One side of a saddle's stable or unstable manifold."""

    kind = Field[str]("`stable` or `unstable`.")
    point = Field[Floats]("The saddle.", floats)
    curve = Field[Floats]("A row for each of its measured points.", floats)

    def __repr__(self) -> str:
        return self._shown("kind", "point")


class Undecided(Record):
    """A region that may hold solutions."""

    enclosure = Field[Floats]("A row `[low, high]` for each coordinate.", floats)
    reason = Field[str]("Why it is not decided.")

    def __repr__(self) -> str:
        return self._shown("enclosure", "reason")


def solution_rows(solutions: list[Solution], variables: list[str]) -> list[dict[str, Any]]:
    """For a data frame. A column that no solution has is left out."""
    names = ["name", "proof", "count", "minimal_period", "stability", "stability_proved", "reason"]
    kept = [name for name in names if any(name in one.to_dict() for one in solutions)]
    # A variable may have the name of a column.
    headings = [f"{name} (variable)" if name in [*names, "width"] else name for name in variables]
    return [
        dict(zip(headings, one.point, strict=False))
        | {name: getattr(one, name) for name in kept}
        | {"width": np.nan if one.enclosure is None else np.ptp(one.enclosure, axis=1).max()}
        for one in solutions
    ]
