"""From the arguments of `render`, `solve` and `trace` to a checked config."""

import os
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from . import _native
from ._errors import ConfigError
from ._expression import Expression
from ._formulas import Formulas
from ._numbers import is_number, number_text
from ._symbolic import Converter, is_symbolic, name_of
from ._tracing import Table, is_function, trace_method, trace_problem
from ._witness import Witness

FILE_ENDINGS = (".yaml", ".yml", ".pol", ".png", ".txt")
# These may stand beside `problem`, and not within it.
PROBLEM_KEYS = (
    "kind variables parameters data where cyclic period wrap section events exits observables group_by "
    "integral integrator"
).split()
DEEPEST = 32


def read(source: object, keywords: Table, is_to_solve: bool = False) -> _native.Config:
    path = text = None
    if isinstance(source, Mapping) and source.keys() & {"problem", "problems"}:
        keywords = dict(source) | keywords
    elif isinstance(source, os.PathLike) or (isinstance(source, str) and _is_a_path(source)):
        path = Path(source)
    elif isinstance(source, str) and "\n" in source:
        text = source
    elif source is not None:
        if "problem" in keywords:
            raise ConfigError("the problem is given twice: as the first argument, and as `problem`")
        keywords = {"problem": source} | keywords
    has_base = bool(path or text)
    witness = Witness()
    keywords = _with_traced_problems(_without_shorthands(keywords, has_base), witness)

    @cache
    def dimension() -> int | None:
        stating = {key: keywords[key] for key in ("problem", "problems", "solutions") if key in keywords}
        return _native.Config(path, text, tree(stating), False).dimension

    if "methods" in keywords:
        methods = keywords["methods"]
        is_one = isinstance(methods, str | Mapping) or not isinstance(methods, Iterable)
        keywords["methods"] = []
        for method in [methods] if is_one else methods:
            method = {"formula": method} if is_function(method) or is_symbolic(method) else method
            step = method.get("formula") if isinstance(method, Mapping) else None
            is_traced = is_function(step) or is_symbolic(step)
            keywords["methods"].append(trace_method(method, dimension) if is_traced else method)
        _number_nameless(keywords["methods"])
    return _native.Config(path, text, tree(keywords), is_to_solve, witness or None)


def _is_a_path(text: str) -> bool:
    return text.lower().endswith(FILE_ENDINGS) or os.path.isfile(text)


def _number_nameless(methods: list[Any]) -> None:
    nameless = [one for one in methods if isinstance(one, dict) and one.get("name") == "step"]
    for number, method in enumerate(nameless if len(nameless) > 1 else [], 1):
        method["name"] = f"step-{number}"


def _without_shorthands(keywords: Table, has_base: bool) -> Table:
    keywords = dict(keywords)
    if "method" in keywords and "methods" not in keywords:
        keywords["methods"] = keywords.pop("method")
    if keywords.get("grid") is not None and not isinstance(keywords["grid"], Mapping):
        keywords["grid"] = {"size": keywords["grid"]}
    if "size" in keywords:
        keywords["grid"] = {**(keywords.get("grid") or {}), "size": keywords.pop("size")}
    moved = {key: keywords.pop(key) for key in PROBLEM_KEYS if key in keywords}
    problem = keywords.get("problem", {})
    if isinstance(problem, str) and not moved:
        return keywords
    if isinstance(problem, str):
        # No formula of one word has parameters to set, so it is a preset's name.
        problem = {
            "preset" if problem.replace("-", "").isalnum() and len(problem) > 3 else "equation": problem
        }
    elif not isinstance(problem, Mapping):
        problem = {"equations": problem}
    if problem or moved:
        keywords["problem"] = {**problem, **moved}
    elif not has_base and "problems" not in keywords:
        raise ConfigError("there is no problem\nhelp: pass a config's path, a formula or a function")
    return keywords


def _with_traced_problems(keywords: Table, witness: Witness) -> Table:
    def traced(problem: Any, is_one_of_several: bool) -> Any:
        if not isinstance(problem, dict):
            return problem
        name = tree(problem.get("name", "")) if is_one_of_several else None
        return trace_problem(problem, witness.problems.setdefault(str(name) if name else None, []))

    if "problem" in keywords:
        keywords["problem"] = traced(keywords["problem"], False)
    if isinstance(keywords.get("problems"), list | tuple):
        keywords["problems"] = [traced(one, True) for one in keywords["problems"]]
    return keywords


def tree(value: Any, place: str = "", depth: int = 0) -> Any:
    """The same in dicts, lists and strings. Numbers are text, since a proof is about what was typed."""
    if depth > DEEPEST:
        raise ConfigError(f"`{place.split('.')[0]}` is nested more than {DEEPEST} deep")
    if isinstance(value, np.ndarray | np.bool_):
        value = value.tolist()
    if isinstance(value, str):
        return value.encode(errors="replace").decode()
    if value is None:
        return None
    if isinstance(value, bool):
        return str(value).lower()
    if is_symbolic(value) and not value.is_Matrix:
        value = name_of(value) if value.is_Symbol else Converter()(value)
        return tree(value, place, depth)
    if isinstance(value, Expression):
        return Formulas.inline(value)
    if is_number(value):
        try:
            return number_text(value)
        except ConfigError as error:
            raise ConfigError(f"in `{place}`, {error}") from None
    if isinstance(value, Mapping):
        return {
            tree(key, place): tree(inner, f"{place}.{key}".lstrip("."), depth + 1)
            for key, inner in value.items()
        }
    if isinstance(value, list | tuple | range) or is_symbolic(value) or hasattr(value, "tolist"):
        return [tree(item, place, depth + 1) for item in value]
    raise ConfigError(f"`{place}` cannot be of the type {type(value).__name__}")
