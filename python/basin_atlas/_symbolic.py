"""SymPy's expressions as ours. SymPy is imported only by those who pass one."""

import operator
import re
import sys
from functools import reduce
from typing import Any

from ._errors import ConfigError
from ._expression import Expression, call, exact, lift, pi, symbol, where

SAME_NAME = """exp log sign floor re im erf erfc gamma besselj bessely atan2 sin cos tan cot sec csc
sinh cosh tanh coth sech csch asin acos atan asinh acosh atanh""".split()
OUR_NAME = {"Abs": "abs", "conjugate": "conj", "Mod": "mod"}
FOLDS: dict[str, Any] = {
    "Add": operator.add,
    "And": operator.and_,
    "Or": operator.or_,
    "Min": lambda a, b: call("min", a, b),
    "Max": lambda a, b: call("max", a, b),
    "StrictLessThan": operator.lt,
    "LessThan": operator.le,
    "StrictGreaterThan": operator.gt,
    "GreaterThan": operator.ge,
    "Equality": operator.eq,
    "Unequality": operator.ne,
}
DEFINITIONS: dict[str, Any] = {
    "Heaviside": lambda x, at_zero=0.5: where(x < 0, 0, where(x > 0, 1, at_zero)),
    "sinc": lambda x: where(x == 0, 1, call("sin", x) / x),
    "ceiling": Expression.__ceil__,
    "frac": lambda x: call("mod", x, 1),
    "arg": lambda z: call("atan2", z.imag, z.real),
    "ITE": lambda condition, a, b: (condition & a) | (~condition & b),
    "Not": operator.invert,
}
BITS_OF_A_DOUBLE = 53


def is_symbolic(value: object) -> bool:
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, sympy.Basic | sympy.MatrixBase)


def name_of(symbolic: Any) -> str:
    """Without the marks of LaTeX."""
    return re.sub(r"[\\{}]", "", str(symbolic))


class Converter:
    def __init__(self) -> None:
        self.known: dict[Any, Expression] = {}

    def __call__(self, node: Any) -> Expression:
        if node not in self.known:
            self.known[node] = self.convert(node)
        return self.known[node]

    def formula(self, node: Any) -> Expression:
        """An equation stands for the difference of its sides. Only within a formula is it a condition."""
        return self(node.lhs) - self(node.rhs) if getattr(node, "is_Equality", False) else self(node)

    def convert(self, node: Any) -> Expression:
        import sympy

        kind = type(node).__name__
        constants = {sympy.pi: pi, sympy.E: call("exp", 1), sympy.I: symbol("i")}
        if node in constants:
            return constants[node]
        if node.is_Symbol:
            if name_of(node) in ("e", "i", "pi") or node.is_Dummy:
                raise ConfigError(
                    f"the SymPy symbol `{node}` needs another name, since that one is a constant"
                )
            return symbol(name_of(node))
        if node.is_Rational:
            return lift(node.p) if node.q == 1 else lift(node.p) / node.q
        if node.is_Float:
            return lift(float(node)) if node._prec <= BITS_OF_A_DOUBLE else exact(str(node))
        if isinstance(node, sympy.Poly):
            return self(node.as_expr())
        if isinstance(node, sympy.Lambda):
            return self(node.expr)
        if isinstance(node, sympy.Derivative | sympy.Subs | sympy.core.function.AppliedUndef):
            return self.evaluation(node)
        if isinstance(node, sympy.Piecewise):
            *pieces, (last, otherwise) = node.args
            if otherwise is not sympy.true:
                raise ConfigError("a Piecewise needs a last piece with the condition True")
            return reduce(
                lambda rest, piece: where(self(piece[1]), self(piece[0]), rest), pieces[::-1], self(last)
            )
        if node.is_Mul:
            return self.product(node)
        if node.is_Pow and node.exp == sympy.S.Half:
            return call("sqrt", self(node.base))
        if node.is_Pow:
            return self(node.base) ** self(node.exp)  # type: ignore[no-any-return]
        if kind in FOLDS:
            return reduce(FOLDS[kind], map(self, node.args))
        if kind in SAME_NAME or kind in OUR_NAME:
            return call(OUR_NAME.get(kind, kind), *map(self, node.args))
        if kind in DEFINITIONS:
            return lift(DEFINITIONS[kind](*map(self, node.args)))
        if kind == "GoldenRatio":
            return self(node.rewrite(sympy.sqrt))
        raise ConfigError(f"SymPy's `{kind}` has no counterpart in our formulas")

    def product(self, node: Any) -> Expression:
        """SymPy keeps a quotient as a negative power."""
        is_below = [one.is_Pow and one.exp.is_Rational and one.exp < 0 for one in node.args]
        above = [self(one) for one, below in zip(node.args, is_below, strict=True) if not below] or [lift(1)]
        below = [self(1 / one) for one, below in zip(node.args, is_below, strict=True) if below]
        return reduce(operator.truediv, below, reduce(operator.mul, above))

    def evaluation(self, node: Any) -> Expression:
        """`f(y)` and its derivatives, in a method's step."""
        import sympy

        inner = node.expr if isinstance(node, sympy.Subs) else node
        order = inner.derivative_count if isinstance(inner, sympy.Derivative) else 0
        applied = inner.expr if order else inner
        if not isinstance(applied, sympy.core.function.AppliedUndef) or (order and len(applied.args) > 1):
            if node.doit() == node:
                raise ConfigError(f"SymPy's `{node}` has no counterpart in our formulas")
            return self(node.doit())
        places = node.point if isinstance(node, sympy.Subs) else applied.args
        prefix = {0: "", 1: "d"}.get(order, f"d{order}")
        return call(prefix + name_of(applied.func), *map(self, places))
