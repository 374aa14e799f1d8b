"""What a Python number means in a formula, and so in a proof."""

import math
from decimal import Decimal
from fractions import Fraction
from numbers import Complex, Rational, Real

from ._errors import ConfigError

# A float that Python gives for k*pi/d, with these k and d, stands for that multiple of π.
MOST_PI_NUMERATOR = 24
PI_DENOMINATORS = (1, 2, 3, 4, 6, 8, 12)


def is_number(value: object) -> bool:
    return isinstance(value, Complex | Decimal)


def number_text(number: object) -> str:
    """A formula for it."""
    if isinstance(number, Rational):
        # `str` refuses an integer of thousands of digits.
        above, below = (str(Decimal(int(part))) for part in (number.numerator, number.denominator))
        return above if below == "1" else f"{above}/{below}"
    if isinstance(number, Decimal) and number.is_finite():
        return str(number)
    if isinstance(number, Real | Decimal):
        return float_text(float(number))
    assert isinstance(number, Complex)
    real, imaginary = float_text(float(number.real)), float_text(float(number.imag))
    return f"{real} + {imaginary}*i".replace("+ -", "- ") if number.real else f"{imaginary}*i"


def float_text(x: float) -> str:
    if not math.isfinite(x):
        raise ConfigError(f"a number must be finite, and this is {x}")
    if x == math.e:
        return "exp(1)"
    for below in PI_DENOMINATORS if abs(x) < MOST_PI_NUMERATOR * 4 else ():
        above = round(x / math.pi * below)
        if 0 < abs(above) <= MOST_PI_NUMERATOR and x == above * math.pi / below:
            multiple = Fraction(above, below)
            factor = {1: "", -1: "-"}.get(multiple.numerator, f"{multiple.numerator}*")
            return f"{factor}pi" + (f"/{multiple.denominator}" if multiple.denominator > 1 else "")
    return repr(x).removesuffix(".0")
