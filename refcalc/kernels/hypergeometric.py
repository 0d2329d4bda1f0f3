"""The hypergeometric law, as the law of a 2×2 table with fixed margins."""

import math
from typing import NamedTuple

from flint import arb, arb_poly, arb_series, ctx, fmpq, fmpz

from refcalc.core.effort import check_time, extra_bits, nats, paced, work
from refcalc.core.real import HALF, ONE, UNKNOWN, Scaled, error, estimate, magnitude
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
            return Scaled(ONE, margins - sum(arb(cell + 1).lgamma() for cell in (*self, total)))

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
        """The outward sum relative to its first term, through a polynomial that is close to the terms."""
        peak = self._peak()
        span = peak.span().ceil()
        terms, truncation = peak.truncation(span)
        height, rate = peak.beyond(span)
        if not (2 * span * peak.reach < 1 and span > terms):
            return UNKNOWN
        with extra_bits(peak.lost_bits(span) + magnitude(sum(self))):
            # The product below cannot be interrupted: refuse it if its size says it will take too long.
            check_time(5e-9 * terms * work.bits * math.log2(terms))
            polynomial, distortion = self._polynomial(span, terms)
            total = _sum_polynomial(polynomial, span)
        total += error(span * truncation)
        return total * error(distortion).exp() + error(height * (1 + 1 / rate))

    def _polynomial(self, span: arb, terms: int) -> tuple[arb_poly, arb]:
        """exp of the first terms of log g(span·s), and a bound on the terms of the logarithm left out.

        The shortened logarithm keeps the bounds of the peak, which hold coefficient by coefficient.
        """
        cells = [arb(cell + 1) for cell in self]
        length = 3 + math.ceil(work.bits / -math.log2(estimate(span / min(cells))))
        # ζ(k, A) / k <= A ** (1 - k) for k >= 2.
        distortion = sum(cell * (span / cell) ** length / (1 - span / cell) for cell in cells)
        callers_cap, ctx.cap = ctx.cap, max(terms, length)
        try:
            slopes = (span, -span, -span, span)
            parts = [
                arb_series(pair, prec=length).lgamma() for pair in map(list, zip(cells, slopes, strict=True))
            ]
            logarithm = (-sum(parts)).coeffs()[1:length]
            series = arb_series([0, *logarithm], prec=terms).exp()
        finally:
            ctx.cap = callers_cap
        return arb_poly(series.coeffs()[:terms]), distortion if series.prec >= terms else UNKNOWN


def _choose(n: int, k: int) -> fmpz:
    return fmpz(n - k + 1).rising(k) // fmpz.fac_ui(k)


def _sum_polynomial(polynomial: arb_poly, span: arb) -> arb:
    """Sum P(j / span) over the whole j from 0 to span - 1, by Euler-Maclaurin (DLMF 2.10.1).

    After the term of order 2m the remainder is at most 4 / (2π)²ᵐ times the integral of the 2m-th
    derivative, so at most 4·span·Σ|coefficients|·(degree / (2π·span))²ᵐ.
    """
    zero, one = arb(0), arb(1)
    shrink = polynomial.length() / (2 * arb.pi() * span)
    orders = math.ceil(work.bits / -math.log2(estimate(shrink)) / 2)
    total = span * polynomial.integral()(one) + (polynomial(zero) - polynomial(one)) / 2
    derivative, scale = polynomial.derivative(), 1 / (2 * span)
    for m in paced(range(1, orders + 1)):
        total += arb.bernoulli(2 * m) * scale * (derivative(one) - derivative(zero))
        derivative = derivative.derivative().derivative()
        scale /= span * span * ((2 * m + 1) * (2 * m + 2))
    size = sum(abs(coefficient) for coefficient in polynomial.coeffs())
    return total + error(4 * span * size * shrink ** (2 * orders))
