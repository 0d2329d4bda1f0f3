"""The regularised incomplete beta function, for any positive shapes."""

import math

from flint import arb, fmpq

from refcalc.core.effort import extra_bits, nats, precision, work
from refcalc.core.real import HALF, ONE, Real, Scaled, log1p, magnitude
from refcalc.kernels import beta_exact
from refcalc.kernels.gamma import log_gamma, parts_converge
from refcalc.kernels.series import Operand, as_ratio, ratio_series
from refcalc.kernels.tail import Tail
from refcalc.kernels.taylor import LARGE_SHAPE, Peak, integrate_outward


class BetaPoint:
    """A point x of (0, 1), given by its odds x / (1 - x), and the beta laws of second shape b seen from it.

    The odds are an fmpq, or an arb of radius zero.
    """

    __slots__ = ("_odds", "_u", "_v", "b")

    def __init__(self, odds: Real, b: fmpq) -> None:
        self._odds, self.b = odds, b
        self._u, self._v = as_ratio(odds)

    def growth(self) -> tuple[arb, arb]:
        """(α, β) with density(a + 1) / density(a) = (α·a + β) / a."""
        x = arb(self._u) / (self._u + self._v)
        return x, x * self.b

    def integral(self, a: fmpq) -> "BetaIntegral":
        a_one, b_one = int(a.q), int(self.b.q)
        return BetaIntegral(self._u, self._v, int(a.p) * b_one, int(self.b.p) * a_one, a_one * b_one)

    def density(self, a: fmpq) -> Scaled:
        """The density of log(X / (1 - X)): xᵃ·(1 - x)ᵇ / B(a, b)."""
        if work.retrying and isinstance(self._odds, fmpq):
            exact = beta_exact.density(self._odds, a, self.b)
            if exact is not None:
                return Scaled(exact)
        return Scaled(ONE, self.integral(a).log_density())

    def tail(self, a: fmpq) -> Tail:
        if work.retrying and isinstance(self._odds, fmpq):
            exact = beta_exact.lower_tail(self._odds, a, self.b)
            if exact is not None:
                return Tail(False, Scaled(exact))
        return self.integral(a).tail()


class BetaIntegral:
    """Iₓ(a / one, b / one) at x = u / (u + v), with y = v / (u + v). All five are exact."""

    __slots__ = ("a", "b", "one", "u", "v")

    def __init__(self, u: Operand, v: Operand, a: int, b: int, one: int) -> None:
        self.u, self.v, self.a, self.b, self.one = u, v, a, b, one

    def mirrored(self) -> "BetaIntegral":
        return BetaIntegral(self.v, self.u, self.b, self.a, self.one)

    def log_density(self) -> arb:
        """log(xᵃ·yᵇ / B(a, b)), with guard bits for the integer parts of its terms."""
        u, v, a, b, one = self.u, self.v, self.a, self.b, self.one
        size = max(0, (a + b).bit_length() - one.bit_length())
        logs = abs(magnitude(u) - magnitude(v)) + size + one.bit_length()
        with extra_bits(size + logs.bit_length() + 2):
            odds = arb(u) / v
            log_powers = (log1p(1 / odds) * a + log1p(odds) * b) / one
            return log_gamma(a + b, one) - log_gamma(a, one) - log_gamma(b, one) - log_powers

    def tail(self) -> Tail:
        u, v, a, b, one = self.u, self.v, self.a, self.b, self.one
        if a == b and u == v:
            return Tail(False, Scaled(HALF))
        above_mean = u * (b + one) > v * (a + one)
        return self.mirrored()._below_mean().mirrored() if above_mean else self._below_mean()

    def _below_mean(self) -> Tail:
        u, v, a, b, one = self.u, self.v, self.a, self.b, self.one
        if min(a, b) > int(LARGE_SHAPE * nats()) * one and 10 * u * b > 9 * v * a:
            return self.by_taylor()
        depth = float((arb(v) / u).log1p() * (a + b) / one)  # -log of xᵃ⁺ᵇ
        if parts_converge(depth) or (b % one == 0 and b < 2 * work.bits * one):
            method, lost = self.by_parts, 0.0
        elif 2 * u < 3 * v:
            method, lost = self.by_series, 0.0
        else:
            # Close to 1 the series is slow. The lower tail is at least about min(b, 1)·xᵃ⁺ᵇ.
            method, lost = self.by_complement, depth / math.log(2) + max(0, one.bit_length() - b.bit_length())
        if 2 * a >= one and not lost:
            return method()
        # The upper tail is at least about min(a, 1).
        with extra_bits(lost + max(0, one.bit_length() - a.bit_length()) + 8):
            return method().from_smaller_side()

    def by_series(self) -> Tail:
        """Iₓ(a, b) = density / a · Σ (a + b)ₖ / (a + 1)ₖ · xᵏ (DLMF 8.17.8)."""
        u, whole, a, one = self.u, self.u + self.v, self.a, self.one
        total = ratio_series((a + self.b) * u, one * u, (a + one) * whole, one * whole)
        return Tail(False, Scaled(total * one / a, self.log_density()))

    def by_complement(self) -> Tail:
        return self.mirrored().by_series().mirrored()

    def by_parts(self) -> Tail:
        """Iₓ(a, b) = density / (a·y) · Σ (b - 1)...(b - k) / (a + 1)ₖ · (x / y)ᵏ, below the mean."""
        u, v, a, one = self.u, self.v, self.a, self.one
        total = ratio_series((self.b - one) * u, -one * u, (a + one) * v, one * v)
        return Tail(False, Scaled(total * ((u + v) * one) / (v * a), self.log_density()))

    def by_taylor(self) -> Tail:
        """With t = x(1 - h), Iₓ(a, b) = density / y · ∫ (1 - h)ᵃ⁻¹·(1 + h·x/y)ᵇ⁻¹ dh."""
        u, v, a, b, one = self.u, self.v, self.a, self.b, self.one
        with precision(3 * work.bits + (a + b).bit_length() + 64):
            p = (arb((b - one) * u - (a - one) * v), arb((2 * one - a - b) * u))
            q = (arb(one * v), arb(one * (u - v)), arb(-one * u))
        odds = arb(u) / v
        peak = Peak(p[0] / q[0], ((a - one) + (b - one) * odds * odds) / one, odds.max(arb(1)))
        return Tail(False, Scaled(integrate_outward(peak, p, q) * (1 + odds), self.log_density()))
