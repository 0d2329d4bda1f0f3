"""Each law as an incomplete beta or gamma function. Arguments are transformed in ball arithmetic.

Whatever is doubtful here (a parameter outside its domain, an infinity, a density at the end of its
support) is left UNDECIDED, so that the certified core alone holds the conventions.
"""

import math
from typing import NamedTuple

import numpy as np

from refcalc.fast.ball import ONE, Ball, add, divide, exact, exact_sum, multiply, rescale, subtract
from refcalc.fast.compiling import inlined
from refcalc.fast.coverage import BETA, BINOM, CHI2, ERF, GAMMAINC, NBINOM, NORM, POISSON, F, T
from refcalc.fast.incomplete import GREATEST_GAMMA_ARGUMENT, GREATEST_SHAPE, LEAST_SHAPE

# Where the point lies. At a STEP the cdf is exactly `offset` and the density is undecided; OUTSIDE the
# support the cdf is exactly `offset` and the density zero.
UNDECIDED, INSIDE, STEP, OUTSIDE = range(4)


class Reduced(NamedTuple):
    """cdf = offset + weight·L and density = prefactor/divisor, where L is I_x(a, b) or P(a, x)."""

    place: int
    a: float
    b: float
    x: Ball
    y: Ball
    offset: float
    weight: float
    divisor: Ball


@inlined
def _constant(place: int, cdf: float) -> Reduced:
    return Reduced(place, 1.0, 1.0, ONE, ONE, cdf, 0.0, ONE)


@inlined
def _is_shape(value: float) -> bool:
    return LEAST_SHAPE <= value <= GREATEST_SHAPE


@inlined
def _is_count(value: float) -> bool:
    return abs(value) < GREATEST_SHAPE and value == np.floor(value)


@inlined
def _standardise(variable: float, loc: float, scale: float) -> tuple[bool, Ball, Ball]:
    """Whether all three are valid; variable - loc, which is exact; and that over scale."""
    shifted = exact_sum(variable, -loc)
    valid = math.isfinite(shifted.low) and 0.0 < scale < math.inf
    return valid, shifted, shifted if scale == 1.0 else divide(shifted, exact(scale))


@inlined
def _magnitude(a: Ball) -> Ball:
    return a if a.high > 0.0 else Ball(-a.high, -a.low, a.radius)


@inlined
def reduce_to_gamma(law: int, variable: float, shape: float, loc: float, scale: float) -> Reduced:
    """The prefactor is x^a e^-x / Γ(a), that is, x times the derivative of P(a, x)."""
    valid, shifted, z = _standardise(variable, loc, scale)
    if not (valid and _is_shape(shape)):
        return _constant(UNDECIDED, 0.0)
    sign = math.copysign(1.0, shifted.high)
    a, x, offset, weight, divisor = shape, z, 0.0, 1.0, _magnitude(shifted)
    if law in (NORM, ERF):
        offset = 0.5 if law == NORM else 0.0
        if shifted.high == 0.0:
            return _constant(STEP, offset)
        a, x, weight = 0.5, rescale(multiply(z, z), 1.0 - offset), sign * (1.0 - offset)
    elif law == POISSON:
        if not (_is_count(shifted.high) and shifted.low == 0.0):
            return _constant(UNDECIDED, 0.0)
        if shifted.high < 0.0:
            return _constant(OUTSIDE, 0.0)
        a, x, offset, weight, divisor = shifted.high + 1.0, exact(shape), 1.0, -1.0, exact(shape)
    elif shifted.high <= 0.0:
        return _constant(UNDECIDED if law == GAMMAINC else STEP if shifted.high == 0.0 else OUTSIDE, 0.0)
    elif law == CHI2:
        a, x = 0.5 * shape, rescale(z, 0.5)
    if not x.high <= GREATEST_GAMMA_ARGUMENT:
        return _constant(UNDECIDED, 0.0)
    return Reduced(INSIDE, a, 1.0, x, ONE, offset, weight, divisor)


@inlined
def reduce_to_beta(
    law: int, variable: float, first: float, second: float, loc: float, scale: float
) -> Reduced:
    """The prefactor is x^a y^b / B(a, b), that is, x·y times the derivative of I_x(a, b)."""
    valid, shifted, z = _standardise(variable, loc, scale)
    if not (valid and _is_shape(first) and _is_shape(second)):
        return _constant(UNDECIDED, 0.0)
    if law in (BINOM, NBINOM):
        return _reduce_count(law, shifted, first, second)
    if law == T:
        if shifted.high == 0.0:
            return _constant(STEP, 0.5)
        x, y = _shares(multiply(z, z), exact(first))
        weight = math.copysign(0.5, shifted.high)
        return Reduced(INSIDE, 0.5, 0.5 * first, x, y, 0.5, weight, _magnitude(shifted))
    if law == F:
        if shifted.high <= 0.0:
            return _constant(STEP if shifted.high == 0.0 else OUTSIDE, 0.0)
        x, y = _shares(multiply(exact(first), z), exact(second))
        return Reduced(INSIDE, 0.5 * first, 0.5 * second, x, y, 0.0, 1.0, shifted)
    # The rounded difference is monotonic, so these comparisons are those of the exact one.
    beyond = shifted.high > scale or (shifted.high == scale and shifted.low >= 0.0)
    if shifted.high <= 0.0 or beyond:
        at_end = shifted.high == 0.0 or (shifted.high == scale and shifted.low == 0.0)
        return _constant(STEP if at_end else OUTSIDE if law == BETA else UNDECIDED, 1.0 if beyond else 0.0)
    y = subtract(ONE, z)
    return Reduced(INSIDE, first, second, z, y, 0.0, 1.0, multiply(shifted, y))


@inlined
def _shares(part: Ball, rest: Ball) -> tuple[Ball, Ball]:
    """x and 1 - x, each to full relative accuracy."""
    total = add(part, rest)
    return divide(part, total), divide(rest, total)


@inlined
def _reduce_count(law: int, shifted: Ball, n: float, p: float) -> Reduced:
    k = shifted.high
    if not (_is_count(k) and shifted.low == 0.0 and p < 1.0 and (law == NBINOM or _is_count(n))):
        return _constant(UNDECIDED, 0.0)
    if k < 0.0:
        return _constant(OUTSIDE, 0.0)
    q = exact_sum(1.0, -p)
    if law == NBINOM:
        return Reduced(INSIDE, n, k + 1.0, exact(p), q, 0.0, 1.0, multiply(exact_sum(n, k), q))
    if k >= n:
        return _constant(OUTSIDE if k > n else STEP, 1.0)
    return Reduced(INSIDE, k + 1.0, n - k, exact(p), q, 1.0, -1.0, multiply(exact(n - k), exact(p)))
