"""The noncentral t law at a point t > 0, given by its odds t² / ν.

With T = (Z + δ) / S, the upper tail is half the sum of two Poisson mixtures of beta tails, over the whole
and the half-whole indices, the second taken with the sign of δ (Lenth, Applied Statistics 38, 1989).
"""

from flint import arb, fmpq

from refcalc.core.effort import check_time, extra_bits, nats, work
from refcalc.core.real import HALF, ONE, Real, Scaled, error, exp, magnitude, whole_bits
from refcalc.kernels import normal
from refcalc.kernels.beta import BetaPoint
from refcalc.kernels.mixture import Mixture, geometric_rest
from refcalc.kernels.tail import Tail, smaller_tail


class NoncentralT:
    def __init__(self, odds: Real, df: fmpq, nc: fmpq) -> None:
        self._odds, self._df, self._nc = odds, df, nc
        point, mean = BetaPoint(odds, df / 2), nc * nc / 2
        self._whole, self._half = Mixture(point, HALF, mean), Mixture(point, ONE, mean, HALF)

    def tail(self) -> Tail:
        if self._nc < 0:
            return Tail(True, Scaled(self._opposite(density=False)))
        return smaller_tail(self._mass, self._whole.is_above_mean())

    def density(self) -> arb:
        """t times the density of T."""
        return self._opposite(density=True) if self._nc < 0 else self._whole.density() + self._half.density()

    def _mass(self, upper: bool) -> arb:
        mixed = (self._whole.mass(upper) + self._half.mass(upper)) / 2
        return mixed if upper else mixed + normal.upper_mass(self._nc).value()

    def _opposite(self, *, density: bool) -> arb:
        """For δ < 0 the two mixtures cancel, by about exp(4j), where j is their central index."""
        lost = 6 * (self._whole.centre(True) + 1)
        if lost > 3 * work.bits:
            return self.by_quadrature(density=density)
        with extra_bits(lost):
            return self.by_difference(density=density)

    def by_difference(self, *, density: bool) -> arb:
        if density:
            return self._whole.density() - self._half.density()
        return (self._whole.mass(True) - self._half.mass(True)) / 2

    def by_quadrature(self, *, density: bool) -> arb:
        """For δ < 0, the mean over S of K(|δ| + tS), where K is the normal tail, or tS times its density.

        In v = log S the integrand f = Sⁿ·exp(-νS²/2)·K is log-concave. With k² = cos 2θ it has
        |f(v + iθ)| <= k⁻ⁿ·f(v + log k), so the trapezoid rule of step h is off by at most the share
        2k⁻ⁿ / (exp(2πθ / h) - 1) of the integral (Trefethen and Weideman, SIAM Review 56, theorem 5.1).
        """
        df, shift, depth, bits = self._df, -self._nc, nats(), work.bits
        power = df + 1 if density else df
        kernel = normal.density if density else normal.upper_mass
        size = max(whole_bits(df), 2 * whole_bits(shift))
        with extra_bits(size + magnitude(size + abs(magnitude(self._odds)) + abs(magnitude(df))) + 16):
            t = (arb(self._odds) * df).sqrt()
            angle = (depth / arb(power)).sqrt().min(arb(0.7)).mid()
            growth = -power * (2 * angle).cos().log() / 2
            step = (2 * arb.pi() * angle / (depth + growth)).mid()
            share = 2 * growth.exp() / (2 * arb.pi() * angle / step).expm1()
            # The mode of the density's integrand: (ν + t²)s² + |δ|ts = ν + 1.
            pull = shift * t
            start = (2 * (df + 1) / (pull + (pull * pull + 4 * (df + t * t) * (df + 1)).sqrt())).log().mid()
            scale = df / 2 * arb(df / 2).log() - arb(df / 2).lgamma()
            at_zero = arb(kernel(shift).value())

            def node(index: int) -> tuple[arb, arb]:
                """Sⁿ with the constant of the law of S, and the factor that falls as S grows."""
                v = start + index * step
                s = v.exp()
                return exp(scale + power * v), exp(-df * s * s / 2) * kernel(shift + t * s).value()

            rising, falling = node(0)
            first = total = rising * falling
            for direction in (1, -1):
                last, index = first, 0
                while True:
                    index += direction
                    rising, falling = node(index)
                    term = rising * falling
                    total += term
                    rest = error(geometric_rest(term, term / last))
                    if direction < 0:
                        # For a small n the terms fall slowly, but the falling factor levels off.
                        level = falling.union(at_zero) * rising / (power * step).expm1()
                        rest = rest if rest.rad() < level.rad() else level
                    if rest.rad() < (total + rest).mid() * arb((1, -bits)) or term.rel_accuracy_bits() < 8:
                        break
                    last = term
                    check_time()
                total += rest
            integral = 2 * step * total * (t if density else 1)
            return integral + error(integral * share / (1 - share).max(arb(0)))
