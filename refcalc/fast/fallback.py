"""The second stage: an enclosure from the certified core, put in the form that the kernels return."""

import math
from typing import NamedTuple

from flint import fmpq

from refcalc.core.effort import work
from refcalc.core.real import Real, is_infinite, magnitude
from refcalc.core.rounding import nearest_binary64

ACCURACY_BITS = 68
EXPONENT_LIMIT = 2**62


class Enclosure(NamedTuple):
    nearest: float
    high: float
    low: float
    radius: float
    exponent: int


def tight_enclosure(x: Real) -> Enclosure | None:
    """None until x is narrow enough, and rounds one way."""
    nearest = nearest_binary64(x)
    if nearest is None:
        return None
    if is_infinite(x) or x == 0:
        return Enclosure(nearest, nearest, 0.0, 0.0, 0)
    if isinstance(x, fmpq):
        return Enclosure(nearest, *_split(int(x.p), int(x.q), 0, 0, 0))
    if x.rel_accuracy_bits() <= ACCURACY_BITS:
        beyond = nearest == 0 and magnitude(x) < -EXPONENT_LIMIT
        return Enclosure(nearest, math.copysign(0.5, nearest), 0.0, 1.0, -EXPONENT_LIMIT) if beyond else None
    if not work.retrying and not x.is_exact() and nearest != 1 and x.contains(nearest):
        return None  # it may be that very number, and the core looks for exact values on a second attempt
    mantissa, exponent = map(int, x.mid().man_exp())
    return Enclosure(nearest, *_split(mantissa, 1, exponent, *map(int, x.rad().man_exp())))


def _split(
    top: int, bottom: int, exponent: int, radius_mantissa: int, radius_exponent: int
) -> tuple[float, float, float, int]:
    """top/bottom·2**exponent and its radius, as high, low, radius, exponent with 1/2 <= |high| < 1."""
    shift = top.bit_length() - bottom.bit_length()
    top, bottom = top << max(0, -shift), bottom << max(0, shift)
    high = top / bottom  # Python rounds a quotient of integers correctly
    high_top, high_bottom = high.as_integer_ratio()
    top, bottom = top * high_bottom - high_top * bottom, bottom * high_bottom
    high, more = math.frexp(high)
    bottom <<= more  # the quotient was between 1/2 and 2, so `more` is 0, 1 or 2
    exponent += shift + more
    low = top / bottom
    low_top, low_bottom = low.as_integer_ratio()
    radius = 0.0 if low_top * bottom == top * low_bottom else math.ulp(low)
    if radius_mantissa:
        scaled = math.ldexp(radius_mantissa, max(radius_exponent - exponent, -1074))
        radius = math.nextafter(radius + scaled, math.inf)
    return high, low, radius, max(-EXPONENT_LIMIT, min(exponent, EXPONENT_LIMIT))
