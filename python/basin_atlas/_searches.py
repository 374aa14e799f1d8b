"""The result of a search."""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _native, _notebook
from ._errors import optional
from ._files import Files
from ._findings import Solution, Undecided, solution_rows
from ._plotting import as_png, axes_or_new, plain, show_legend
from ._records import Field, Floats, Record, each, floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

FILES = ("solve", "subdivision", "diameters", "curves")
MOST_FORMULAS = 12
MARKERS = {"unique": ("o", "#1f6fb4"), "exists": ("s", "#2a9147"), "none": ("x", "#777777")}


class Search(Record):
    """All that a search of a box proved."""

    complete = Field[bool]("Whether every solution in the box is proved to lie in a listed enclosure.")
    title = Field[str | None]("The config's title.")
    read_as = Field[dict[str, Any] | None](
        "The problem's `kind` and `variables`, and whether it is `complex`."
    )
    formulas = Field[list[str]]("The equations as typed or traced, then parts and parameters.", each(str))
    variables = Field[list[str]]("The name of each coordinate of a point.")
    box = Field[Floats | None]("A row `[low, high]` for each coordinate; `None` for the whole plane.", floats)
    solutions = Field[list[Solution]]("By rising coordinates.", each(Solution))
    beyond_doubles = Field[list[dict[str, Any]]]("A polynomial's roots that no float can hold.", each(dict))
    undecided = Field[list[Undecided]](
        "Every other solution in the box lies in one of these.", each(Undecided)
    )
    orbits = Field[list[list[int]]]("For each periodic orbit, the indices of its points.")
    algorithm = Field[str]("The algorithm that ran.")
    boxes = Field[int]("The boxes that it examined.")
    warnings = Field[list[str]]("What the reader should know.")

    def __init__(self, files: Files) -> None:
        self._files, content = files, files.require("solve.json")
        self._summary = _native.search_summary(content)
        super().__init__(json.loads(content))

    @property
    def points(self) -> Floats:
        """A row for each solution."""
        return np.reshape([one.point for one in self.solutions], (-1, len(self.variables)))

    def _shown_formulas(self) -> str:
        more = ["…"] * (len(self.formulas) > MOST_FORMULAS)
        return "".join(f"{line}\n" for line in self.formulas[:MOST_FORMULAS] + more)

    def to_pandas(self) -> DataFrame:
        """A row for each solution, with its proof and the width of its enclosure."""
        frame: DataFrame = optional("pandas", "a data frame").DataFrame(
            solution_rows(self.solutions, self.variables)
        )
        return frame

    def save(self, folder: str | os.PathLike[str]) -> Path:
        """Writes `solve.json`, which `load` opens, and any pictures of the search. Returns the folder."""
        names = [name for name in self._files.names() if name.rpartition(".")[0] in FILES]
        return self._files.save(folder, names)

    def plot(self, ax: Axes | None = None, *, legend: bool = True) -> Axes:
        """Draws the solutions and the undecided regions in the first two variables. It needs Matplotlib."""
        ax, handles = axes_or_new(ax), {}
        from matplotlib.patches import Rectangle

        is_line = len(self.variables) == 1
        for region in self.undecided:
            (left, right), (bottom, top) = [*region.enclosure, (-0.2, 0.2)][:2]
            patch = Rectangle((left, bottom), right - left, top - bottom, color="#e8a13a", linewidth=2)
            handles["undecided"] = ax.add_patch(patch)
        for proof, (marker, color) in MARKERS.items():
            points = self.points[[one.proof == proof for one in self.solutions]]
            if len(points):
                y = np.zeros(len(points)) if is_line else points[:, 1]
                size = 5 if len(self.solutions) < 100 else 2
                [handles[proof]] = ax.plot(points[:, 0], y, marker, color=color, markersize=size)  # type: ignore[assignment]
        ax.set(xlabel=plain(self.variables[0]), title="complete" if self.complete else "not complete")
        ax.set(**({"ylim": (-1, 1), "yticks": []} if is_line else {"ylabel": plain(self.variables[1])}))
        if self.box is not None:
            ax.set(**dict(zip(["xlim", "ylim"], self.box, strict=False)))
        if legend and handles:
            show_legend(ax, list(handles.values()), list(handles))
        return ax

    def __repr__(self) -> str:
        return self._shown_formulas() + self._summary

    def _repr_html_(self) -> str:
        png = as_png(self.plot)
        parts = [
            _notebook.element("pre", self._shown_formulas()),
            _notebook.pictures([("", png)] if png else [], 520),
            *_notebook.records(solution_rows(self.solutions, self.variables)),
            _notebook.element("p", self._summary.rpartition("\n\n")[2], style="white-space: pre-wrap"),
        ]
        return _notebook.page(self.title, parts, self.warnings)
