"""Renders a function that cannot be traced, or with a solver of the user's own."""

from __future__ import annotations

import inspect
import json
import os
from collections.abc import Callable, Mapping
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _native, _notebook
from ._callbacks import BUILT_IN, BlackBox, Ends, Solver
from ._errors import ConfigError, optional
from ._files import InMemory
from ._findings import Solution
from ._labels import Geometry, statistics
from ._plotting import axes_or_new, mark, show_key, show_map
from ._records import Field, Floats
from ._settings import Listener

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

KEYS = {"grid": ("x", "y", "size"), "stop": ("tolerance", "max_iterations")}
OTHER_KEYS = ("problem", "methods", "size", "variables", "kind", "parameters")
NO_PROOF = "the function is a black box: its derivatives are differences, and nothing is proved"
SIDE, LONGEST_SIDE, ITERATIONS, MOST_SOLUTIONS = 200, 4096, 100, 128
# In the window's size: the last step of a built-in method, and how near to a solution a run must end.
TOLERANCE, NEAR = 1e-9, 1e-4
# So many different ends are examined for a solution.
MOST_ENDS = 2000
FAILED = -1


class BlackBoxRun(Geometry):
    """One method on a black box. Its arrays have the shape (height, width), with the top row first."""

    name = Field[str]("Its key in `BlackBoxResult.runs`.")
    converged = Field[float]("The share of the starts that end at a solution.")
    mean_evaluations = Field[float | None]("The mean number of the function's values that those took.")
    basins = Field[list[dict[str, Any]]]("For each `solution`, its `share`.")

    def __init__(self, name: str, labels: NDArray[np.int32], ends: Ends, solutions: int) -> None:
        self.labels = labels
        self.evaluations = ends.evaluations.reshape(labels.shape)
        self.iterations = ends.iterations.reshape(labels.shape)
        costs = self.evaluations[labels >= 0]
        fields = {
            "name": name,
            "converged": costs.size / labels.size,
            "mean_evaluations": float(costs.mean()) if costs.size else None,
            "basins": [{"solution": k, "share": float((labels == k).mean())} for k in range(solutions)],
        }
        super().__init__(fields | statistics(labels).to_dict())
        first, second = (array.astype("<i4").tobytes() for array in (labels, self.evaluations))
        self.png, self._colors, self._bar = _native.picture(first, second, labels.shape[1], solutions)

    def __repr__(self) -> str:
        return self._shown("name", "converged", "mean_evaluations")


class BlackBoxResult:
    """What `render` gives for a black box: the maps and their statistics, and no proof."""

    def __init__(self, runs: list[BlackBoxRun], roots: Floats, variables: list[str], window: Floats) -> None:
        self.runs = {run.name: run for run in runs}
        self.variables, self.window, self.warnings = variables, window, [NO_PROOF]
        common = {"proof": "none", "reason": NO_PROOF, "drawn": True, "continuum": False}
        self.solutions = [
            Solution({"point": root.tolist(), "color": color, **common})
            for root, color in zip(roots, runs[0]._colors, strict=True)
        ]

    def _entries(self, run: BlackBoxRun) -> list[tuple[str, str]]:
        def caption(one: Solution) -> str:
            is_complex = self.variables[0].startswith("Re ")
            return f"{complex(one):.4g}" if is_complex else ", ".join(f"{x:.4g}" for x in one.point)

        shown = [self.solutions[basin["solution"]] for basin in run.basins if basin["share"]]
        return [(one.color, caption(one)) for one in shown] + [("#ffffff", "no solution")] * (
            run.converged < 1
        )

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
        own, ax = self.runs[run or next(iter(self.runs))], axes_or_new(ax)
        left, right, bottom, top = [*self.window.flat, -1, 1][:4]
        show_map(
            ax, own.png, (left, right, bottom, top), own.labels.shape[::-1], [*self.variables, ""], own.name
        )
        for one in self.solutions if markers else []:
            mark(ax, one.point[0], [*one.point, 0][1], "o")
        show_key(ax, self._entries(own), own._bar, legend)
        return ax

    def to_pandas(self) -> DataFrame:
        """A row for each run."""
        names = ("name", "converged", "mean_evaluations", "basin_entropy", "uncertainty_exponent")
        rows = [{name: getattr(run, name) for name in names} for run in self.runs.values()]
        frame: DataFrame = optional("pandas", "a data frame").DataFrame(rows)
        return frame

    def save(self, folder: str | os.PathLike[str]) -> Path:
        """Writes `black-box.json`, and `run-<number>.png` and `.npz` for each run. Returns the folder."""
        files: dict[str, bytes] = {}
        for number, run in enumerate(self.runs.values(), 1):
            arrays = BytesIO()
            np.savez(arrays, label=run.labels, evaluations=run.evaluations, iterations=run.iterations)
            files |= {f"run-{number}.png": run.png, f"run-{number}.npz": arrays.getvalue()}
        report = {
            "variables": self.variables,
            "window": self.window.tolist(),
            "solutions": [one.to_dict() for one in self.solutions],
            "runs": [run.to_dict() for run in self.runs.values()],
        }
        files["black-box.json"] = json.dumps(report, indent=2).encode()
        return InMemory(files).save(folder, list(files))

    def __repr__(self) -> str:
        return "\n".join([f"{len(self.solutions)} solutions, not proved", *map(repr, self.runs.values())])

    def _repr_html_(self) -> str:
        entries = dict.fromkeys(entry for run in self.runs.values() for entry in self._entries(run))
        maps = _notebook.pictures([(run.name, run.png) for run in self.runs.values()], 380)
        return _notebook.page(None, [maps, _notebook.legend(entries)], self.warnings)


def has_a_solver(methods: Any) -> bool:
    return any(
        isinstance(one, Solver) for one in (methods if isinstance(methods, list | tuple) else [methods])
    )


def render_black_box(function: Any, keys: dict[str, Any], progress: Listener | None) -> BlackBoxResult:
    grid, stop = _sections(keys)
    call, variables, is_complex = _in_one_argument(function or keys.get("problem"), keys)
    window, starts, shape = _starts(grid, len(variables))
    sizes = np.abs(window).max(axis=1)
    box = BlackBox(call, is_complex, sizes, starts[np.linspace(0, len(starts) - 1, 7).astype(int)])
    tolerance = np.full_like(sizes, stop["tolerance"]) if "tolerance" in stop else TOLERANCE * sizes
    methods = _methods(keys.get("methods", "newton"))
    all_ends: list[Ends] = []
    batches = np.array_split(starts, -(-len(starts) // (4096 if box.takes_arrays else 64)))
    for name, method in methods.items():
        parts = []
        for done, batch in enumerate(batches):
            if progress:
                progress((len(all_ends) + done / len(batches)) / len(methods), name)
            if isinstance(method, Solver):
                parts.append(box.solve_each(method, batch))
            else:
                parts.append(box.iterate(method, batch, tolerance, stop.get("max_iterations", ITERATIONS)))
        all_ends.append(
            Ends(*(np.concatenate(own) for own in zip(*(vars(p).values() for p in parts), strict=True)))
        )
    ends = np.concatenate([np.where(own.settled[:, None], own.points, np.nan) for own in all_ends])
    roots, labels = _classified(box, ends, np.maximum(NEAR * sizes, 10 * tolerance))
    maps = zip(methods, labels.reshape(-1, *shape), all_ends, strict=True)
    return BlackBoxResult([BlackBoxRun(*own, len(roots)) for own in maps], roots, variables, window)


def _sections(keys: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    grid, stop = (keys.get(name) or {} for name in KEYS)
    if not (isinstance(grid, Mapping) and isinstance(stop, Mapping)):
        raise ConfigError("`grid` and `stop` must be dicts")
    known = [*OTHER_KEYS, *(f"{name}.{key}" for name in KEYS for key in KEYS[name])]
    given = [*keys.keys() - KEYS.keys(), *(f"grid.{key}" for key in grid), *(f"stop.{key}" for key in stop)]
    if unknown := [key for key in given if key not in known]:
        raise ConfigError(f"a black box takes no `{unknown[0]}`\nhelp: it takes {', '.join(known)}")
    budget, tolerance = stop.get("max_iterations", 1), stop.get("tolerance", 1)
    if not (isinstance(budget, int) and budget > 0 and isinstance(tolerance, int | float) and tolerance > 0):
        raise ConfigError("`max_iterations` must be a whole number, and it and `tolerance` positive")
    return {**grid, **({"size": keys["size"]} if "size" in keys else {})}, dict(stop)


def _in_one_argument(function: Any, keys: dict[str, Any]) -> tuple[Callable[[Any], Any], list[str], bool]:
    """With the names of a point's coordinates, and whether they are the parts of a complex number."""
    kind, stated, parameters = keys.get("kind"), keys.get("variables"), keys.get("parameters") or {}
    if not callable(function):
        raise ConfigError("a black box must be a Python function, and so must the problem of a solver")
    if kind not in (None, "complex", "system"):
        raise ConfigError(f"a black box is an equation or a system, and cannot be of the kind `{kind}`")
    try:
        arguments = inspect.signature(getattr(function, "py_func", function)).parameters.values()
        free = [one.name for one in arguments if one.default is one.empty and one.name not in parameters]
    except (TypeError, ValueError):
        free = ["z"]
    if isinstance(stated, int):
        stated = [f"x{index}" for index in range(stated)]
    names = [stated] if isinstance(stated, str) else list(stated or free)
    if not 1 <= len(names) <= 2 or len(free) not in (1, len(names)):
        raise ConfigError("a black box has one complex variable, or one or two real ones")
    is_complex = len(names) == 1 and (kind == "complex" or kind is None and names == ["z"])

    def call(point: Any) -> Any:
        return function(*point, **parameters) if len(free) > 1 else function(point, **parameters)

    return call, [f"Re {names[0]}", f"Im {names[0]}"] if is_complex else names, is_complex


def _starts(grid: dict[str, Any], dimension: int) -> tuple[Floats, Floats, tuple[int, int]]:
    """The window, the centre of each pixel from the top row down, and the shape of a map."""
    try:
        window = np.array([grid.get(axis, (-2, 2)) for axis in "xy"[:dimension]], float).reshape(dimension, 2)
        width, height = np.broadcast_to(grid.get("size", SIDE), 2).astype(int, casting="same_kind").tolist()
    except (TypeError, ValueError) as error:
        raise ConfigError("the grid needs `[low, high]` for `x` and `y`, and a whole `size`") from error
    is_a_window = np.isfinite(window).all() and (window[:, 0] < window[:, 1]).all()
    if not (is_a_window and 1 <= min(width, height) <= max(width, height) <= LONGEST_SIDE):
        raise ConfigError(f"the grid's ranges must rise, and its `size` be from 1 to {LONGEST_SIDE}")
    across = window[0, 0] + np.ptp(window[0]) * (np.arange(width) + 0.5) / width
    if dimension == 1:
        return window, across[:, None], (1, width)
    down = window[1, 1] - np.ptp(window[1]) * (np.arange(height) + 0.5) / height
    return window, np.stack(np.meshgrid(across, down), axis=2).reshape(-1, 2), (height, width)


def _methods(stated: Any) -> dict[str, str | Solver]:
    methods: dict[str, str | Solver] = {}
    for method in stated if isinstance(stated, list | tuple) and stated else [stated]:
        if not isinstance(method, Solver) and method not in BUILT_IN:
            known = ", ".join(BUILT_IN)
            raise ConfigError(f"a black box has no method {method!r}\nhelp: it has {known}, and any `solver`")
        name = method.name if isinstance(method, Solver) else method
        methods[f"{name}-{len(methods) + 1}" if name in methods else name] = method
    return methods


def _classified(box: BlackBox, ends: Floats, near: Floats) -> tuple[Floats, NDArray[np.int32]]:
    """The solutions, and each end's label. A solver is not believed: Newton's method must confirm its end."""
    finite = np.flatnonzero(np.abs(ends / near).max(axis=1) < 1e15)
    _, firsts, cells, counts = np.unique(
        np.round(ends[finite] / near), axis=0, return_index=True, return_inverse=True, return_counts=True
    )
    # The most common ends come first.
    examined = np.argsort(-counts, kind="stable")[:MOST_ENDS]
    candidates = ends[finite[firsts[examined]]]
    polished = box.iterate("newton", candidates, 1e-3 * near, ITERATIONS) if len(candidates) else None
    roots: list[Floats] = []
    of_cell = np.full(len(counts), FAILED, np.int32)
    for index, cell in enumerate(examined):
        assert polished
        root = polished.points[index]
        if polished.settled[index] and (np.abs(root - candidates[index]) < 2 * near).all():
            known = (label for label, own in enumerate(roots) if (np.abs(own - root) < near).all())
            label = next(known, len(roots))
            if label < MOST_SOLUTIONS:
                roots += [root] * (label == len(roots))
                of_cell[cell] = label
    order = sorted(range(len(roots)), key=lambda label: tuple(np.round(roots[label] / near)))
    labels = np.full(len(ends), FAILED, np.int32)
    labels[finite] = np.append(np.argsort(order), FAILED)[of_cell][cells.ravel()]
    return np.reshape([roots[label] for label in order], (-1, len(near))), labels
