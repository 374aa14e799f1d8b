"""Vectors and matrices of expressions, which follow NumPy's rules entry by entry."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from ._errors import ConfigError
from ._expression import FUNCTIONS, Binding, Expression, apply_ufunc, call, lift


class Component(Expression):
    """A vector's entry or a matrix's row, in a method's formula."""

    __slots__ = ("index", "whole")

    def __init__(self, whole: Expression, index: int) -> None:
        super().__init__(f"{{}}[{index + 1}]", Binding.NAME, (whole, Binding.NAME))
        self.whole, self.index = whole, index


class Traced(np.ndarray[Any, Any]):
    """An array of objects that also has the functions which NumPy gives only to floats."""

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        return apply_ufunc(ufunc, method, inputs, options)

    def __array_function__(self, function: Any, types: Any, inputs: Any, options: Any) -> Any:
        own = LINEAR_ALGEBRA.get(function.__name__) or FUNCTIONS.get(function.__name__)
        result = (
            own(*inputs, **options) if own else super().__array_function__(function, types, inputs, options)
        )
        return result.view(Traced) if isinstance(result, np.ndarray) and result.dtype == object else result


def array_of(entries: list[Any]) -> Traced:
    return np.array(entries, dtype=object).view(Traced)


def unpacked(whole: Expression, shape: tuple[int, ...]) -> Any:
    """The entries of a quantity in a method's formula."""
    if not shape:
        return whole
    return array_of([unpacked(Component(whole, k), shape[1:]) for k in range(shape[0])])


def packed(value: Any) -> Expression:
    """The converse."""
    if np.ndim(value) == 0:
        return lift(value)
    items = [packed(item) for item in value]
    whole = getattr(items[0], "whole", None)
    is_whole = all(
        isinstance(item, Component) and item.whole is whole and item.index == k
        for k, item in enumerate(items)
    )
    if whole is not None and is_whole and len(items) == np.shape(value)[-1]:
        return whole  # type: ignore[no-any-return]
    return Expression(
        "[" + ", ".join(["{}"] * len(items)) + "]", Binding.ATOM, *((item, 0) for item in items)
    )


def _solve(matrix: Any, right: Any) -> Any:
    return unpacked(call("solve", packed(matrix), packed(right)), np.shape(right))


def _norm(x: Any, ord: float | None = None) -> Any:
    entries = np.ravel(x)
    if ord is None or (ord == 2 and np.ndim(x) == 1):
        return call("sqrt", sum(entries[1:] ** 2, start=entries[0] ** 2))
    if ord not in (1, np.inf) or np.ndim(x) != 1:
        raise ConfigError("a traced norm is a vector's of order 1, 2 or infinity, or Frobenius's")
    return np.sum(abs(entries)) if ord == 1 else reduce(np.maximum, abs(entries))


LINEAR_ALGEBRA: dict[str, Callable[..., Any]] = {
    "solve": _solve,
    "inv": lambda matrix: _solve(matrix, np.eye(len(matrix))),
    "norm": _norm,
    **dict.fromkeys(["max", "amax"], lambda x: reduce(np.maximum, np.ravel(x))),
    **dict.fromkeys(["min", "amin"], lambda x: reduce(np.minimum, np.ravel(x))),
}
