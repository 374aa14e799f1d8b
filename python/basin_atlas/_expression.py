"""The stand-in for a number that records what a function does with it."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable
from contextvars import ContextVar
from enum import IntEnum
from functools import partial, reduce
from typing import Any, NoReturn

import numpy as np

from ._errors import ConfigError
from ._numbers import is_number, number_text


class Binding(IntEnum):
    """How tightly a formula holds together, from the loosest."""

    OR = 0
    AND = 1
    NOT = 2
    COMPARISON = 3
    SUM = 4
    PRODUCT = 5
    POWER = 6
    ATOM = 7
    NAME = 8


BRANCHING = """the function branches on its argument, and is traced only once
help: write `np.where(condition, a, b)` or `basin_atlas.where(condition, a, b)`, which is our `if(condition, \
a, b)`; use `&`, `|` and `~` for `and`, `or` and `not`, and `np.minimum` and `np.maximum` for `min` \
and `max`"""
CONVERTING = """the function turns its argument into a plain number, so it cannot be traced
help: use `np.sin` in place of `math.sin`, and return a list in place of filling an array of floats"""


def _infix(sign: str, binding: Binding, is_reflected: bool = False) -> Callable[[Expression, Any], Any]:
    def method(self: Expression, other: Any) -> Any:
        if isinstance(other, np.ndarray) and other.ndim > 0:
            return np.frompyfunc(lambda entry: method(self, entry), 1, 1)(other)
        left, right = (lift(other), self) if is_reflected else (self, lift(other))
        if binding > Binding.COMPARISON:
            left, right = left.as_number(), right.as_number()
        # Only the left of a sum or a product goes without brackets, so that the order of rounding stays.
        least = binding + (binding in (Binding.POWER, Binding.COMPARISON))
        return Expression("{}" + sign + "{}", binding, (left, least), (right, binding + 1))

    return method


# The refusals of the function that is being traced, in case it catches them and goes on.
refusals: ContextVar[list[str]] = ContextVar("refusals")


def _refusal(message: str) -> Callable[..., NoReturn]:
    def refuse(*_: object, **__: object) -> NoReturn:
        refusals.get([]).append(message)
        raise ConfigError(message)

    return refuse


class Expression:
    """A formula. A traced function gets these for its arguments, and `exact` makes one for a constant.

    It has Python's arithmetic and comparisons, and NumPy's functions work on it.
    """

    __slots__ = ("_arguments", "_binding", "_pattern")

    def __init__(self, pattern: str, binding: int, *arguments: tuple[Expression, int]) -> None:
        # Each argument fills a `{}`, in brackets if it binds less tightly than its number says.
        self._pattern, self._binding, self._arguments = pattern, binding, arguments

    __add__, __radd__ = _infix(" + ", Binding.SUM), _infix(" + ", Binding.SUM, True)
    __sub__, __rsub__ = _infix(" - ", Binding.SUM), _infix(" - ", Binding.SUM, True)
    __mul__, __rmul__ = _infix("*", Binding.PRODUCT), _infix("*", Binding.PRODUCT, True)
    __truediv__, __rtruediv__ = _infix("/", Binding.PRODUCT), _infix("/", Binding.PRODUCT, True)
    __pow__, __rpow__ = _infix("^", Binding.POWER), _infix("^", Binding.POWER, True)
    __lt__, __le__ = _infix(" < ", Binding.COMPARISON), _infix(" <= ", Binding.COMPARISON)
    __gt__, __ge__ = _infix(" > ", Binding.COMPARISON), _infix(" >= ", Binding.COMPARISON)
    __eq__, __ne__ = _infix(" == ", Binding.COMPARISON), _infix(" != ", Binding.COMPARISON)
    __and__, __or__ = _infix(" and ", Binding.AND), _infix(" or ", Binding.OR)

    __bool__ = _refusal(BRANCHING)
    __float__ = __complex__ = __int__ = _refusal(CONVERTING)
    __hash__ = object.__hash__

    def __neg__(self) -> Expression:
        return Expression("-{}", Binding.SUM, (self.as_number(), Binding.POWER))

    def __pos__(self) -> Expression:
        return self

    def __invert__(self) -> Expression:
        return Expression("not {}", Binding.NOT, (self, Binding.ATOM))

    def __abs__(self) -> Expression:
        return call("abs", self)

    def __mod__(self, other: Any) -> Expression:
        return call("mod", self, other)

    def __rmod__(self, other: Any) -> Expression:
        return call("mod", other, self)

    def __floordiv__(self, other: Any) -> Expression:
        return call("floor", self / other)

    def __rfloordiv__(self, other: Any) -> Expression:
        return call("floor", other / self)

    def __floor__(self) -> Expression:
        return call("floor", self)

    def __ceil__(self) -> Expression:
        return -call("floor", -self)

    @property
    def real(self) -> Expression:
        """Its real part."""
        return call("re", self)

    @property
    def imag(self) -> Expression:
        """Its imaginary part."""
        return call("im", self)

    def as_number(self) -> Expression:
        """Itself; or if it is a condition, 1 where that holds and 0 elsewhere."""
        return where(self, 1, 0) if self._binding <= Binding.COMPARISON else self

    def __getattr__(self, name: str) -> Callable[..., Any]:
        # NumPy applies a function to an array of objects by calling the method of that name.
        if name not in UFUNCS:
            raise AttributeError(f"a traced number has no `{name}`")
        return partial(UFUNCS[name], self)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        return apply_ufunc(ufunc, method, inputs, options)

    def __array_function__(self, function: Any, _: object, inputs: Any, options: Any) -> Any:
        if function.__name__ in FUNCTIONS:
            return FUNCTIONS[function.__name__](*inputs, **options)
        return function._implementation(*inputs, **options)

    def __repr__(self) -> str:
        return f"<Expression {self._pattern.format(*['…'] * len(self._arguments))}>"


def symbol(name: str) -> Expression:
    return Expression(name.replace("{", "{{").replace("}", "}}"), Binding.NAME)


def exact(formula: str) -> Expression:
    """A constant for a traced function that no float can hold, as in `exact("8/3")` or `exact("sqrt(2)")`."""
    is_plain = re.fullmatch(r"[\w.]+", formula)
    return Expression(symbol(formula)._pattern, Binding.NAME if is_plain else Binding.SUM)


pi = exact("pi")
"""π, exactly, for a traced function."""


def lift(value: object) -> Expression:
    if isinstance(value, np.ndarray | np.bool_) and value.ndim == 0:
        value = value.item()
    if isinstance(value, Expression):
        return value
    if is_number(value):
        return exact(number_text(value))
    raise ConfigError(f"a formula needs a number here, not {type(value).__name__}")


def call(name: str, *arguments: object) -> Expression:
    slots = ", ".join(["{}"] * len(arguments))
    return Expression(f"{name}({slots})", Binding.ATOM, *((lift(one).as_number(), 0) for one in arguments))


def where(condition: Any, then: Any, otherwise: Any) -> Any:
    """`then` where the condition holds, and `otherwise` elsewhere: a traced function's `if`.

    The branch that is not taken may be undefined. On plain numbers and arrays it is `numpy.where`.
    """

    def choose(condition: Any, *branches: Any) -> Any:
        if not isinstance(condition, Expression):
            return branches[0] if condition else branches[1]
        numbers = ((lift(branch).as_number(), 0) for branch in branches)
        return Expression("if({}, {}, {})", Binding.ATOM, (condition, 0), *numbers)

    operands = [np.asarray(one) for one in (condition, then, otherwise)]
    if all(operand.dtype != object for operand in operands):
        return np.where(*operands)
    return _like(np.frompyfunc(choose, 3, 1)(*operands), (condition, then, otherwise))


def apply_ufunc(ufunc: np.ufunc, method: str, inputs: tuple[Any, ...], options: dict[str, Any]) -> Any:
    """Entry by entry, with NumPy's broadcasting."""
    plain = [np.asarray(one) for one in inputs]
    if "out" in options:
        options = options | {"out": tuple(np.asarray(target) for target in options["out"])}
        if any(target.dtype != object for target in options["out"]):
            raise ConfigError(CONVERTING)
    if ufunc is np.matmul or method != "__call__":
        return _like(getattr(ufunc, method)(*plain, **options), inputs)
    if ufunc.__name__ not in UFUNCS:
        raise ConfigError(f"`{ufunc.__name__}` has no counterpart in our formulas")
    function = UFUNCS[ufunc.__name__]
    entrywise = np.frompyfunc(lambda *entries: function(*map(lift, entries)), len(plain), 1)
    return _like(entrywise(*plain, **options), inputs)


def _like(result: Any, inputs: tuple[Any, ...]) -> Any:
    """An array of expressions keeps its class."""
    classes = [type(one) for one in inputs if isinstance(one, np.ndarray) and type(one) is not np.ndarray]
    return result.view(classes[0]) if classes and isinstance(result, np.ndarray) else result


# Where NumPy's real functions give a number, as a condition on their last argument.
_DOMAINS: dict[str, Callable[[Expression], Expression]] = {
    **dict.fromkeys(["sqrt", "log", "log10", "bessely"], lambda x: x >= 0),
    **dict.fromkeys(["asin", "acos", "atanh"], lambda x: abs(x) <= 1),
    "acosh": lambda x: x >= 1,
}


def _where_defined(value: Expression) -> Expression | None:
    """The condition that it is no NaN, unless it never is. What lies under an `if` is not looked at."""
    conditions, seen, pending = [], set(), [value]
    while pending:
        node = pending.pop()
        name, arguments = node._pattern.partition("(")[0], [one for one, _ in node._arguments]
        if id(node) in seen or name in ("if", "abs", "re", "im"):
            continue
        seen.add(id(node))
        if name in _DOMAINS:
            conditions.append(_DOMAINS[name](arguments[-1]))
        elif name == "{}^{}" and re.fullmatch(r"-?\d*\.\d+", arguments[1]._pattern):
            conditions.append(arguments[0] >= 0)
        pending += arguments
    # An inner function's condition comes first, since an outer one's needs its value.
    return reduce(operator.and_, conditions[::-1]) if conditions else None


def _ignoring_nan(name: str, a: Expression, b: Expression) -> Any:
    """`fmin` and `fmax` give the other argument where one is NaN."""
    value = call(name, a, b)
    for one, other in ((a, b), (b, a)):
        if (is_defined := _where_defined(one)) is not None:
            value = where(is_defined, value, other)
    return value


def _truncated(x: Expression) -> Any:
    return call("sign", x) * call("floor", abs(x))


def _clip(x: Any, a_min: Any = None, a_max: Any = None, *, min: Any = None, max: Any = None) -> Any:
    low, high = (a_min if min is None else min), (a_max if max is None else max)
    x = x if low is None else np.maximum(x, low)
    return x if high is None else np.minimum(x, high)


def _select(condlist: Any, choicelist: Any, default: Any = 0) -> Any:
    pieces = list(zip(condlist, choicelist, strict=True))
    return reduce(lambda rest, piece: where(piece[0], piece[1], rest), pieces[::-1], default)


def _entrywise(function: Callable[[Expression], Any]) -> Callable[[Any], Any]:
    return lambda x: _like(np.frompyfunc(lambda entry: function(lift(entry)), 1, 1)(np.asarray(x)), (x,))


_SAME_NAME = "sqrt cbrt hypot exp log log10 sign floor sin cos tan sinh cosh tanh erf erfc gamma conj".split()
_OUR_NAME = {f"arc{name}": f"a{name}" for name in "sin cos tan tan2 sinh cosh tanh".split()} | {
    "absolute": "abs",
    "fabs": "abs",
    "conjugate": "conj",
    "minimum": "min",
    "maximum": "max",
    "remainder": "mod",
    "jv": "besselj",
    "yv": "bessely",
    "yn": "bessely",
}

# By the names of NumPy's and SciPy's ufuncs.
UFUNCS: dict[str, Callable[..., Any]] = {
    **{name: partial(call, name) for name in _SAME_NAME},
    **{name: partial(call, ours) for name, ours in _OUR_NAME.items()},
    **{f"{kind}{n}": partial(call, f"bessel{kind}", n) for kind in "jy" for n in (0, 1)},
    **dict.fromkeys(["divide", "true_divide"], operator.truediv),
    **dict.fromkeys(["power", "float_power"], operator.pow),
    **dict.fromkeys(["logical_and", "bitwise_and"], operator.and_),
    **dict.fromkeys(["logical_or", "bitwise_or"], operator.or_),
    **dict.fromkeys(["logical_not", "invert"], operator.invert),
    **dict.fromkeys(["deg2rad", "radians"], lambda x: x * pi / 180),
    **dict.fromkeys(["rad2deg", "degrees"], lambda x: x * 180 / pi),
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "floor_divide": operator.floordiv,
    "negative": operator.neg,
    "positive": operator.pos,
    "less": operator.lt,
    "less_equal": operator.le,
    "greater": operator.gt,
    "greater_equal": operator.ge,
    "equal": operator.eq,
    "not_equal": operator.ne,
    "ceil": Expression.__ceil__,
    "trunc": _truncated,
    "fmod": lambda a, b: a - b * _truncated(a / b),
    "fmin": partial(_ignoring_nan, "min"),
    "fmax": partial(_ignoring_nan, "max"),
    "square": lambda x: x**2,
    "reciprocal": lambda x: 1 / x,
    "exp2": lambda x: 2**x,
    "expm1": lambda x: call("exp", x) - 1,
    "log1p": lambda x: call("log", 1 + x),
    "log2": lambda x: call("log", x) / call("log", 2),
    "expit": lambda x: 1 / (1 + call("exp", -x)),
    "heaviside": lambda x, at_zero: where(x < 0, 0, where(x > 0, 1, at_zero)),
}

# NumPy's other functions, where its own code would branch.
FUNCTIONS: dict[str, Callable[..., Any]] = {
    "where": where,
    "select": _select,
    "clip": _clip,
    "sinc": _entrywise(lambda x: where(x == 0, 1, call("sin", pi * x) / (pi * x))),
    "real": _entrywise(lambda z: z.real),
    "imag": _entrywise(lambda z: z.imag),
    "angle": _entrywise(lambda z: call("atan2", z.imag, z.real)),
    # An array has a norm of its own. NumPy's code would take a complex number for a real one.
    "norm": lambda x: abs(x),
    "polyval": lambda coefficients, x: reduce(lambda value, next_one: value * x + next_one, coefficients),
}
