"""Calls traced functions on numbers, so that a job can hold their formulas to their own values."""

from collections.abc import Callable
from typing import Any

import numpy as np

from . import _native
from ._expression import Expression
from ._formulas import Formulas

# Calls a function with the value that it is given for each name, and lists what that returns.
Caller = Callable[[Callable[[str], Any]], list[Any]]
# The functions of one problem in the order of its equations, each with how many it gave. An equation
# that came from no function has None.
Sources = list[tuple[Caller | None, int]]
Pair = list[float]


class Witness:
    def __init__(self) -> None:
        # One of several problems is known by its name.
        self.problems: dict[str | None, Sources] = {}

    def __bool__(self) -> bool:
        return any(caller for sources in self.problems.values() for caller, _ in sources)

    def __call__(
        self, title: str | None, is_complex: bool, inputs: dict[str, Pair], parameters: dict[str, Pair]
    ) -> list[Pair | None]:
        def value_of(name: str) -> Any:
            re, im = inputs[name] if name in inputs else parameters[name]
            return np.complex128(re, im) if im or (is_complex and name in inputs) else np.float64(re)

        answers: list[Pair | None] = []
        for caller, count in self.problems.get(title, self.problems.get(None, [])):
            values = _values(caller, value_of, is_complex) if caller else []
            answers += values if len(values) == count else [None] * count
        return answers


def _values(caller: Caller, value_of: Callable[[str], Any], is_complex: bool) -> list[Pair | None]:
    """Nothing, if the function runs only on stand-ins."""

    def pair(value: Any) -> Pair | None:
        # An exact constant, such as `basin_atlas.pi`, makes a formula of every number that it meets.
        if isinstance(value, Expression):
            return _native.constant(Formulas.inline(value.as_number()), is_complex)
        return [complex(value).real, complex(value).imag]

    try:
        with np.errstate(all="ignore"):
            return [pair(value) for value in caller(value_of)]
    except Exception:
        return []
