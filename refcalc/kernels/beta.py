"""The regularised incomplete beta function, for any positive shapes."""

import math

from flint import arb, fmpq

from refcalc.core.effort import extra_bits, nats, precision, work
from refcalc.core.real import HALF, ONE, Real, Scaled, estimate, magnitude, whole_bits
from refcalc.kernels import beta_exact
from refcalc.kernels.gamma import as_ratio, parts_converge
from refcalc.kernels.series import ratio_series
from refcalc.kernels.tail import Tail
from refcalc.kernels.taylor import LARGE_SHAPE, Peak, integrate_outward


def log_beta(a: fmpq, b: fmpq) -> arb:
    """log B(a, b), to an absolute error of the working precision."""
    size = max(magnitude(a), magnitude(b), 0)
    with extra_bits(size + magnitude(abs(magnitude(a)) + abs(magnitude(b))) + 2):
        return arb(a).lgamma() + arb(b).lgamma() - arb(a + b).lgamma()


class BetaPoint:
    """A point x = u / (u + v) of (0, 1) with its complement y = v / (u + v), and the second shape b.

    u and v are positive exact balls, so x and y both keep their relative accuracy.
    """

    def __init__(self, u: arb, v: arb, b: fmpq, odds: fmpq | None = None) -> None:
        self._u, self._v, self.b, self._odds = u, v, b, odds

    @classmethod
    def at_odds(cls, odds: Real, b: fmpq) -> "BetaPoint":
        """The point with x / y = odds, an fmpq or an arb of radius zero."""
        return cls(*as_ratio(odds), b, odds if isinstance(odds, fmpq) else None)

    def growth(self) -> tuple[arb, arb]:
        """(α, β) with density(a + 1) / density(a) = (α·a + β) / a."""
        x = self._u / (self._u + self._v)
        return x, x * self.b

    def density(self, a: fmpq) -> Scaled:
        """The density of log(X / (1 - X)): xᵃ·yᵇ / B(a, b)."""
        if work.retrying and self._odds is not None:
            exact = beta_exact.density(self._odds, a, self.b)
            if exact is not None:
                return Scaled(exact)
        return Scaled(ONE, self._log_density(a))

    def _log_density(self, a: fmpq) -> arb:
        u, v, b = self._u, self._v, self.b
        with extra_bits(whole_bits(a + b) + magnitude(abs(magnitude(u / v)) + 2)):
            log_powers = a * (v / u).log1p() + b * (u / v).log1p()
            return -log_powers - log_beta(a, b)

    def tail(self, a: fmpq) -> Tail:
        u, v, b = self._u, self._v, self.b
        if a == b and u == v:
            return Tail(False, Scaled(HALF))
        if work.retrying and self._odds is not None:
            exact = beta_exact.lower_tail(self._odds, a, b)
            if exact is not None:
                return Tail(False, Scaled(exact))
        with extra_bits(whole_bits(a + b) // 2):
            above_mean = u * (b + 1) > v * (a + 1)
        return BetaPoint(v, u, a)._below_mean(b).mirrored() if above_mean else self._below_mean(a)

    def _below_mean(self, a: fmpq) -> Tail:
        u, v, b = self._u, self._v, self.b
        if estimate(min(a, b)) > LARGE_SHAPE * nats() and u * b > 0.9 * v * a:
            return self.by_taylor(a)
        depth = float((a + b) * (v / u).log1p())  # -log of xᵃ⁺ᵇ
        # The upper tail is at least about min(a, 1).
        with extra_bits(2 - min(magnitude(a), 0)):
            if parts_converge(depth) or (b.q == 1 and b < 2 * work.bits):
                return self.by_parts(a).from_smaller_side()
            if u < 1.5 * v:
                return self.by_series(a).from_smaller_side()
            # Close to 1 the series is slow. The lower tail is at least about min(b, 1)·xᵃ⁺ᵇ.
            with extra_bits(depth / math.log(2) + 8 - min(magnitude(b), 0)):
                return BetaPoint(v, u, a).by_series(b).mirrored().from_smaller_side()

    def _whole_shapes(self, a: fmpq) -> tuple[arb, arb, arb]:
        """a, b and 1, multiplied by a common denominator."""
        b = self.b
        return arb(a.p * b.q), arb(b.p * a.q), arb(a.q * b.q)

    def by_series(self, a: fmpq) -> Tail:
        """Iₓ(a, b) = density / a · Σ (a + b)ₖ / (a + 1)ₖ · xᵏ (DLMF 8.17.8)."""
        first, second, one = self._whole_shapes(a)
        u, whole = self._u, self._u + self._v
        total = ratio_series((first + second) * u, one * u, (first + one) * whole, one * whole)
        return Tail(False, Scaled(total / a, self._log_density(a)))

    def by_parts(self, a: fmpq) -> Tail:
        """Iₓ(a, b) = density / (a·y) · Σ (b - 1)...(b - k) / (a + 1)ₖ · (x / y)ᵏ, below the mean."""
        first, second, one = self._whole_shapes(a)
        u, v = self._u, self._v
        total = ratio_series((second - one) * u, -one * u, (first + one) * v, one * v)
        return Tail(False, Scaled(total * (u + v) / (v * a), self._log_density(a)))

    def by_taylor(self, a: fmpq) -> Tail:
        """With t = x(1 - h), Iₓ(a, b) = density / y · ∫ (1 - h)ᵃ⁻¹·(1 + h·x/y)ᵇ⁻¹ dh."""
        u, v, b = self._u, self._v, self.b
        with precision(3 * work.bits + whole_bits(a + b) + 64):
            first, second, one = self._whole_shapes(a)
            p = ((second - one) * u - (first - one) * v, (2 * one - first - second) * u)
            q = (one * v, one * (u - v), -one * u)
        odds = u / v
        peak = Peak(p[0] / q[0], (a - 1) + (b - 1) * odds * odds, odds.max(arb(1)))
        return Tail(False, Scaled(integrate_outward(peak, p, q) * (1 + odds), self._log_density(a)))
