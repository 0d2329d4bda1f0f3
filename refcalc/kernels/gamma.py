"""The regularised incomplete gamma function, for any positive shape."""

import math
from functools import lru_cache

from flint import arb, fmpq, fmpz

from refcalc.core.effort import affordable, extra_bits, nats, precision, work
from refcalc.core.real import MAX_EXPONENT_GUARD, ONE, Real, Scaled, estimate, expm1, magnitude, whole_bits
from refcalc.kernels.series import as_ratio, ratio_series
from refcalc.kernels.tail import Tail
from refcalc.kernels.taylor import LARGE_SHAPE, Peak, integrate_outward


def log_gamma(top: int, bottom: int) -> arb:
    """log Γ(top / bottom). A search or a mixture asks for the same few again and again."""
    return _log_gamma(top, bottom, work.bits + 31 & -32)


@lru_cache(maxsize=1024)
def _log_gamma(top: int, bottom: int, bits: int) -> arb:
    with precision(bits):
        return (arb(top) / bottom).lgamma()


def parts_converge(depth: float) -> bool:
    """Whether integration by parts, whose smallest term is about e ** -depth, reaches the precision."""
    return depth > 1.1 * nats() + 10


def exponential_tail(x: Real) -> Tail:
    """The tail at x > 0 of the law with sf = e⁻ˣ, whose logarithm is as exact as x."""
    upper = Scaled(ONE, -x)
    return Tail(True, upper) if x > 1 else Tail(False, Scaled(-expm1(-x)), upper)


class GammaPoint:
    """A positive exact x (an fmpq, or an arb of radius zero), and the gamma laws seen from it."""

    __slots__ = ("_bottom", "_top", "x")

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
        return Scaled(ONE, self._log_density(int(a.p), int(a.q)))

    def _log_density(self, shape: int, one: int) -> arb:
        # Guard bits for the integer parts of the three terms, which cancel near the mode.
        size, shape_size = magnitude(self.x), shape.bit_length() - one.bit_length()
        guard = max(shape_size, 0) + (abs(size) + abs(shape_size)).bit_length()
        with extra_bits(max(guard, min(size, MAX_EXPONENT_GUARD)) + 2):
            x = arb(self.x)
            return x.log() * shape / one - x - log_gamma(shape, one)

    def tail(self, a: fmpq) -> Tail:
        shape, one = int(a.p), int(a.q)
        if shape == one and isinstance(self.x, fmpq):
            return exponential_tail(self.x)
        x, mean = self._top * one, self._bottom * (shape + one)
        if shape > int(LARGE_SHAPE * nats()) * one and 9 * mean < 10 * x < 11 * mean:
            return self.by_taylor(a)
        depth = estimate(self.x) if x > mean else 0.0
        if depth and (parts_converge(depth) or (one == 1 and shape < 2 * work.bits)):
            return self.by_parts(a)
        if not depth and shape > one:
            return self.by_series(a)
        # The upper tail is at least about min(a, 1)·e⁻ˣ above the mean, and min(a, 1) below it.
        with extra_bits(max(0, one.bit_length() - shape.bit_length()) + depth / math.log(2) + 8):
            return self.by_series(a).from_smaller_side()

    def by_series(self, a: fmpq) -> Tail:
        """P(a, x) = density / a · Σ xᵏ / (a + 1)ₖ (DLMF 8.7.1)."""
        shape, one = int(a.p), int(a.q)
        total = ratio_series(self._top * one, 0, self._bottom * (shape + one), self._bottom * one)
        return Tail(False, Scaled(total / a, self._log_density(shape, one)))

    def by_parts(self, a: fmpq) -> Tail:
        """Q(a, x) = density / x · Σ (a - 1)...(a - k) / xᵏ (DLMF 8.11.2), for x > a - 1."""
        shape, one = int(a.p), int(a.q)
        total = ratio_series(self._bottom * (shape - one), -self._bottom * one, self._top * one, 0)
        return Tail(True, Scaled(total / self.x, self._log_density(shape, one)))

    def by_taylor(self, a: fmpq) -> Tail:
        """With t = x(1 ± h), the tail is density · ∫ (1 ± h)ᵃ⁻¹·exp(∓xh) dh, away from the mode."""
        shape, one = int(a.p), int(a.q)
        with precision(3 * work.bits + whole_bits(a) + 64):
            scale, x = arb(self._bottom * one), arb(self._top * one)
            gap = self._bottom * (shape - one) - x
            upper = bool(gap < 0)
            sign = 1 if upper else -1
            p, q = (sign * gap, -x), (scale, sign * scale, arb(0))
        total = integrate_outward(Peak(p[0] / scale, arb(a - 1), arb(1)), p, q)
        return Tail(upper, Scaled(total, self._log_density(shape, one)))
