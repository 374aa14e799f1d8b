"""The result of a continuation."""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _native, _notebook
from ._errors import ConfigError, optional
from ._files import Files
from ._findings import Proof
from ._plotting import axes_or_new, fit_lettering, has_room_for_a_key, plain
from ._records import Field, Floats, Record, each, floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

FILES = ("continuation", "diagram", "branches", "bifurcations", "config")
# A plot leaves out what lies beyond the stable points and the bifurcations by this share of their range.
FURTHEST = 0.6
LINES = {"fold": "-", "flip": "--", "hopf": "-."}
MARKERS = {
    "fold": "^",
    "flip": "D",
    "hopf": "o",
    "torus": "h",
    "branch": "s",
    "cusp": "v",
    "bogdanov-takens": "P",
}


class Bifurcation(Record):
    """A located bifurcation, and what is proved of it."""

    kind = Field[str]("`fold`, `flip`, `hopf`, `torus`, `branch`, `cusp` or `bogdanov-takens`.")
    parameter = Field[Any]("Where it is: a number, or in two parameters a list of both.")
    period = Field[float | None]("That of the orbit which bifurcates.")
    point = Field[Floats]("One of its points.", floats)
    proof = Field[Proof]("`unique` if a box is proved to hold exactly one solution of its defining system.")
    enclosure = Field[Floats | None]("`[low, high]` for the parameter, or a row for each.", floats)
    claim = Field[str | None]("What is proved, in words.")
    reason = Field[str | None]("Why nothing is.")

    def __repr__(self) -> str:
        return self._shown("kind", "parameter", "period", "proof")


class Branch(Record):
    """A curve of solutions or periodic orbits; or in two parameters, of bifurcations."""

    kind = Field[str]("`solution`, `equilibrium`, `periodic` or `cycle`; or the kind of its bifurcations.")
    period = Field[int | None]("The least period of a map's or a forced flow's orbits.")
    ends = Field[list[dict[str, Any]]]("For each of its two ends, the `reason` and the `parameter`.")
    points = Field[list[dict[str, Any]]]("In order along it, as `continuation.json` has them.")

    @property
    def parameter(self) -> Floats:
        """Its value at each point. In two parameters, a row of both."""
        return np.array([point["parameter"] for point in self.points])

    @property
    def states(self) -> Floats:
        """Indexed by the point along the branch, the point of its orbit, and the variable."""
        return np.array([point.get("points") or [point["point"]] for point in self.points])

    @property
    def unstable(self) -> Floats:
        """The number of unstable eigenvalues at each point, or NaN where it has none to count."""
        return np.array([point.get("unstable") for point in self.points], dtype=float)

    def __repr__(self) -> str:
        return self._shown("kind", "period")


class Continuation(Record):
    """The branches and the bifurcations along one or two parameters."""

    title = Field[str | None]("The config's title.")
    parameter = Field[Any]("Its name, or a list of both.")
    variables = Field[list[str]]("The name of each coordinate of a point.")
    branches = Field[list[Branch]]("Along one parameter, those of solutions and orbits.", each(Branch))
    curves = Field[list[Branch]]("In two, the curves of bifurcations.", each(Branch))
    bifurcations = Field[list[Bifurcation]]("By their first parameter.", each(Bifurcation))
    frames = Field[list[dict[str, Any]]]("The `basins` and their shares at some values of the `parameter`.")
    endings = Field[list[dict[str, Any]]]("Where an attractor ends, and its `heir`.")
    warnings = Field[list[str]]("What the reader should know.")

    def __init__(self, files: Files) -> None:
        self._files, content = files, files.require("continuation.json")
        self._summary = _native.continuation_summary(content)
        super().__init__(json.loads(content))

    def to_pandas(self) -> DataFrame:
        """A row for each bifurcation."""
        names = ("kind", "parameter", "period", "proof")
        rows = [{name: getattr(one, name) for name in names} for one in self.bifurcations]
        frame: DataFrame = optional("pandas", "a data frame").DataFrame(rows, columns=names)
        return frame

    def save(self, folder: str | os.PathLike[str]) -> Path:
        """Writes the files that `basins continue` writes, which `load` opens. Returns the folder."""
        names = [name for name in self._files.names() if name.rpartition(".")[0] in FILES]
        return self._files.save(folder, sorted(names, key=lambda name: name == "continuation.json"))

    def plot(self, ax: Axes | None = None, *, variable: str | None = None) -> Axes:
        """Draws the branches in a variable, dashed where unstable; or the curves. It needs Matplotlib."""
        if variable is not None and variable not in self.variables:
            known = ", ".join(self.variables)
            raise ConfigError(f"there is no variable `{variable}`\nhelp: the variables are {known}")
        ax, k = axes_or_new(ax), self.variables.index(variable) if variable else 0
        is_a_plane = isinstance(self.parameter, list)
        kinds = [curve.kind for curve in self.curves]
        for index, curve in enumerate(self.curves):
            label = curve.kind if kinds.index(curve.kind) == index else None
            ax.plot(*curve.parameter.T, LINES.get(curve.kind, ":"), color="black", label=label)
        places = {index: one.parameter for index, one in enumerate(self.bifurcations) if is_a_plane}
        stable: list[float] = []
        for branch in self.branches:
            heights = np.array([_heights(point, k) for point in branch.points])
            stable.extend(heights[branch.unstable == 0].flat)
            # A bifurcation belongs to the stretches on both its sides.
            for style, is_hidden in (("-", branch.unstable > 0), ("--", branch.unstable == 0)):
                ax.plot(branch.parameter, np.where(is_hidden[:, None], np.nan, heights), style, color="black")
            for point, height in zip(branch.points, heights.max(axis=1), strict=True):
                if "bifurcation" in point:
                    places.setdefault(point["bifurcation"], (point["parameter"], height))
        if stable:
            _limit_heights(ax, stable + [height for _, height in places.values()])
        for kind in dict.fromkeys(self.bifurcations[index].kind for index in places):
            own = np.array(
                [place for index, place in places.items() if self.bifurcations[index].kind == kind]
            )
            ax.plot(*own.T, MARKERS[kind], color="white", markeredgecolor="black", markersize=6, label=kind)
        if (places or self.curves) and has_room_for_a_key(ax):
            ax.legend(fontsize="small")
        names = self.parameter if is_a_plane else [self.parameter, self.variables[k]]
        ax.set(xlabel=plain(names[0]), ylabel=plain(names[1]))
        fit_lettering(ax)
        return ax

    def __repr__(self) -> str:
        return self._summary

    def _repr_html_(self) -> str:
        parts = [
            _notebook.pictures([("", self._files.require("diagram.png"))], 560),
            _notebook.element("pre", self._summary),
        ]
        return _notebook.page(self.title, parts, self.warnings)


def _limit_heights(ax: Axes, wanted: list[float]) -> None:
    """An unstable branch may run far away, and would flatten the rest."""
    low, high = min(wanted), max(wanted)
    if low < high:
        bottom, top = ax.get_ylim()
        ax.set_ylim(max(bottom, low - FURTHEST * (high - low)), min(top, high + FURTHEST * (high - low)))


def _heights(point: dict[str, Any], k: int) -> list[float]:
    """The extremes of a flow's periodic orbit, or else each point's coordinate."""
    return [point["low"][k], point["high"][k]] if "low" in point else [own[k] for own in point["points"]]
