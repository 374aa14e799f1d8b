"""The iterates of each method from one start."""

from __future__ import annotations

import json
import math
import os
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _notebook
from ._errors import optional
from ._files import Files
from ._plotting import as_png, axes_or_new, plain, show_legend
from ._records import Field, Floats, Record, each

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

LENGTHS = ("error", "step", "residual")


class Trace(Record):
    """One run. Each array has an entry for the start and for each iterate, and NaN for what is not known."""

    name = Field[str]("The run's label.")
    ending = Field[str]("Why it ended, in words.")
    iterates = Field[list[dict[str, Any]]]("Each `point`, `error`, `step` and `residual` as decimal strings.")

    def _column(self, name: str) -> Floats:
        return np.array([math.nan if one[name] is None else float(one[name]) for one in self.iterates])

    @property
    def points(self) -> Floats:
        """A row for each iterate, rounded to floats."""
        return np.array([[float(x) for x in one["point"]] for one in self.iterates])

    @property
    def errors(self) -> Floats:
        """The distances from the solution. One that is too small for a float is 0."""
        return self._column("error")

    @property
    def log10_errors(self) -> Floats:
        """Their logarithms, however small they are."""
        return self._logarithms("error")

    def _logarithms(self, name: str) -> Floats:
        return np.array([float(Decimal(one[name] or "nan").log10()) for one in self.iterates])

    @property
    def steps(self) -> Floats:
        """The distances from the iterate before."""
        return self._column("step")

    @property
    def residuals(self) -> Floats:
        """The lengths of the residual."""
        return self._column("residual")

    @property
    def orders(self) -> Floats:
        """The computational orders of convergence."""
        return self._column("order")

    def plot(self, ax: Axes | None = None, **style: Any) -> Axes:
        """Draws its path in the first two variables, as over a map. `style` is for Matplotlib's `plot`."""
        ax, points = axes_or_new(ax), self.points
        x, y = points.T[:2] if points.shape[1] > 1 else (np.arange(len(points)), points[:, 0])
        is_new = not ax.images
        usual: dict[str, Any] = {"color": "black", "marker": "o", "markerfacecolor": "white", "markersize": 4}
        ax.plot(x, y, scalex=is_new, scaley=is_new, **(usual | style))
        return ax

    def __repr__(self) -> str:
        return f"Trace({self.name!r}, {len(self.iterates) - 1} iterations, {self.ending!r})"


class Traces(Record):
    """Several runs from one start."""

    traces = Field[list[Trace]]("One for each run.", each(Trace))
    digits = Field[int | None]("The decimal digits that the runs had; `None` for doubles.")
    warnings = Field[list[str]]("What the reader should know.")

    def __init__(self, files: Files) -> None:
        self._files = files
        super().__init__(json.loads(files.require("errors.json")))

    @property
    def runs(self) -> dict[str, Trace]:
        """The traces by their names."""
        return {trace.name: trace for trace in self.traces}

    def to_pandas(self) -> DataFrame:
        """A row for each iterate of each run."""
        pandas = optional("pandas", "a data frame")

        def columns(trace: Trace) -> dict[str, Any]:
            return (
                {"run": trace.name, "iteration": range(len(trace.iterates))}
                | {f"x{k}": column for k, column in enumerate(trace.points.T, 1)}
                | {name: trace._column(name) for name in (*LENGTHS, "order")}
                | {"log10_error": trace.log10_errors}
            )

        frames = [pandas.DataFrame(columns(trace)) for trace in self.traces]
        frame: DataFrame = pandas.concat(frames or [pandas.DataFrame()], ignore_index=True)
        return frame

    def save(self, folder: str | os.PathLike[str]) -> Path:
        """Writes `errors.json`, which `load` opens, `errors.csv` and `errors.tex`. Returns the folder."""
        return self._files.save(folder, [name for name in self._files.names() if name.startswith("errors.")])

    def plot(self, ax: Axes | None = None, *, legend: bool = True) -> Axes:
        """Draws each run's error against the iteration, or its step if it nears no solution."""
        ax, handles, captions = axes_or_new(ax), [], []
        for trace in self.traces:
            has_errors = trace.iterates[0]["error"] is not None
            handles += ax.plot(trace._logarithms("error" if has_errors else "step"), "o-", markersize=3)
            captions.append(trace.name + ("" if has_errors else " (step)"))
        ax.set(xlabel="iteration", ylabel=plain("log₁₀ of the error"))
        ax.locator_params(axis="x", integer=True)
        if legend:
            show_legend(ax, handles, captions)
        return ax

    def __repr__(self) -> str:
        return "\n".join(map(repr, self.traces))

    def _repr_html_(self) -> str:
        png = as_png(self.plot)
        parts = [_notebook.pictures([("", png)] if png else [], 520)]
        for trace in self.traces:
            rows = [{name: one[name] for name in (*LENGTHS, "order")} for one in trace.iterates]
            parts += [_notebook.element("p", f"{trace.name}: {trace.ending}"), *_notebook.records(rows)]
        return _notebook.page(None, parts, self.warnings)
