"""The F law: dfn·F / dfd is the odds of a beta variable of shapes dfn / 2 and dfd / 2."""

from flint import fmpq

from refcalc.core.function import POSITIVE, Parameter
from refcalc.core.real import HALF, ONE, ZERO, Real, Scaled
from refcalc.distributions.law import Continuous, edge_density
from refcalc.kernels.beta import BetaPoint
from refcalc.kernels.inverse import odds_quantile
from refcalc.kernels.tail import Tail, Target


class F(Continuous):
    name = "f"
    shapes = (Parameter("dfn", POSITIVE), Parameter("dfd", POSITIVE))

    def __init__(self, dfn: fmpq, dfd: fmpq) -> None:
        self.a, self.b = dfn * HALF, dfd * HALF

    def point(self, x: fmpq) -> BetaPoint:
        return BetaPoint(x * self.a / self.b, self.b)

    def density(self, x: fmpq) -> Scaled:
        return edge_density(self.a, Scaled(ONE)) if x == ZERO else self.point(x).density(self.a).times(1 / x)

    def tail(self, x: fmpq) -> Tail:
        return self.point(x).tail(self.a)

    def quantile(self, target: Target) -> Real:
        return odds_quantile(target, self.a, self.b) * (self.b / self.a)
