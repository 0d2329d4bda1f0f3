"""Quantiles of a continuous law on the positive numbers.

Safeguarded Newton steps on log(mass) against log(point) find the quantile, and prove nothing. The proof
is the bracket at the end: the tail is enclosed at two exact points, which fall on either side of the target.
"""

from collections.abc import Callable
from enum import Enum

from flint import arb

from refcalc.core.effort import check_time, precision, work
from refcalc.core.real import HALF, UNKNOWN, Scaled, magnitude, whole_bits
from refcalc.kernels.tail import Tail, Target

_COARSE_BITS = 32
_MAX_STEPS = 600


class Slope(Enum):
    """How the upper tail falls, which decides the variable in which a step is taken."""

    HEAVY = "like a power of the point"
    LIGHT = "exponentially or faster"


def positive_quantile(
    target: Target,
    tail: Callable[[arb], Tail],
    log_scale_density: Callable[[arb], Scaled],
    log_start: arb,
    slope: Slope,
) -> arb:
    """Enclose the quantile. Both functions take an exact point; the second is the density of its log."""
    goal = work.bits
    least_bits = bits = _COARSE_BITS + whole_bits(target.log())
    search = _Search(log_start.mid(), light=target.upper and slope is Slope.LIGHT)
    sharpness = 48  # the point needs this many bits more than the mass, if the law is that narrow
    for _ in range(_MAX_STEPS):
        check_time()
        point = search.point(bits + sharpness)
        with precision(bits):
            here = tail(point)
            excess = arb(target.excess(here))
            # Deep in the opposite tail the target's side is flat, so head for the median instead.
            aim = Target(here.upper, HALF) if here.upper != target.upper and here.mass.log() < -5 else target
            miss = excess if aim is target else arb(aim.excess(here))
            rate = arb(log_scale_density(point).log() - here.log(aim.upper)).exp()
        if not (excess.is_finite() and rate.rel_accuracy_bits() > 4):
            if not search.retreat(excess, goal + bits):
                bits *= 2
            continue
        sharpness = max(sharpness, magnitude(rate) + 8)
        # The precision at which the bracket's two ends can be told from the target.
        noise = excess.rad() + arb((1, -bits))
        needed = max(least_bits, bits + magnitude(noise / rate) + goal + 6)
        if abs(excess.mid()) < 8 * noise and bits < needed:
            bits = min(2 * bits, needed)
            continue
        with precision(goal + bits + sharpness + whole_bits(search.position)):
            step = -miss.mid() / rate.mid()
            distance = max(abs(step).mid(), abs(excess).mid())
            left = abs(step) * (distance + rate.rad() / rate) + noise / rate
            if aim is target and left < arb((1, -goal - 2)):
                enclosure = _bracket(target, tail, point * step.exp(), goal, needed)
                if enclosure is not None:
                    return enclosure
                least_bits = bits = needed + bits // 2
            search.advance(point, step, excess)
        # The next step squares the error, and the one after it needs an excess good to that square.
        bits = max(bits, min(needed, 16 - 4 * magnitude(excess)))
    return UNKNOWN


def _bracket(target: Target, tail: Callable[[arb], Tail], centre: arb, goal: int, bits: int) -> arb | None:
    with precision(goal + 8):
        width = centre * arb((1, -goal))
        below, above = (centre - width).mid(), (centre + width).mid()
        with precision(bits):
            proved = target.excess(tail(below)) < 0 and target.excess(tail(above)) > 0
        return below.union(above) if proved else None


class _Search:
    """The logarithm of the trial point, and what is known about where the quantile lies."""

    def __init__(self, position: arb, *, light: bool) -> None:
        self.position = position
        self._light = light
        self._low: arb | None = None
        self._high: arb | None = None
        self._last_step: arb | None = None
        self._boost = 1  # lengthens steps that fail to close in, until one crosses the quantile

    def point(self, bits: int) -> arb:
        with precision(bits + whole_bits(self.position)):
            point = self.position.exp()
        with precision(bits):
            return (+point).mid()

    def _record(self, excess: arb) -> None:
        if excess < 0:
            self._low = self.position
        elif excess > 0:
            self._high = self.position

    def retreat(self, excess: arb, bits: int) -> bool:
        """After a step that went too far out for a slope to be computed, go halfway back."""
        if excess.contains(0):
            return False
        self._record(excess)
        if self._low is None or self._high is None:
            return False
        with precision(bits + max(whole_bits(self._low), whole_bits(self._high))):
            if self._high - self._low < 4:
                return False
            self.position = _middle(self._low, self._high)
        return True

    def advance(self, point: arb, step: arb, excess: arb) -> None:
        self.position = point.log().mid()
        self._record(excess)
        slow = self._last_step is not None and abs(step) > 0.6 * abs(self._last_step)
        self._last_step = step
        bracketed = self._low is not None and self._high is not None
        self._boost = 2 * self._boost**2 if slow and not bracketed else 1
        step *= self._boost
        if self._light and step > -0.9:
            step = step.log1p()  # Newton's step in the point itself
        self.position = (self.position + step).mid()
        if self._low is None or self._high is None or excess.contains(0):
            return
        if slow or not self._low < self.position < self._high:
            self.position, self._last_step = _middle(self._low, self._high), None


def _middle(low: arb, high: arb) -> arb:
    """Halve the orders of magnitude first: the logarithm of a quantile can be 1e100."""
    return ((low + high) / 2 if high - low < 4 else ((low.asinh() + high.asinh()) / 2).sinh()).mid()
