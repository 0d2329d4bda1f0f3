"""The noncentral chi-square law: a Poisson mixture, of mean nc / 2, of chi-square laws."""

from flint import fmpq

from refcalc.core.function import NON_NEGATIVE, POSITIVE, Parameter
from refcalc.core.real import HALF, ZERO, Real, Scaled
from refcalc.distributions.chi2 import ChiSquare
from refcalc.distributions.law import Continuous, edge_density
from refcalc.kernels.central import log_gamma_start
from refcalc.kernels.gamma import GammaPoint
from refcalc.kernels.mixture import Mixture
from refcalc.kernels.quantile import Slope, positive_quantile
from refcalc.kernels.tail import Tail, Target


class NoncentralChiSquare(Continuous):
    name = "ncx2"
    shapes = (Parameter("df", POSITIVE), Parameter("nc", NON_NEGATIVE))

    def __init__(self, df: fmpq, nc: fmpq) -> None:
        self.a, self.mean = df * HALF, nc * HALF

    @classmethod
    def of(cls, *shapes: fmpq) -> Continuous:
        df, nc = shapes
        return ChiSquare(df) if nc == ZERO else cls(df, nc)

    def _mixture(self, half: Real) -> Mixture:
        return Mixture(GammaPoint(half), self.a, self.mean)

    def density(self, x: fmpq) -> Scaled:
        if x == ZERO:
            return edge_density(self.a, Scaled(HALF, -self.mean))
        return Scaled(self._mixture(x * HALF).density() / x)

    def tail(self, x: fmpq) -> Tail:
        return self._mixture(x * HALF).tail()

    def quantile(self, target: Target) -> Real:
        return 2 * positive_quantile(
            target,
            lambda half: self._mixture(half).tail(),
            lambda half: Scaled(self._mixture(half).density()),
            log_gamma_start(target, self.a, self.mean),
            Slope.LIGHT,
        )
