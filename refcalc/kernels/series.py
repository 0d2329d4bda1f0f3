"""The one series behind the incomplete gamma and beta functions."""

from typing import Any, TypeAlias

from flint import arb, fmpz

from refcalc.core.effort import check_time, work
from refcalc.core.real import UNKNOWN, Real, error, magnitude

# An int, or a ball for a number too large or too small to write out.
Operand: TypeAlias = Any

_GUARD_BITS = 20
_DOUBLE_RANGE_BITS = 2200
_STEPS_BETWEEN_CHECKS = 256


def as_ratio(x: Real) -> tuple[Operand, Operand]:
    """An exact point (an fmpq, or an arb of radius zero) as a ratio of operands."""
    if isinstance(x, arb):
        if abs(magnitude(x)) > 4 * work.bits + _DOUBLE_RANGE_BITS:
            return x, arb(1)
        x = x.fmpq()
    if x.height_bits() > 8 * work.bits + 2 * _DOUBLE_RANGE_BITS:
        return arb(x.p), arb(x.q)
    return int(x.p), int(x.q)


def ratio_series(top: Operand, top_step: Operand, bottom: Operand, bottom_step: Operand) -> arb:
    """Sum 1 + r₀ + r₀r₁ + ... where rₖ = (top + k·top_step) / (bottom + k·bottom_step).

    The remainder from term tₙ on is at most |tₙ| / (1 - ρ), with ρ = max(rₙ, r∞, 0):

    - If top_step >= 0, the terms are positive, and rₖ moves monotonically to its limit r∞.
    - If top_step < 0, the series must come from repeated integration by parts, and may diverge.
      Its remainder is tₙ times the mean of the factor being differentiated, relative to its value at
      the end point. That mean is at most 1 once rₙ <= 0, when the factor falls away from the end point,
      and otherwise at most 1 / (1 - rₙ), because it is then at most 1 + rₙ times itself.
    """
    if type(top) is int and (top < bottom or top_step >= 0):
        return _in_fixed_point(top, top_step, bottom, bottom_step)
    return _in_balls(arb(top), arb(top_step), arb(bottom), arb(bottom_step))


def _in_fixed_point(top: int, top_step: int, bottom: int, bottom_step: int) -> arb:
    """Each step loses under one unit, which reaches a later term tₖ multiplied by tₖ / tⱼ.

    The terms rise and then fall, so that factor is at most max(1, tₖ). With n terms of sum S, the
    errors add up to at most n(n + S) units; doubling that covers using the computed S.
    """
    scale = work.bits + _GUARD_BITS
    # A divergent series stops at its smallest term, before a ratio falls below -1.
    closing = -top_step - bottom_step
    most = max(0, (top + bottom) // closing + 1) if closing > 0 and top_step < 0 else 1 << 60
    if top < -bottom:
        most = 0
    total, term, count = 0, 1 << scale, 0
    if scale > 1500:  # where GMP overtakes Python's integers
        term, top, top_step, bottom, bottom_step = map(fmpz, (term, top, top_step, bottom, bottom_step))
    while True:
        for step in range(count, min(most, count + _STEPS_BETWEEN_CHECKS)):
            total += term
            term = term * top // bottom
            top += top_step
            bottom += bottom_step
            if -2 < term < 2:
                most = step + 1
                break
        count = min(most, count + _STEPS_BETWEEN_CHECKS)
        if count == most:
            break
        check_time()
    if top_step > 0 and top_step * bottom > top * bottom_step:
        top, bottom = top_step, bottom_step
    if top >= bottom:
        return UNKNOWN
    remainder = (abs(term) + count) * bottom // (bottom - max(top, 0)) + 1
    rounding = 2 * count * (count + (abs(total) >> scale) + 1)
    return arb((total, -scale), (remainder + rounding, -scale))


def _in_balls(top: arb, top_step: arb, bottom: arb, bottom_step: arb) -> arb:
    by_parts = top_step < 0
    limit = top_step / bottom_step if top_step > 0 else arb(0)
    tolerance = arb((1, -work.bits))
    total, term = arb(0), arb(1)
    while total.is_finite():
        total += term
        term = term * top / bottom
        top += top_step
        bottom += bottom_step
        if not abs(term).mid() > abs(total).mid() * tolerance or (by_parts and top < -bottom):
            return total + error(term / (1 - (top / bottom).max(limit)).max(arb(0)))
        check_time()
    return UNKNOWN
