"""Render, solve, trace and continue."""

import os
from numbers import Integral
from pathlib import Path
from typing import Any, Literal, overload

from . import _native
from ._black_box import BlackBoxResult, has_a_solver, render_black_box
from ._config import read, tree
from ._continuations import Continuation
from ._errors import ConfigError, warn
from ._files import InFolder, InMemory
from ._renders import Result
from ._searches import Search
from ._settings import Progress, settings
from ._traces import Traces


@overload
def render(config: Any = None, /, *, black_box: Literal[True], **keys: Any) -> BlackBoxResult: ...
@overload
def render(config: Any = None, /, **keys: Any) -> Result: ...
def render(
    config: Any = None,
    /,
    *,
    out: str | os.PathLike[str] | None = None,
    prove_radius: bool = False,
    prove_basins: bool = False,
    boundaries: bool = False,
    black_box: bool = False,
    threads: int | None = None,
    backend: str = "auto",
    progress: Progress = None,
    **keys: Any,
) -> Any:
    """Runs each method from every pixel, measures the basins, and proves the solutions.

    >>> render("z^3 - 1", size=100).runs["newton"].labels.shape
    (100, 100)

    Args:
        config: The path of a config, its text or its keys as a dict; or just a problem, as a formula, a
            preset's name, a Python function or a SymPy expression.
        out: A folder to write into as the work goes on. An interrupted render then resumes. Without it
            the result is kept in memory.
        prove_radius: Whether to prove a radius of convergence for each basin.
        prove_basins: Whether to prove the fate of each pixel's whole cell, which gives `Run.proved`.
        boundaries: Whether to find the edge states, the saddles' manifolds and the minimal shocks.
        black_box: Whether the function is only called, with numbers, and not traced. That, or a `solver`
            among the methods, gives a `BlackBoxResult` in place of a `Result`.
        threads: The default is one for each core.
        backend: How formulas are run: `auto`, `avx512`, `avx2`, `neon` or `interpreter`.
        progress: Whether to show a bar; by default one shows in a terminal and in a notebook. Or a function,
            which is called with the share that is done and what is being done.
        **keys: A config's keys, such as `problem`, `methods`, `grid` and `stop`. They replace a file's.
            `size` is short for that of the grid, and a problem's keys, such as `kind`, `parameters` and
            `period`, may stand here too. `figures=True` draws one of everything.

    Raises:
        ConfigError: If the config is wrong, or a function cannot be traced.
        OSError: If a file cannot be written.
    """
    if black_box or has_a_solver(keys.get("methods")):
        if prove_radius or prove_basins or boundaries:
            raise ConfigError("a black box has no proofs and no boundaries")
        with settings(threads, backend, progress) as how:
            found = render_black_box(config, keys, how.progress)
        warn(found.warnings)
        if out is not None:
            found.save(out)
        return found
    figures = keys.pop("figures") if isinstance(keys.get("figures"), bool) else False
    checked = read(config, keys)
    warn(checked.remarks)
    folder = None if out is None else Path(out)
    with settings(threads, backend, progress) as how:
        extras = (figures, bool(prove_radius), bool(prove_basins), bool(boundaries))
        warnings, contents = checked.render(folder, extras, how)
    warn(warnings)
    return Result(InMemory(contents) if folder is None else InFolder(folder))


def solve(
    config: Any = None,
    /,
    *,
    box: Any = None,
    out: str | os.PathLike[str] | None = None,
    threads: int | None = None,
    backend: str = "auto",
    progress: Progress = None,
    **keys: Any,
) -> Search:
    """Finds every solution in a box, with a proof that none is missing, or says what is undecided.

    >>> solve(lambda x: x**2 - 2, box=[0, 5]).points
    array([[1.41421356]])

    Args:
        config: As for `render`, and so are `threads`, `backend`, `progress` and the keys. Of several problems
            the first is solved, or the one that `problem` names.
        box: `[low, high]` for each real variable. It is short for that of `search`.
        out: A folder for `solve.json` and the pictures of the search.

    Raises:
        ConfigError: If the config is wrong, or a function cannot be traced.
    """
    if box is not None:
        keys["search"] = {**keys.get("search", {}), "box": box}
    checked = read(config, keys, is_to_solve=True)
    warn(_remarks(checked))
    with settings(threads, backend, progress) as how:
        report = checked.solve(None if out is None else Path(out), how)
    search = Search(InMemory({"solve.json": report.encode()}) if out is None else InFolder(Path(out)))
    warn(search.warnings)
    return search


def continuation(
    config: Any = None,
    /,
    *,
    parameter: Any = None,
    range: Any = None,
    prove: bool = True,
    out: str | os.PathLike[str] | None = None,
    threads: int | None = None,
    backend: str = "auto",
    progress: Progress = None,
    **keys: Any,
) -> Continuation:
    """Follows the solutions and the periodic orbits along a parameter, and proves their bifurcations.

    >>> found = continuation("r*x*(1 - x)", kind="map", parameters={"r": 2}, parameter="r", range=[2, 3.2])
    >>> [(one.kind, round(one.parameter, 9), one.proof) for one in found.bifurcations]
    [('flip', 3.0, 'unique')]

    Args:
        config: As for `solve`, and so are `out`, `threads`, `backend`, `progress` and the keys.
        parameter: Its name, or a list of two. It is short for that of the key `continuation`.
        range: `[low, high]`, or one for each. So is this.
        prove: Whether to prove the bifurcations, or only to measure them.

    Raises:
        ConfigError: If the config is wrong, or a function cannot be traced.
    """
    given = {name: value for name, value in (("parameter", parameter), ("range", range)) if value is not None}
    if given:
        keys["continuation"] = {**keys.get("continuation", {}), **given}
    checked = read(config, keys)
    warn(_remarks(checked))
    folder = None if out is None else Path(out)
    with settings(threads, backend, progress) as how:
        contents = checked.continuation(folder, bool(prove), how)
    found = Continuation(InMemory(contents) if folder is None else InFolder(folder))
    warn(found.warnings)
    return found


def trace(
    config: Any = None,
    /,
    *,
    at: Any,
    digits: int | None = None,
    backend: str = "auto",
    progress: Progress = None,
    **keys: Any,
) -> Traces:
    """Follows each method from one start, and measures the error of every iterate.

    >>> trace("x^2 - 2", at=1, digits=50).runs["newton"].points[:3, 0]
    array([1.        , 1.5       , 1.41666667])

    Args:
        config: As for `solve`, and so are `backend`, `progress` and the keys.
        at: The start: a number, a complex number, a place in the window or a whole point. A formula may
            stand for a number.
        digits: Runs in floats of so many decimal digits, up to 100,000, in place of doubles.

    Raises:
        ConfigError: If the config or the start is wrong, or a function cannot be traced.
    """
    start = tree(at, "at")
    start = start if isinstance(start, list) else [start]
    if not all(isinstance(entry, str) for entry in start):
        raise ConfigError("`at` must be a number, or a list of numbers")
    if digits is not None and not (isinstance(digits, Integral) and 0 < digits < 2**32):
        raise ConfigError("`digits` must be a whole number, up to 100,000")
    checked = read(config, keys)
    warn(_remarks(checked))
    with settings(None, backend, progress) as how:
        texts = checked.trace(start, digits, how)
    names = ("errors.csv", "errors.tex", "errors.json")
    traces = Traces(InMemory({name: text.encode() for name, text in zip(names, texts, strict=True)}))
    warn(traces.warnings)
    return traces


def _remarks(checked: _native.Config) -> list[str]:
    first = [
        f"this is the first problem, `{name}`; `problem=` chooses another" for name in checked.problems[:1]
    ]
    return checked.remarks + (first if len(checked.problems) > 1 else [])
