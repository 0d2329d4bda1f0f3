"""Poisson mixtures of gamma and beta laws: the sums behind every noncentral distribution.

Term j is the Poisson weight of j + shift times a tail, or the density, at the shape a + j. The terms
form a bell. A narrow bell is summed term by term. A wide one is sampled at a spacing near its width.

Beyond the terms taken, the sum is bounded through log-concavity in j:

- The weights and the densities are log-concave, by their ratios.
- An upper tail U has U(a + 1) = U(a) + d(a) with d = density / a, and U / d increases with a.
- A lower tail is the sum of d(a), d(a + 1), ..., and is log-concave when d is. That fails only for a
  beta law with b < 1, where the tail is xᵃ·m(a) with m decreasing and (a + b)·m increasing.

So each term is v(j)·m(j), with v log-concave, m decreasing, and (j + min(a, 1))·m increasing.
"""

import math
from typing import NamedTuple

from flint import arb, fmpq

from refcalc.core.effort import extra_bits, nats, paced, precision, work
from refcalc.core.real import HALF, ONE, UNKNOWN, ZERO, Scaled, error, exp, magnitude, whole_bits
from refcalc.kernels.beta import BetaPoint
from refcalc.kernels.gamma import GammaPoint
from refcalc.kernels.tail import Tail, smaller_tail

# A sample costs about as much as this many steps of the recurrence, at low precision.
_SAMPLE_COST = 100


class Window(NamedTuple):
    """The indices, both included, outside which the terms are expected to be negligible."""

    low: int
    high: int
    centre: int

    def bits_below_peak(self, index: fmpq | int) -> int:
        """By how much the term at this index is expected, at least, to be smaller than the largest."""
        distance = max(0, int(abs(fmpq(index) - self.centre).floor()) - _doubt(self.centre))
        return 7 * distance**2 // (10 * (self.centre + distance + 1))


def _doubt(centre: int) -> int:
    """How far the largest term may be from where it is expected."""
    return 2 * math.isqrt(centre) + 2


class Unmixed(NamedTuple):
    """The mixture of mean zero."""

    point: GammaPoint | BetaPoint
    a: fmpq

    def tail(self) -> Tail:
        return self.point.tail(self.a)

    def density(self) -> Scaled:
        return self.point.density(self.a)


def mixed(point: GammaPoint | BetaPoint, a: fmpq, mean: fmpq) -> "Mixture | Unmixed":
    return Unmixed(point, a) if mean == ZERO else Mixture(point, a, mean)


class Mixture:
    def __init__(self, point: GammaPoint | BetaPoint, a: fmpq, mean: fmpq, shift: fmpq = ZERO) -> None:
        self._point, self._a, self._mean, self._shift = point, a, mean, shift

    def tail(self) -> Tail:
        return smaller_tail(self.total, self.is_above_mean())

    def is_above_mean(self) -> bool:
        return bool(self._densest() > self._mean) or self._mean < ONE

    def density(self) -> Scaled:
        """On the logarithmic scale, like the densities that it mixes."""
        return Scaled(self.total(None))

    def centre(self, upper: bool | None) -> int:
        """About where the terms are largest. None stands for the density."""
        densest, mean = int(self._densest().floor()), int(self._mean.floor())
        return densest if upper is None else max(densest, mean) if upper else min(densest, mean)

    def _densest(self) -> fmpq:
        """The index at which the ratio of the density's terms, μ(αu + β) / ((j + 1)·u) at u = a + j, is 1."""
        size = whole_bits(self._mean * sum(self._point.growth()))
        with extra_bits(2 * max(size, whole_bits(self._a))):
            alpha, beta = self._point.growth()
            half = (self._a + self._mean * alpha - 1) / 2
            index = (half + (half * half + self._mean * beta).sqrt() - self._a).mid()
            return index.fmpq() if index > 0.01 else ZERO

    def total(self, upper: bool | None) -> arb:
        """The mixed upper or lower tail; the mixed density for None."""
        centre = self.centre(upper)
        window = self.window(centre)
        if window.high - window.low > _SAMPLE_COST * nats():
            return self.by_sampling(upper, window)
        with extra_bits(magnitude(window.high - window.low) + 2):
            return self.by_recurrence(upper, window)

    def window(self, centre: int) -> Window:
        """The terms fall at least as fast as a Poisson law about their mode, which is near `centre`."""
        doubt = _doubt(centre)
        depth = math.ceil(nats())
        rising = depth + magnitude(centre) - min(0, magnitude(self._a))
        above = centre + doubt
        reach = math.isqrt(2 * depth * above) + depth
        if above < depth:  # the Poisson tail is far lighter than that: solve j·log(j / centre) - j = depth
            for _ in range(4):
                reach = math.ceil((depth + reach) / math.log1p(reach / above) - above)
        return Window(max(0, centre - doubt - math.isqrt(2 * rising * centre) - 1), above + reach, centre)

    def _weight(self, index: fmpq | int) -> arb:
        j = index + self._shift
        size = max(whole_bits(j), whole_bits(self._mean))
        with extra_bits(size + magnitude(size + abs(magnitude(self._mean)))):
            exponent = j * arb(self._mean).log() - self._mean - arb(j + 1).lgamma()
        return exp(exponent)

    def _component(self, upper: bool | None, index: fmpq | int) -> arb:
        shape = self._a + index
        if upper is None:
            return arb(self._point.density(shape).value())
        return arb(self._point.tail(shape).probability(upper))

    def by_recurrence(self, upper: bool | None, window: Window) -> arb:
        """Walk in the direction in which the tails grow, so that every step adds."""
        terms = self._walk_down(window) if upper is False else self._walk_up(upper, window)
        if upper is False:
            terms.reverse()
        return sum(terms) + error(self._outside(terms, window, 1))

    def _walk_up(self, upper: bool | None, window: Window) -> list[arb]:
        alpha, beta = self._point.growth()
        mean, shape, count = arb(self._mean), arb(self._a + window.low), arb(self._shift + window.low)
        weight = self._weight(window.low)
        density = weight * self._component(None, window.low)
        term = weight * self._component(True, window.low) if upper else density
        terms = [term]
        for _ in paced(range(window.high - window.low)):
            count += 1
            ratio, step = mean / count, density / shape
            density = step * (alpha * shape + beta) * ratio
            term = (term + step) * ratio if upper else density
            terms.append(term)
            shape += 1
        return terms

    def _walk_down(self, window: Window) -> list[arb]:
        alpha, beta = self._point.growth()
        a, shift, per_mean = arb(self._a), arb(self._shift + 1), 1 / arb(self._mean)
        weight = self._weight(window.high)
        density = weight * self._component(None, window.high)
        terms = [weight * self._component(False, window.high)]
        for index in paced(range(window.high - 1, window.low - 1, -1)):
            shape, ratio = a + index, (shift + index) * per_mean
            step = density * ratio / (alpha * shape + beta)
            density = step * shape
            terms.append(terms[-1] * ratio + step)
        return terms

    def by_sampling(self, upper: bool | None, window: Window) -> arb:
        """Compare the sum over every index, and h times the sum over every h-th, with one integral.

        The term w is analytic in j, and |w(j + iy)| <= w(j)·exp(κy²), since |Γ(u) / Γ(u + iy)|² <=
        exp(y²·ψ′(u)) and ψ′(u) <= 1 / (u - 1). Integrate w·cot(π(j - j₀) / h) round the rectangle of
        half-height τ = π / (hκ) whose sides A and B lie midway between samples. Each sum then differs
        from I = ∫ w by at most ε·I + 2τ(w(A) + w(B)), with ε = 2·exp(κτ²) / (exp(2πτ / h) - 1).
        """

        def term(index: fmpq | int) -> arb:
            with precision(max(work.bits - window.bits_below_peak(index), 24)):
                return self._weight(index) * self._component(upper, index)

        def bend(index: fmpq | int) -> fmpq:
            return (ONE / index + ONE / (self._a + index - 1)) / 2

        # ε is about exp(-π² / (h²κ)). An odd h puts A and B midway between whole indices too.
        spacing = math.isqrt(int((9 / (bend(max(window.low, 2)) * math.ceil(nats()))).floor()))
        spacing = max(spacing - 1, 0) | 1
        count = -(-(window.high - window.low) // spacing)
        window = window._replace(high=window.low + count * spacing)
        left, right = window.low - spacing * HALF, window.high + spacing * HALF
        if left <= 1:
            return UNKNOWN
        indices = range(window.low, window.high + 1, spacing)
        # The dearest come first, so that a sum beyond the budget is refused early.
        samples = {index: term(index) for index in paced(sorted(indices, key=window.bits_below_peak))}
        terms = [samples[index] for index in indices]
        total = spacing * sum(terms)
        height = arb.pi() / (spacing * bend(left))
        decay = arb.pi() * height / spacing
        share = 2 * decay.exp() / (2 * decay).expm1()
        sides = 2 * height * (term(left) + term(right))
        integral = (total + sides) / (1 - share).max(arb(0))
        return total + error(2 * (share * integral + sides) + self._outside(terms, window, spacing))

    def _outside(self, terms: list[arb], window: Window, spacing: int) -> arb:
        """Bound the terms below the window and above it by geometric series through its last two samples."""
        offset = min(self._a, ONE)
        drift = (window.high + offset) / (window.high - spacing + offset)
        bound = geometric_rest(terms[-1], terms[-1] / terms[-2] * drift, spacing)
        if window.low:
            bound += geometric_rest(terms[0], terms[0] / terms[1], spacing) * (window.low + offset) / offset
        return bound


def geometric_rest(last: arb, ratio: arb, spacing: int = 1) -> arb:
    """Bound the terms after `last` of a sequence that falls by at least `ratio` in `spacing` steps."""
    return last * spacing / -ratio.upper().log() if ratio < 1 and ratio.upper() > 0 else UNKNOWN
