"""The noncentral F law: a Poisson mixture, of mean nc / 2, over the numerator's degrees of freedom."""

from flint import fmpq

from refcalc.core.function import NON_NEGATIVE, POSITIVE, Parameter
from refcalc.core.real import HALF, ONE, ZERO, Real, Scaled
from refcalc.distributions.law import Continuous, edge_density
from refcalc.kernels.beta import BetaPoint
from refcalc.kernels.inverse import odds_quantile
from refcalc.kernels.mixture import mixed
from refcalc.kernels.tail import Tail, Target


class NoncentralF(Continuous):
    name = "ncf"
    shapes = (Parameter("dfn", POSITIVE), Parameter("dfd", POSITIVE), Parameter("nc", NON_NEGATIVE))

    def __init__(self, dfn: fmpq, dfd: fmpq, nc: fmpq) -> None:
        self.a, self.b, self.mean = dfn * HALF, dfd * HALF, nc * HALF

    def density(self, x: fmpq) -> Scaled:
        if x == ZERO:
            return edge_density(self.a, Scaled(ONE, -self.mean))
        return mixed(BetaPoint(x * self.a / self.b, self.b), self.a, self.mean).density().times(1 / x)

    def tail(self, x: fmpq) -> Tail:
        return mixed(BetaPoint(x * self.a / self.b, self.b), self.a, self.mean).tail()

    def quantile(self, target: Target) -> Real:
        return odds_quantile(target, self.a, self.b, self.mean) * (self.b / self.a)
