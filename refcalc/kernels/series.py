"""The one series behind the incomplete gamma and beta functions."""

from flint import arb

from refcalc.core.effort import check_time, work
from refcalc.core.real import UNKNOWN, error

_BLOCK = range(8)
_ONE = arb(1)


def ratio_series(top: arb, top_step: arb, bottom: arb, bottom_step: arb) -> arb:
    """Sum 1 + r₀ + r₀r₁ + ... where rₖ = (top + k·top_step) / (bottom + k·bottom_step).

    The remainder from term tₙ on is at most |tₙ| / (1 - ρ), with ρ = max(rₙ, r∞, 0):

    - If top_step >= 0, the terms are positive, and rₖ moves monotonically to its limit r∞.
    - If top_step < 0, the series must come from repeated integration by parts, and may diverge.
      Its remainder is tₙ times the mean of the factor being differentiated, relative to its value at
      the end point. That mean is at most 1 once rₙ <= 0, when the factor falls away from the end point,
      and otherwise at most 1 / (1 - rₙ), because it is then at most 1 + rₙ times itself.
    """
    by_parts = top_step < 0
    limit = top_step / bottom_step if top_step > 0 else arb(0)
    tolerance = arb((1, 2 - work.bits))
    total, term, blocks = arb(0), _ONE, 0
    while True:
        for _ in _BLOCK:
            total += term
            term = term * top / bottom
            top += top_step
            bottom += bottom_step
        size, negligible = abs(term).mid(), abs(total).mid() * tolerance
        if not size > negligible or (by_parts and top < -bottom):
            slack = 1 - (top / bottom).max(limit)
            if term.is_zero():
                return total
            if not total.is_finite():
                return UNKNOWN
            # A divergent series stops at its smallest term.
            if slack > 0 and (not size > negligible * slack or (by_parts and top < -bottom)):
                return total + error(term / slack)
        blocks += 1
        if not blocks % 128:
            check_time()
