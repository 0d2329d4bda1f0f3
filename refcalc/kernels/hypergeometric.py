"""The hypergeometric law, as the law of a 2×2 table with fixed margins."""

import math
from typing import NamedTuple

from flint import arb, arb_series, ctx, fmpq, fmpz

from refcalc.core.effort import check_time, extra_bits, nats, paced, work
from refcalc.core.real import HALF, ONE, UNKNOWN, Scaled, error, magnitude
from refcalc.kernels.beta_exact import is_short, product_and_sum
from refcalc.kernels.tail import Tail
from refcalc.kernels.taylor import Peak

# Euler-Maclaurin is cheaper than adding terms once there are this many times nats() of them.
_LONG_SUM = 150


class Table(NamedTuple):
    """The cells of the table. One step outward adds one to a and d, and takes one from b and c."""

    a: int
    b: int
    c: int
    d: int

    def mirrored(self) -> "Table":
        """The same table, with outward turned round."""
        return Table(self.b, self.a, self.d, self.c)

    def stepped(self) -> "Table":
        return Table(self.a + 1, self.b - 1, self.c - 1, self.d + 1)

    def ratio(self, step: int) -> fmpq:
        """The mass one step further out, relative to the mass after this many steps."""
        return fmpq((self.b - step) * (self.c - step), (self.a + step + 1) * (self.d + step + 1))

    def mass(self) -> Scaled:
        exact = self._exact_mass()
        if exact is not None:
            return Scaled(exact)
        a, b, c, d = self
        total = sum(self)
        with extra_bits(magnitude(total) + magnitude(magnitude(total)) + 4):
            margins = sum(arb(margin + 1).lgamma() for margin in (a + b, c + d, a + c, b + d))
            return Scaled(ONE, margins - self._log_factorials(0) - arb(total + 1).lgamma())

    def _exact_mass(self) -> fmpq | None:
        a, b, c, d = self
        # By symmetry any row or column can be the sample. The smallest has the shortest binomials.
        k, rest, others, other_rest = min(
            [(a, b, c, d), (c, d, a, b), (a, c, b, d), (b, d, a, c)], key=lambda cells: cells[0] + cells[1]
        )
        size = (k + rest) * magnitude(sum(self))
        if not is_short(size):
            return None
        return fmpq(_choose(k + others, k) * _choose(rest + other_rest, rest), _choose(sum(self), k + rest))

    def tail(self) -> Tail:
        """The mass of this table and those inward of it, or of all further out. Neither may be empty."""
        if self.stepped().mirrored() in (self, Table(self.a, self.c, self.b, self.d), self[::-1]):
            return Tail(True, Scaled(HALF))  # the centre of a symmetric law
        upper = self.ratio(0) < ONE
        return Tail(upper, (self.stepped() if upper else self.mirrored())._outward())

    def _outward(self) -> Scaled:
        mass, count = self.mass(), min(self.b, self.c) + 1
        if isinstance(mass.exponent, fmpq):
            return mass.times(product_and_sum(self.ratio, 0, count)[1])
        if min(self) > _LONG_SUM * nats() and self._peak().span() > _LONG_SUM * nats():
            return mass.times(self.by_euler_maclaurin())
        with extra_bits(16):
            return mass.times(self.by_terms())

    def by_terms(self) -> arb:
        """The outward sum relative to its first term. The ratios fall, so the rest is geometric."""
        a, b, c, d = self
        tolerance = arb((1, 8 - work.bits))
        total, term, step = arb(0), arb(1), 0
        while True:
            for _ in range(32):
                total += term
                term = term * ((b - step) * (c - step))
                step += 1
                term /= (a + step) * (d + step)
            if step > min(b, c):
                return total
            slack = 1 - self.ratio(step)
            if slack > 0 and not term.mid() > total.mid() * tolerance * slack:
                return total + error(term / slack)
            if not step % 4096:
                check_time()

    def _peak(self) -> Peak:
        """log g(h) is a sum of four terms -log Γ(A ± h), whose k-th coefficients are ζ(k, A) / k."""
        with extra_bits(magnitude(sum(self))):
            a, b, c, d = (arb(cell + 1).digamma() for cell in self)
            slope = b + c - a - d
        curvature = sum(arb(2).zeta(arb(cell + 1)) for cell in self)
        return Peak(slope, curvature, arb(fmpq(1, min(self) + 1)))

    def by_euler_maclaurin(self) -> arb:
        """The outward sum relative to its first term, from every s-th term g(ns).

        Euler-Maclaurin (DLMF 2.10.1) ties both sums to one integral, which cancels. Let K bound |g′ / g|,
        with Ks <= 1. By Cauchy on the radius ks, sᵏ·|g⁽ᵏ⁾| <= k!·(e / k)ᵏ·g <= 3k·g at a real point. That
        bounds the corrections at the far end by s·g, and each remainder by 12k / (2π)ᵏ times ∫ g.
        """
        peak = self._peak()
        span = peak.span()
        steepness = abs(peak.slope) + 2 * span * peak.curvature / (1 - 2 * span * peak.reach).max(arb(0))
        if not 0 < steepness < 1:
            return UNKNOWN
        spacing = int((1 / steepness.upper()).lower().fmpq().floor())
        count = int((span / spacing).mid().fmpq().floor()) + 1
        order = 2 * math.ceil((work.bits + 16) / 5)
        if not (count + order) * spacing < 2 * span:
            return UNKNOWN
        height, rate = peak.beyond(arb(count * spacing))
        with extra_bits(magnitude(sum(self)) + 16):
            first = self._log_factorials(0)
            samples = sum((first - self._log_factorials(n * spacing)).exp() for n in paced(range(count)))
            total = spacing * samples - fmpq(spacing - 1, 2)
            series = self._taylor_series(spacing, order)
            for k in range(1, order, 2):
                total += arb.bernoulli(k + 1) / (k + 1) * series[k] * (spacing - arb(spacing) ** -k)
        integral = count * spacing * (peak.slope.max(arb(0)) * count * spacing).exp()
        remainders = 24 * order * integral / (2 * arb.pi()) ** order
        return total + error(remainders + height * (2 * spacing + 3 + 1 / rate))

    def _log_factorials(self, step: int) -> arb:
        a, b, c, d = self
        return sum(arb(cell + 1).lgamma() for cell in (a + step, b - step, c - step, d + step))

    def _taylor_series(self, spacing: int, length: int) -> list[arb]:
        """The first coefficients of g(spacing·x)."""
        callers_cap, ctx.cap = ctx.cap, length
        try:
            steps = (spacing, -spacing, -spacing, spacing)
            logarithm: arb_series = -sum(
                arb_series([cell + 1, step], prec=length).lgamma()
                for cell, step in zip(self, steps, strict=True)
            )
            series = arb_series([0, *logarithm.coeffs()[1:]], prec=logarithm.prec).exp()
        finally:
            ctx.cap = callers_cap
        return [series[k] if k < series.prec else UNKNOWN for k in range(length)]


def _choose(n: int, k: int) -> fmpz:
    return fmpz(n - k + 1).rising(k) // fmpz.fac_ui(k)
