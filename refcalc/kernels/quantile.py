"""Quantiles of a continuous law on the positive numbers.

Safeguarded Newton steps on log(mass) against log(point) approach the quantile, and prove nothing.
The proof is one interval Newton step from the last trial point.
"""

from collections.abc import Callable
from typing import NamedTuple

from flint import arb

from refcalc.core.effort import check_time, precision, work
from refcalc.core.real import HALF, UNKNOWN, Scaled, error, expm1, magnitude, whole_bits
from refcalc.kernels.tail import Tail, Target

_COARSE_BITS = 32
_MAX_STEPS = 600


class PositiveLaw(NamedTuple):
    tail: Callable[[arb], Tail]  # at an exact point
    density: Callable[[arb], Scaled]  # of the logarithm of the variable, at an exact point
    steepness: Callable[[arb], arb]  # bounds |d log(density) / d log(point)| over a ball
    light_tailed: bool  # the upper tail falls exponentially or faster


def positive_quantile(target: Target, law: PositiveLaw, log_start: arb) -> arb:
    """Enclose the quantile, to the working precision."""
    goal = work.bits
    least_bits = bits = _COARSE_BITS + whole_bits(target.log())
    search = _Search(log_start.mid(), light=target.upper and law.light_tailed)
    sharpness = 48  # a narrow law needs this many bits of the point before its mass means anything
    known = 0  # bits of the point that the last step should have got right; a short point is cheap
    for _ in range(_MAX_STEPS):
        check_time()
        point = search.point(max(known, sharpness) + 16)
        with precision(bits):
            here = law.tail(point)
            excess = arb(target.excess(here))
            # Deep in the opposite tail the target's side is flat, so head for the median instead.
            lost = here.upper != target.upper and here.mass.log() < -5
            aim = Target(here.upper, HALF) if lost else target
            miss = arb(aim.excess(here)) if lost else excess
            rate = arb(law.density(point).log() - here.log(aim.upper)).exp()
        if not (excess.is_finite() and rate.rel_accuracy_bits() > 4):
            if not search.retreat(excess, goal + bits):
                bits *= 2
            continue
        sharpness = max(sharpness, magnitude(rate) + 8)
        with precision(goal + bits + sharpness + whole_bits(search.position)):
            if not lost and abs(excess) < 1:
                enclosure = _interval_newton(target, law, point, excess, rate)
                if enclosure.rel_accuracy_bits() >= goal:
                    return enclosure
            noise = excess.rad() + arb((1, -bits))
            needed = max(least_bits, bits + magnitude(noise / rate) + goal + 6)
            if abs(excess) < 1e-3 and magnitude(rate) < -64 and bits < needed - 32:
                bits = needed  # so flat a tail is a power of the point, and one exact step lands on it
                continue
            if abs(excess.mid()) < 8 * noise:
                bits = min(2 * bits, needed) if bits < needed else bits + bits // 2
                least_bits = max(least_bits, bits)
                continue
            step = -miss.mid() / rate.mid()
            known = -magnitude(abs(step) * abs(excess).min(arb(1)) + noise / rate)
            search.advance(point, step, excess)
        # This step squares the error, and the next needs an excess good to the square of that.
        bits = max(bits, min(needed, 16 - 4 * magnitude(excess)))
    return UNKNOWN


def _interval_newton(target: Target, law: PositiveLaw, point: arb, excess: arb, rate: arb) -> arb:
    """Enclose the quantile from the mass at one point, where rate = density / mass.

    Within ±r of log(point) the density changes by a factor of at most exp(Kr), with K the steepness. So
    the mass still missing, over the density, is the distance to go up to that factor, provided that the
    result lies within ±r.
    """
    distance = (-expm1(excess) if target.upper else expm1(-excess)) / rate
    reach = 2 * distance.abs_upper()
    if not reach < 1:
        return UNKNOWN
    change = reach * law.steepness(point * error(reach).exp())
    return point * (distance * error(change).exp()).exp() if change < 0.5 else UNKNOWN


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
