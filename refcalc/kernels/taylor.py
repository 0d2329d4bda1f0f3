"""Integrate a sharply peaked density outward from a point, through its Taylor series there.

The cost depends on the precision alone, where a series in the shape parameter a needs about √a terms.
"""

import math
from typing import NamedTuple

from flint import arb

from refcalc.core.effort import extra_bits, nats, paced, work
from refcalc.core.real import error, estimate, magnitude

# From shapes of this many times nats() the method beats the series, and singularities are 16 spans away.
LARGE_SHAPE = 600


class Peak(NamedTuple):
    """A log-concave g with g(0) = 1, known through two bounds:

    |log g(h) - slope·h| <= curvature·|h|² / (2(1 - reach·|h|)) for complex h, and
    (log g)″(h) <= -curvature / (1 + reach·h)² for real h >= 0.
    """

    slope: arb
    curvature: arb
    reach: arb

    def span(self) -> arb:
        """A short exact H with g(H) negligible."""
        depth, span = nats(), arb(0)
        for _ in range(3):
            curvature = self.curvature / (1 + self.reach * span) ** 2
            span = 2 * depth / ((self.slope * self.slope + 2 * depth * curvature).sqrt() - self.slope)
        scale = magnitude(span) - 10
        return arb((math.ceil(estimate(span * arb((1, -scale)))), scale))

    def beyond(self, span: arb) -> tuple[arb, arb]:
        """A bound on g(span), and a rate at which log g falls from there on."""
        curvature = self.curvature / (1 + self.reach * span) ** 2
        rate = curvature * span - self.slope
        return (self.slope * span - curvature * span * span / 2).exp(), rate.max(arb(0))

    def log_size(self, radius: arb) -> arb:
        """A bound on |log g| in the disc of this radius."""
        room = (1 - self.reach * radius).max(arb(0))
        return abs(self.slope) * radius + self.curvature * radius * radius / (2 * room)

    def truncation(self, span: arb) -> tuple[int, arb]:
        """How many Taylor terms to take, and a bound on the rest for |h| <= span (Cauchy, radius 2·span)."""
        log_size = self.log_size(2 * span)
        terms = work.bits + math.ceil(estimate(log_size) / math.log(2)) if log_size.is_finite() else 1
        return terms, log_size.exp() * arb((1, 1 - terms))

    def lost_bits(self, span: arb) -> float:
        """What cancellation between the terms costs."""
        return 24 + 1.6 * estimate(self.log_size(span)) if self.log_size(span).is_finite() else 0


def integrate_outward(peak: Peak, p: tuple[arb, arb], q: tuple[arb, arb, arb]) -> arb:
    """The integral of g over h >= 0, where (q₀ + q₁h + q₂h²)·g′ = (p₀ + p₁h)·g.

    The coefficients must be good to three times the working precision.
    """
    span = peak.span()
    terms, truncation = peak.truncation(span)
    height, rate = peak.beyond(span)
    with extra_bits(peak.lost_bits(span)):
        # With cₙ the coefficients of g(span·s): q₀(n + 1)·cₙ₊₁ = near·cₙ + far·cₙ₋₁.
        near, near_step = span * p[0], span * q[1]
        far, far_step = span * span * (p[1] + q[2]), span * span * q[2]
        total, previous, current, lead = arb(0), arb(0), arb(1), q[0]
        for n in paced(range(1, terms + 1)):
            total += current / n
            previous, current = current, (near * current + far * previous) / (lead * n)
            near -= near_step
            far -= far_step
    return span * total + error(span * truncation + height / rate)
