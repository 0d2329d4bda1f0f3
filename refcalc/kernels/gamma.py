"""The regularised incomplete gamma function, for any positive shape."""

import math

from flint import arb, fmpq, fmpz

from refcalc.core.effort import affordable, extra_bits, nats, precision, work
from refcalc.core.real import (
    MAX_EXPONENT_GUARD,
    ONE,
    Real,
    Scaled,
    estimate,
    expm1,
    magnitude,
    whole_bits,
)
from refcalc.kernels.series import ratio_series
from refcalc.kernels.tail import Tail
from refcalc.kernels.taylor import LARGE_SHAPE, Peak, integrate_outward


def as_ratio(x: Real) -> tuple[arb, arb]:
    """An exact point as a ratio of exact balls. Short operands keep long series cheap."""
    return (arb(x.p), arb(x.q)) if isinstance(x, fmpq) else (x, arb(1))


def parts_converge(depth: float) -> bool:
    """Whether integration by parts, whose smallest term is about e ** -depth, reaches the precision."""
    return depth > 1.1 * nats() + 10


def exponential_tail(x: Real) -> Tail:
    """The tail at x > 0 of the law with sf = e⁻ˣ, whose logarithm is as exact as x."""
    upper = Scaled(ONE, -x)
    return Tail(True, upper) if x > 1 else Tail(False, Scaled(-expm1(-x)), upper)


class GammaPoint:
    """A positive exact x (an fmpq, or an arb of radius zero), and the gamma laws seen from it."""

    def __init__(self, x: Real) -> None:
        self.x = x
        self._top, self._bottom = as_ratio(x)

    def growth(self) -> tuple[arb, arb]:
        """(α, β) with density(a + 1) / density(a) = (α·a + β) / a."""
        return arb(0), arb(self.x)

    def density(self, a: fmpq) -> Scaled:
        """The density of log X: xᵃ·e⁻ˣ / Γ(a)."""
        x = self.x
        if isinstance(x, fmpq) and a.q == 1 and affordable(estimate(a * (x.height_bits() + magnitude(a)))):
            return Scaled(x ** int(a.p) / fmpz.fac_ui(int(a.p) - 1), -x)
        return Scaled(ONE, self._log_density(a))

    def _log_density(self, a: fmpq) -> arb:
        # Guard bits for the integer parts of the three terms, which cancel near the mode.
        size = magnitude(self.x)
        shape_size = magnitude(a)
        guard = max(size, max(shape_size, 0) + magnitude(abs(size) + abs(shape_size)))
        with extra_bits(min(guard, MAX_EXPONENT_GUARD + max(shape_size, 0)) + 2):
            x, shape = arb(self.x), arb(a)
            return shape * x.log() - x - shape.lgamma()

    def tail(self, a: fmpq) -> Tail:
        if a == ONE and isinstance(self.x, fmpq):
            return exponential_tail(self.x)
        ratio = estimate(self.x / (a + 1))
        if 0.9 < ratio < 1.1 and estimate(a) > LARGE_SHAPE * nats():
            return self.by_taylor(a)
        x = estimate(self.x)
        if ratio >= 1 and (parts_converge(x) or (a.q == 1 and a < 2 * work.bits)):
            return self.by_parts(a)
        # The upper tail is at least about min(a, 1)·e⁻ˣ above the mean, and min(a, 1) below it.
        with extra_bits(max(0, -magnitude(a)) + (x / math.log(2) + 8 if ratio >= 1 else 2)):
            return self.by_series(a).from_smaller_side()

    def by_series(self, a: fmpq) -> Tail:
        """P(a, x) = density / a · Σ xᵏ / (a + 1)ₖ (DLMF 8.7.1)."""
        total = ratio_series(self._top * a.q, arb(0), self._bottom * (a.p + a.q), self._bottom * a.q)
        return Tail(False, Scaled(total / a, self._log_density(a)))

    def by_parts(self, a: fmpq) -> Tail:
        """Q(a, x) = density / x · Σ (a - 1)...(a - k) / xᵏ (DLMF 8.11.2), for x > a - 1."""
        total = ratio_series(self._bottom * (a.p - a.q), -self._bottom * a.q, self._top * a.q, arb(0))
        return Tail(True, Scaled(total / self.x, self._log_density(a)))

    def by_taylor(self, a: fmpq) -> Tail:
        """With t = x(1 ± h), the tail is density · ∫ (1 ± h)ᵃ⁻¹·exp(∓xh) dh, away from the mode."""
        with precision(3 * work.bits + whole_bits(a) + 64):
            scale, x = self._bottom * a.q, self._top * a.q
            gap = self._bottom * (a.p - a.q) - x
            upper = bool(gap < 0)
            sign = 1 if upper else -1
            p, q = (sign * gap, -x), (scale, sign * scale, arb(0))
        total = integrate_outward(Peak(p[0] / scale, arb(a - 1), arb(1)), p, q)
        return Tail(upper, Scaled(total, self._log_density(a)))
