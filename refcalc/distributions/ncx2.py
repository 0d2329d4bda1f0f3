"""The noncentral chi-square law: a Poisson mixture, of mean nc / 2, of chi-square laws."""

from flint import fmpq

from refcalc.core.function import NON_NEGATIVE, POSITIVE, Parameter
from refcalc.core.real import HALF, ZERO, Real, Scaled
from refcalc.distributions.law import Continuous, edge_density
from refcalc.kernels.gamma import GammaPoint
from refcalc.kernels.inverse import gamma_quantile
from refcalc.kernels.mixture import mixed
from refcalc.kernels.tail import Tail, Target


class NoncentralChiSquare(Continuous):
    name = "ncx2"
    shapes = (Parameter("df", POSITIVE), Parameter("nc", NON_NEGATIVE))

    def __init__(self, df: fmpq, nc: fmpq) -> None:
        self.a, self.mean = df * HALF, nc * HALF

    def density(self, x: fmpq) -> Scaled:
        if x == ZERO:
            return edge_density(self.a, Scaled(HALF, -self.mean))
        return mixed(GammaPoint(x * HALF), self.a, self.mean).density().times(1 / x)

    def tail(self, x: fmpq) -> Tail:
        return mixed(GammaPoint(x * HALF), self.a, self.mean).tail()

    def quantile(self, target: Target) -> Real:
        return 2 * gamma_quantile(target, self.a, self.mean)
