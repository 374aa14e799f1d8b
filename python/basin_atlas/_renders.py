"""The result of a render."""

from __future__ import annotations

import csv
import json
import os
from functools import cached_property
from io import StringIO
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _native, _notebook
from ._errors import ConfigError, optional
from ._files import Files
from ._findings import Attractor, EdgeState, Manifold, Solution, solution_rows
from ._labels import Geometry
from ._plotting import axes_or_new, mark, show_key, show_map
from ._records import Field, Floats, Record, each, floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

COMMON_FILES = "results.json config.txt stats.csv series.csv timing.csv table.md table.tex index.html".split()
TEXT_COLUMNS = ("problem", "name", "label", "method", "run")
# The longest side of a picture in a notebook, and how many a notebook shows.
PREVIEWED, MOST_PREVIEWS = 520, 12


class Grid(Record):
    """The window and its pixels."""

    x = Field[Floats]("The horizontal range.", floats)
    y = Field[Floats]("The vertical range.", floats)
    size = Field[tuple[int, int]]("The width and the height in starts.", tuple)
    origin = Field[Floats]("The start at (x, y) is `origin + x*axes[0] + y*axes[1]`.", floats)
    axes = Field[Floats]("The directions of the horizontal and the vertical axis.", floats)
    parameters = Field[list[str] | None]("In a parameter plane, the names of the two axes.")

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """The window as `imshow` takes it."""
        return (*self._fields["x"], *self._fields["y"])

    def __repr__(self) -> str:
        return self._shown("x", "y", "size", "parameters")

    def _axis_names(self, variables: list[str]) -> list[str]:
        def name(direction: Floats) -> str:
            [along] = np.nonzero(direction)
            if len(along) == 0:
                return ""
            if len(along) > 1 or direction[along[0]] != 1:
                return "along (" + ", ".join(f"{entry:.3g}" for entry in direction) + ")"
            offset = (self._fields.get("origin_digits") or self.origin)[along[0]]
            return f"{variables[along[0]]}" + (f" − ({offset})" if float(offset) else "")

        return self.parameters or [name(direction) for direction in self.axes]


class Run(Geometry):
    """One method at one noise level. Its arrays have the shape (height, width), with the top row first."""

    name = Field[str]("Its key in `Result.runs`, and the stem of its files.")
    method = Field[str]("The method.")
    sigma = Field[float]("The noise level.")
    converged = Field[float]("The share of the starts that reach a drawn solution.")
    failed = Field[dict[str, float]]("The share that fails, for each reason.")
    mean_evaluations = Field[float | None]("The mean cost of the converged starts.")
    mean_iterations = Field[float | None]("Their mean number of iterations.")
    order = Field[float | None]("The measured order of convergence.")
    basins = Field[list[dict[str, Any]]]("For each drawn `solution`, its `share` and its `radius`.")
    attractors = Field[list[dict[str, Any]]]("For `dynamics`, the same for each `attractor`.", each(dict))
    audit = Field[dict[str, int] | None](
        "For a run that follows orbits, how many sampled `starts` `agreed` by another route."
    )
    chaotic_share = Field[float | None]("For `ftle`, `fli` and `sali`, the share of the starts in chaos.")
    classes = Field[list[dict[str, Any]]]("For an indicator, each label's `name` and `share`.", each(dict))
    proved_share = Field[float | None]("With `prove_basins`, the share of the pixels that are proved.")
    basin_proof = Field[dict[str, Any] | None]("What else that proof says, such as the `reason` for none.")

    def __init__(self, result: Result, index: int) -> None:
        super().__init__(result._fields["runs"][index])
        self._result, self._index = result, index
        self._arrays: dict[str, Any] = {}

    def _array(self, name: str) -> Any:
        if name not in self._arrays:
            try:
                self._arrays[name] = self._result._maps.array(f"{self.name}.npz", name)
            except FileNotFoundError:
                raise FileNotFoundError(
                    f"`{self.name}` was stored without its arrays; render it with --data, or pass the path "
                    "of its picture to `render`"
                ) from None
        return self._arrays[name]

    @property
    def labels(self) -> NDArray[np.int32]:
        """For each start, an index into the solutions or the attractors; or a negative one for a failure."""
        return self._array("label")  # type: ignore[no-any-return]

    @property
    def evaluations(self) -> NDArray[np.int32]:
        """The evaluations that each start spent."""
        return self._array("evaluations")  # type: ignore[no-any-return]

    @property
    def iterations(self) -> NDArray[np.int32]:
        """The iterations that each start made."""
        return self._array("iterations")  # type: ignore[no-any-return]

    @property
    def proved(self) -> NDArray[np.int32] | None:
        """With `prove_basins`, the label that is proved for each pixel's whole cell, or −1."""
        return self._array("proved")  # type: ignore[no-any-return]

    @property
    def exponents(self) -> NDArray[np.float32] | None:
        """For `dynamics` in a parameter plane, each pixel's largest Lyapunov exponent."""
        return self._array("exponent")  # type: ignore[no-any-return]

    @property
    def value(self) -> NDArray[np.float32] | None:
        """For an indicator, its value at each start; NaN where the orbit has ended."""
        return self._array("value")  # type: ignore[no-any-return]

    @property
    def png(self) -> bytes:
        """Its map as a PNG file, which carries the config."""
        return self._result._maps.require(f"{self.name}.png")

    def _legend(self) -> tuple[list[tuple[str, str]], Any]:
        return self._result._stored().legend(self._index, self.png, self._result.config)

    def plot(self, ax: Axes | None = None, *, legend: bool | None = None, markers: bool = True) -> Axes:
        """Draws its map in the window's coordinates, on `ax` or in a new figure. It needs Matplotlib.

        `legend` says what the colours and the shades mean; by default, one of several small axes has none.
        `markers` marks the solutions, and draws any manifolds.
        """
        ax, grid = axes_or_new(ax), self._result.grid
        names = grid._axis_names(self._result.variables)
        show_map(ax, self.png, grid.extent, grid.size, names, self.name)
        if markers and self.basins and not grid.parameters and "origin_digits" not in grid.to_dict():
            drawn = [one for one in self._result.solutions if one.drawn and not one.continuum]
            for shape in dict.fromkeys(_shape(one) for one in drawn):
                points = [one.point for one in drawn if _shape(one) == shape]
                x, y = grid.axes @ (np.reshape(points, (-1, len(grid.origin))) - grid.origin).T
                y = y if names[1] else np.full_like(y, grid.y.mean())
                mark(ax, x, y, shape)
        for manifold in self._result.manifolds if markers and len(grid.origin) == 2 else []:
            _plot_manifold(ax, manifold, grid)
        show_key(ax, *self._legend(), legend)
        return ax

    def __repr__(self) -> str:
        return self._shown("name", "converged", "mean_evaluations", "order")

    def _repr_png_(self) -> bytes:
        return _native.shrunk(self.png, PREVIEWED)


class Result(Record):
    """All that a render drew, measured and proved.

    Of a series this describes the first frame, and has all of them in `frames`. Of several problems it
    describes the first, and has all of them in `problems`.
    """

    title = Field[str | None]("The config's title.")
    variables = Field[list[str]]("The name of each coordinate of a point.")
    grid = Field[Grid]("The window and its pixels.", Grid)
    solutions = Field[list[Solution]]("What the labels of a method index.", each(Solution))
    attractors = Field[list[Attractor]]("What the labels of `dynamics` index.", each(Attractor))
    edge_states = Field[list[EdgeState]]("With `boundaries`, those between the attractors.", each(EdgeState))
    manifolds = Field[list[Manifold]]("With `boundaries`, those of the saddles.", each(Manifold))
    completeness = Field[dict[str, Any] | None]("If a short search ran, whether the solutions are all.")
    series = Field[dict[str, Any] | None](
        "Of a series, its `parameter` and the `value` of each of its `frames`."
    )
    warnings = Field[list[str]]("What to know before trusting the figures.")

    problems: dict[str, Result]
    """Each of the config's `problems`, by its name."""

    def __init__(self, files: Files) -> None:
        self._files, self.problems = files, {}
        rows = list(csv.reader(StringIO(files.text("stats.csv"))))
        if rows and rows[0][0] == "problem":
            names = dict.fromkeys(_as_typed(row[0]) for row in rows[1:])
            self.problems = {name: Result(files.within(_native.folder_of(name))) for name in names}
        first = next(iter(self.problems.values()), None)
        self._json: bytes = first._json if first else files.require("results.json")
        # The library's reader checks every field.
        self._stored()
        super().__init__(json.loads(self._json))
        frames = (self.series or {}).get("frames", [])
        self._frames = [files.within(frame["folder"]) for frame in frames]
        self._maps: Files = first._maps if first else self._frames[0] if frames else files

    def _stored(self) -> _native.StoredReport:
        return _native.StoredReport(self._json)

    @cached_property
    def runs(self) -> dict[str, Run]:
        """Each method at each noise level, by its name."""
        return {run["name"]: Run(self, index) for index, run in enumerate(self._fields["runs"])}

    @cached_property
    def frames(self) -> list[Result]:
        """Each frame of a series."""
        return [Result(files) for files in self._frames]

    @property
    def config(self) -> str:
        """The config as it was read. It shows the formulas that a function was traced to."""
        return self._files.text("config.txt")

    def plot(
        self,
        run: str | None = None,
        *,
        ax: Axes | None = None,
        legend: bool | None = None,
        markers: bool = True,
    ) -> Axes:
        """Draws the map of the run with this name, or of the first, as `Run.plot` does."""
        if run is not None and run not in self.runs:
            raise ConfigError(f"there is no run `{run}`\nhelp: the runs are {', '.join(self.runs)}")
        return self.runs[run or next(iter(self.runs))].plot(ax, legend=legend, markers=markers)

    def to_pandas(self, table: Literal["runs", "solutions", "attractors", "series"] = "runs") -> DataFrame:
        """A row for each run, for each solution or attractor, or for each frame and run of a series."""
        pandas = optional("pandas", "a data frame")
        if table in ("solutions", "attractors"):
            frame: DataFrame = pandas.DataFrame(self._rows(table))
            return frame
        if table != "runs" and not (table == "series" and self.series):
            raise ConfigError(f"this result has no table `{table}`")
        text = self._files.require("stats.csv" if table == "runs" else "series.csv")
        rows = csv.DictReader(StringIO(text.decode(), newline=""))
        read: DataFrame = pandas.DataFrame([{key: _cell(key, row[key]) for key in row} for row in rows])
        return read

    def _rows(self, table: str) -> list[dict[str, Any]]:
        if table == "solutions":
            return solution_rows(self.solutions, self.variables)
        shares = {one["attractor"]: one["share"] for run in self.runs.values() for one in run.attractors}
        return [
            {name: getattr(one, name) for name in ("name", "kind", "period", "proof")}
            | {"lyapunov": one.lyapunov[0] if len(one.lyapunov) else np.nan, "share": shares.get(index, 0.0)}
            for index, one in enumerate(self.attractors)
        ]

    def save(self, folder: str | os.PathLike[str]) -> Path:
        """Writes the files that `basins render --data` writes, which `load` opens. Returns the folder."""
        return self._files.save(folder, self._names())

    def _names(self) -> list[str]:
        """Those of its own files. A folder may have others."""
        stems = {*self.runs, *self.figures, *(["problems"] if self.problems else [])}

        def is_own(name: str) -> bool:
            own = name.removeprefix("proved/")
            stem = own.partition("_files/")[0] if "/" in own else own.rpartition(".")[0]
            return name in COMMON_FILES or stem in stems

        inner = {_native.folder_of(name): one for name, one in self.problems.items()}
        folders = [frame["folder"] for frame in (self.series or {}).get("frames", [])]
        inner |= dict(zip(folders, self.frames, strict=True))
        nested = [f"{folder}/{name}" for folder, one in inner.items() for name in one._names()]
        return [*filter(is_own, self._files.names()), *nested]

    def __repr__(self) -> str:
        return (
            "\n\n".join(f"{name}:\n{one!r}" for name, one in self.problems.items())
            or self._stored().summary()
        )

    def _repr_html_(self) -> str:
        if self.problems:
            return "".join(one._html(name) for name, one in self.problems.items())
        return self._html(self.title)

    def _html(self, title: str | None) -> str:
        runs = list(self.runs.values())[:MOST_PREVIEWS]
        maps = [(run.name, run._repr_png_()) for run in runs]
        charts = (name for name in self.figures if self.series)
        # Each analysis has its own colours.
        kinds = {(bool(run.attractors), bool(run.classes)): run for run in reversed(runs)}.values()
        parts = [
            _notebook.pictures(maps, 260 if len(maps) > 2 else 380),
            _notebook.legend(dict.fromkeys(entry for run in kinds for entry in run._legend()[0])),
            _notebook.pictures(((name, self._files.require(f"{name}.png")) for name in charts), 520),
            _notebook.table(self._stored().comparison()),
            *_notebook.records(self._rows("attractors")),
            *_notebook.records(self._rows("solutions")),
        ]
        return _notebook.page(title, parts, self.warnings)


def _shape(solution: Solution) -> str:
    """Sinks, saddles and sources have the markers that the figures give them."""
    return {None: "o", "attracting": "o", "hyperbolic": "D", "repelling": "^"}.get(solution.stability, "s")


def _plot_manifold(ax: Axes, manifold: Manifold, grid: Grid) -> None:
    if manifold.curve.shape[1] != len(grid.origin):
        return
    places = (manifold.curve - grid.origin) @ grid.axes.T
    # An angle jumps at the ends of its range.
    jumps = (np.abs(np.diff(places, axis=0)) > [np.ptp(grid.x) / 2, np.ptp(grid.y) / 2]).any(axis=1)
    x, y = np.insert(places, np.flatnonzero(jumps) + 1, np.nan, axis=0).T
    color = "black" if manifold.kind == "stable" else "white"
    ax.plot(x, y, color=color, linewidth=0.8, scalex=False, scaley=False)
    across, up = grid.axes @ (manifold.point - grid.origin)
    mark(ax, across, up, "D")


def _cell(column: str, text: str) -> object:
    """Numbers keep every bit, which pandas' own reader does not promise."""
    if column in TEXT_COLUMNS:
        return _as_typed(text)
    try:
        return json.loads(text or "NaN")
    except ValueError:
        return _as_typed(text)


def _as_typed(cell: str) -> str:
    """A table guards text that starts like a spreadsheet's formula."""
    return cell[1:] if cell.startswith(("'=", "'+", "'-", "'@")) else cell
