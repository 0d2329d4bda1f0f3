"""The noncentral t law at a point t > 0, given by its odds t² / ν.

With T = (Z + δ) / S, the upper tail is half the sum of two Poisson mixtures of beta tails, over the whole
and the half-whole indices, the second taken with the sign of δ (Lenth, Applied Statistics 38, 1989).
"""

from flint import arb, fmpq

from refcalc.core.effort import extra_bits, work
from refcalc.core.real import HALF, ONE, Real, Scaled
from refcalc.kernels import normal
from refcalc.kernels.beta import BetaPoint
from refcalc.kernels.mixture import Mixture
from refcalc.kernels.opposite_tail import opposite_tail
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
        return opposite_tail(self._odds, self._df, -self._nc, density=density)
