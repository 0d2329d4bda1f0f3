"""The noncentral t law on the side away from its noncentrality, by the trapezoid rule.

At t > 0 with noncentrality -c < 0, the tail is the mean over S = √(χ² / ν) of Q(c + tS), and t times the
density is the mean of tS·φ(c + tS). In v = log S either integrand is a constant times f = Sⁿ·G(S), where
G(S) = exp(-νS²/2)·K(c + tS), K is Q or φ, and n is ν or ν + 1.

f is log-concave in v. With k² = cos 2θ it has |f(v + iθ)| <= k⁻ⁿ·f(v + log k), so the rule of step h is
off by at most the share 2k⁻ⁿ / (exp(2πθ / h) - 1) of the integral (the strip bound for the trapezoid rule).
"""

from flint import arb, arb_poly, fmpq

from refcalc.core.effort import check_time, extra_bits, nats, work
from refcalc.core.real import Real, error, exp, magnitude, whole_bits
from refcalc.kernels import normal
from refcalc.kernels.mixture import geometric_rest

# The power series of G takes over at 2 ** -_SERIES_BITS of the radius within which G hardly varies.
_SERIES_BITS = 6


def opposite_tail(odds: Real, df: fmpq, shift: fmpq, *, density: bool) -> arb:
    """The tail beyond t = √(df·odds), or t times the density there, at noncentrality -shift."""
    depth, goal = nats(), work.bits
    size = max(whole_bits(df), 2 * whole_bits(shift))
    with extra_bits(size + magnitude(size + abs(magnitude(odds)) + abs(magnitude(df))) + 16):
        t = (arb(odds) * df).sqrt()
        integrand = _Integrand(t, df, shift, density)
        angle = (depth / arb(integrand.power)).sqrt().min(arb(0.7)).mid()
        growth = -integrand.power * (2 * angle).cos().log() / 2
        step = (2 * arb.pi() * angle / (depth + growth)).mid()
        share = 2 * growth.exp() / (2 * arb.pi() * angle / step).expm1()
        integral = 2 * step * integrand.sum_nodes(step, goal) * (t if density else 1)
        return integral + error(integral * share / (1 - share).max(arb(0)))


class _Integrand:
    def __init__(self, t: arb, df: fmpq, shift: fmpq, density: bool) -> None:
        self._t, self._df, self._shift, self._density = t, df, shift, density
        self.power = df + 1 if density else df
        self._log_constant = df / 2 * arb(df / 2).log() - arb(df / 2).lgamma()
        self._radius = (1 / ((shift + 1) * t + arb(df).sqrt())).mid()

    def _kernel(self, z: Real) -> arb:
        return arb((normal.density if self._density else normal.upper_mass)(z).value())

    def _node(self, v: arb) -> arb:
        s = v.exp()
        exponent = self._log_constant + self.power * v - self._df * s * s / 2
        return exp(exponent) * self._kernel(self._shift + self._t * s)

    def sum_nodes(self, step: arb, goal: int) -> arb:
        """The sum over all the nodes, outward from the mode of the density's integrand."""
        t, df, pull = self._t, self._df, self._shift * self._t
        mode = (2 * (df + 1) / (pull + (pull * pull + 4 * (df + t * t) * (df + 1)).sqrt())).log().mid()
        series_below = (self._radius * arb((1, -_SERIES_BITS))).log()
        first = total = self._node(mode)
        for direction in (1, -1):
            last, index = first, 0
            while True:
                check_time()
                index += direction
                v = mode + index * step
                term = self._node(v)
                total += term
                if direction < 0 and v < series_below:
                    return total + self._nodes_below(v, step, goal)
                rest = geometric_rest(term, term / last)
                if rest < total * arb((1, -goal)) or term.rel_accuracy_bits() < 8:
                    total += error(rest)
                    break
                last = term
        return total

    def _nodes_below(self, v: arb, step: arb, goal: int) -> arb:
        """All the nodes below v. For a small n they fall slowly, but each power of S sums geometrically.

        For |S| <= R and W = tR, |G| <= exp(νR²/2 + W²)·K(c - W), which bounds the series' remainder.
        """
        s, count = v.exp(), goal // _SERIES_BITS + 2
        w = self._t * s
        kernel = _gaussian_series(self._shift * w, w * w, count) * normal.density(self._shift).value()
        if not self._density:
            kernel = self._kernel(self._shift) - w * kernel.integral()
        series = (kernel * _gaussian_series(arb(0), self._df * s * s, count)).coeffs()[:count]
        total = sum(term / ((self.power + k) * step).expm1() for k, term in enumerate(series))
        radius, reach = self._radius, self._t * self._radius
        size = (self._df * radius * radius / 2 + reach * reach).exp() * self._kernel(self._shift - reach)
        remainder = size * (s / radius) ** count / (1 - s / radius) / ((self.power + count) * step).expm1()
        return exp(self._log_constant + self.power * v) * (total + error(remainder))


def _gaussian_series(linear: arb, quadratic: arb, count: int) -> arb_poly:
    """The first terms of exp(-linear·x - quadratic·x² / 2)."""
    terms = [arb(1), -linear]
    for k in range(2, count):
        terms.append(-(linear * terms[-1] + quadratic * terms[-2]) / k)
    return arb_poly(terms)
