"""Densities, tails and their logarithms from a reduced law, each as a ball and a power of two."""

import math

from refcalc.fast.ball import (
    ONE,
    UNKNOWN,
    ZERO,
    Ball,
    add,
    divide,
    exact,
    multiply,
    rescale,
    subtract,
    widen,
)
from refcalc.fast.compiling import inlined
from refcalc.fast.coverage import DENSITY, SF
from refcalc.fast.elementary import exp, log
from refcalc.fast.fraction import Coefficients, reciprocal_fraction
from refcalc.fast.laws import OUTSIDE, STEP, Reduced
from refcalc.fast.machine import power_of_two

# The relative error aimed at. About one point in 2**17 is then too near a tie to be rounded.
TOLERANCE = 2.0**-72

Scaled = tuple[Ball, int]


@inlined
def constant(reduced: Reduced, quantity: int, logarithm: bool) -> Ball:
    """The exact value at a point that is not inside the support."""
    if not (reduced.place == OUTSIDE or (reduced.place == STEP and quantity != DENSITY)):
        return UNKNOWN
    value = 0.0 if quantity == DENSITY else 1.0 - reduced.offset if quantity == SF else reduced.offset
    if not logarithm:
        return exact(value)
    return exact(-math.inf) if value == 0.0 else ZERO if value == 1.0 else log(exact(value))


@inlined
def density(reduced: Reduced, log_prefactor: Ball, logarithm: bool) -> Scaled:
    if logarithm:
        return subtract(log_prefactor, log(reduced.divisor)), 0
    prefactor, exponent = exp(log_prefactor)
    return divide(prefactor, reduced.divisor), exponent


@inlined
def probability(
    reduced: Reduced, log_prefactor: Ball, lower: bool, c: Coefficients, quantity: int, logarithm: bool
) -> Scaled:
    # Write the value as offset + weight·T, for the tail T that the fraction gives. These steps are exact.
    offset, weight = reduced.offset, reduced.weight
    if quantity == SF:
        offset, weight = 1.0 - offset, -weight
    if not lower:
        offset, weight = offset + weight, -weight
    prefactor, exponent = exp(log_prefactor)
    tolerance = TOLERANCE
    if offset != 0.0:
        tolerance *= _leeway(c, prefactor.high * power_of_two(min(max(exponent, -500), 500)), logarithm)
    factor = rescale(reciprocal_fraction(c, tolerance), weight)
    if offset == 0.0 and logarithm:
        return add(log_prefactor, log(factor)), 0
    term = multiply(prefactor, factor)
    if offset == 0.0:
        return term, exponent
    small = _unscale(term, exponent)
    if logarithm and offset == 1.0 and abs(small.high) + small.radius <= 2.0**-24:
        # log(1 + s) = s (1 - s/2 + s²/3 - s³/4 + ...), and the terms from s³/4 on are below |s|³/3 <= 2**-73.
        series = add(ONE, multiply(small, add(exact(-0.5), divide(small, exact(3.0)))))
        return multiply(term, widen(series, 2.0**-73)), exponent
    value = add(exact(offset), small)
    return log(value) if logarithm else value, 0


@inlined
def _leeway(c: Coefficients, prefactor: float, logarithm: bool) -> float:
    """A guess at the ratio of offset ± T to T, by which T's tolerance can be multiplied."""
    least_fraction = c.a * (c.l1.high - c.step.high) / c.s.high
    if not 2.0 * prefactor < least_fraction:
        return min(1.0, 0.125 * prefactor)
    return 1.0 if logarithm else min(0.5 * least_fraction / prefactor, 2.0**20)


@inlined
def _unscale(a: Ball, exponent: int) -> Ball:
    """a·2**exponent as a plain ball."""
    if exponent > 1000:
        return UNKNOWN
    if exponent >= -1000:
        return rescale(a, power_of_two(exponent))
    return widen(ZERO, (abs(a.high) + a.radius) * 2.0**-1000)
