"""The acceptance test: a point is settled only when both ends of its ball round to the same binary64."""

import math

import numpy as np

from refcalc.fast.ball import Ball, rescale
from refcalc.fast.compiling import inlined
from refcalc.fast.coverage import DECLINED, ROUNDED, TIGHT
from refcalc.fast.machine import binary_exponent, power_of_two

TIGHT_RADIUS = 2.0**-68


@inlined
def settle(value: Ball, exponent: int) -> tuple[int, float, Ball, int]:
    """The outcome, the nearest binary64 and value·2**exponent rewritten with 1/2 <= |high| < 1."""
    if value.radius == 0.0 and (value.high == 0.0 or math.isinf(value.high)):
        return TIGHT, value.high, value, 0
    shift = binary_exponent(value.high) + 1
    if not (-1000 <= shift <= 1000 and value.radius <= 2.0 * abs(value.high) and math.isfinite(value.low)):
        return DECLINED, math.nan, value, 0
    is_exact = value.radius == 0.0 and value.low == 0.0
    ball = rescale(value, power_of_two(-shift))
    exponent += shift
    nearest = _nearest(ball, exponent)
    if math.isnan(nearest):
        return DECLINED, nearest, ball, exponent
    if is_exact:
        return TIGHT, nearest, Ball(ball.high, 0.0, 0.0), exponent
    # A ball that holds a binary64 may stand for that very number, which only the core can prove. The
    # complement of a tiny tail is no such case, and it alone has a radius below 2**-110.
    may_be_exact = abs(ball.low) <= ball.radius and ball.radius > 2.0**-110
    tight = ball.radius <= TIGHT_RADIUS * abs(ball.high) and not may_be_exact
    return TIGHT if tight else ROUNDED, nearest, ball, exponent


@inlined
def _nearest(ball: Ball, exponent: int) -> float:
    """The binary64 nearest to every point of ball·2**exponent, or NaN."""
    high, low = ball.high, ball.low
    if exponent < -1080:
        # Below 2**-1078. Only products get here, and their sign is that of their centre by construction.
        return math.copysign(0.0, high)
    if exponent > 1023:
        return math.nan
    if exponent > -1022:
        # The margin exceeds the rounding errors of `reach` and of low ± reach (2**-106 each when the test
        # passes), so the two sums lie outside the ball, and rounding is monotonic.
        reach = ball.radius + 2.0**-100
        alike = high + (low + reach) == high and high + (low - reach) == high
        return 2.0 * high * power_of_two(exponent - 1) if alike else math.nan
    # Subnormal: count units of 2**-1074, at most 2**52. high·units - count is exact both times, and adding
    # low·units errs by under 2**-53.
    units = power_of_two(exponent + 1074)
    count = np.rint(high * units)
    count += np.rint((high * units - count) + low * units)
    if not abs((high * units - count) + low * units) + ball.radius * units < 0.5 - 2.0**-50:
        return math.nan
    return math.copysign(count * 2.0**-1074, high)
