"""The chi-square law: twice a gamma variable of shape df / 2."""

from flint import fmpq

from refcalc.core.function import POSITIVE, Parameter
from refcalc.core.real import HALF, Real, Scaled
from refcalc.distributions.gamma import Gamma
from refcalc.distributions.law import Continuous
from refcalc.kernels.tail import Tail, Target


class ChiSquare(Continuous):
    name = "chi2"
    shapes = (Parameter("df", POSITIVE),)

    def __init__(self, df: fmpq) -> None:
        self.half = Gamma(df * HALF)

    def density(self, x: fmpq) -> Scaled:
        return self.half.density(x * HALF).times(HALF)

    def tail(self, x: fmpq) -> Tail:
        return self.half.tail(x * HALF)

    def quantile(self, target: Target) -> Real:
        return 2 * self.half.quantile(target)
