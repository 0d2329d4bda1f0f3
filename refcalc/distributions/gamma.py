"""The gamma law."""

from flint import fmpq

from refcalc.core.function import POSITIVE, Parameter
from refcalc.core.real import ONE, ZERO, Real, Scaled
from refcalc.distributions.law import Continuous, edge_density
from refcalc.kernels.gamma import GammaPoint
from refcalc.kernels.inverse import gamma_quantile
from refcalc.kernels.tail import Tail, Target


class Gamma(Continuous):
    name = "gamma"
    shapes = (Parameter("a", POSITIVE),)

    def __init__(self, a: fmpq) -> None:
        self.a = a

    def density(self, x: fmpq) -> Scaled:
        return edge_density(self.a, Scaled(ONE)) if x == ZERO else GammaPoint(x).density(self.a).times(1 / x)

    def tail(self, x: fmpq) -> Tail:
        return GammaPoint(x).tail(self.a)

    def quantile(self, target: Target) -> Real:
        return gamma_quantile(target, self.a)
