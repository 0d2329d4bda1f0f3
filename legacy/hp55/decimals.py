"""Decimal arithmetic that neither reads nor changes the caller's context.

Operators, `abs`, `str` and `format` on a Decimal consult the thread's context, so this package uses
only comparisons, the `copy_` methods and methods of the contexts made here.
"""

import numbers
import re
from contextlib import suppress
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, ROUND_HALF_UP, Context, Decimal
from fractions import Fraction

Number = int | float | str | Decimal | Fraction

ZERO = Decimal(0)
ONE = Decimal(1)

_DECIMAL = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,9})?", re.ASCII)


def context(digits: int, rounding: str = ROUND_HALF_UP) -> Context:
    """Round to `digits` digits. Every field is given, or it would come from `decimal.DefaultContext`."""
    return Context(digits, rounding, MIN_EMIN, MAX_EMAX, capitals=1, clamp=0, flags=[], traps=[])


EXACT = context(MAX_PREC)  # for scaling, quantizing and reading: never divide in it


def split(x: Decimal) -> tuple[int, int]:
    """The ten-digit mantissa m and the exponent e of |x| = m·10^(e−9); (0, 0) for zero."""
    if not x:
        return 0, 0
    e = x.adjusted()
    return abs(int(EXACT.scaleb(x, 9 - e))), e


def tidy(x: Decimal) -> Decimal:
    """The same value in its plainest form: no trailing zeros, and 1200 rather than 1.2E+3."""
    x = EXACT.normalize(x)
    return EXACT.quantize(x, ONE) if x.adjusted() < 10 and x == int(x) else x


def to_decimal(value: Number, word: Context) -> Decimal:
    """Round a finite number, or its decimal text, once to the digits of `word`."""
    if isinstance(value, str) and _DECIMAL.fullmatch(value.strip()):
        return word.create_decimal(value.strip())
    if isinstance(value, Decimal):
        if value.is_finite():
            return word.create_decimal(value)
    elif isinstance(value, int):
        return word.create_decimal(value)
    elif isinstance(value, numbers.Rational):
        return word.divide(int(value.numerator), int(value.denominator))
    elif hasattr(value, "as_integer_ratio"):
        with suppress(ValueError, OverflowError):  # NaN, infinity
            numerator, denominator = value.as_integer_ratio()
            return word.divide(int(numerator), int(denominator))
    raise ValueError(f"{value!r} is not a finite number")
