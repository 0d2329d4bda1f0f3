"""The Weibull law: X ** c is exponential."""

from flint import arb, fmpq

from refcalc.core.effort import extra_bits
from refcalc.core.function import POSITIVE, Parameter
from refcalc.core.real import ONE, ZERO, Real, Scaled, exact_power, exp, log, log1p, magnitude, whole_bits
from refcalc.distributions.law import Continuous, edge_density
from refcalc.kernels.gamma import exponential_tail
from refcalc.kernels.tail import Tail, Target


class Weibull(Continuous):
    name = "weibull_min"
    shapes = (Parameter("c", POSITIVE),)

    def __init__(self, c: fmpq) -> None:
        self.c = c

    def _hazard(self, x: fmpq) -> Real:
        exact = exact_power(x, self.c)
        if exact is not None:
            return exact
        with extra_bits(whole_bits(self.c * log(x)) + 8):
            return exp(self.c * log(x))

    def density(self, x: fmpq) -> Scaled:
        if x == ZERO:
            return edge_density(self.c, Scaled(ONE))
        hazard = self._hazard(x)
        return Scaled(self.c * hazard / x, -hazard)

    def tail(self, x: fmpq) -> Tail:
        return exponential_tail(self._hazard(x))

    def quantile(self, target: Target) -> Real:
        with extra_bits(max(0, -magnitude(self.c)) + whole_bits(target.log()) + 4):
            hazard = -target.log() if target.upper else -log1p(-exp(target.log()))
            return exp(arb(hazard).log() / self.c)
