"""The noncentral F law: a Poisson mixture, of mean nc / 2, over the numerator's degrees of freedom."""

from flint import fmpq

from refcalc.core.function import NON_NEGATIVE, POSITIVE, Parameter
from refcalc.core.real import HALF, ONE, ZERO, Real, Scaled
from refcalc.distributions.f import F
from refcalc.distributions.law import Continuous, edge_density
from refcalc.kernels.beta import BetaPoint
from refcalc.kernels.central import log_odds_start
from refcalc.kernels.mixture import Mixture
from refcalc.kernels.quantile import Slope, positive_quantile
from refcalc.kernels.tail import Tail, Target


class NoncentralF(Continuous):
    name = "ncf"
    shapes = (Parameter("dfn", POSITIVE), Parameter("dfd", POSITIVE), Parameter("nc", NON_NEGATIVE))

    def __init__(self, dfn: fmpq, dfd: fmpq, nc: fmpq) -> None:
        self.a, self.b, self.mean = dfn * HALF, dfd * HALF, nc * HALF

    @classmethod
    def of(cls, *shapes: fmpq) -> Continuous:
        dfn, dfd, nc = shapes
        return F(dfn, dfd) if nc == ZERO else cls(dfn, dfd, nc)

    def _mixture(self, odds: Real) -> Mixture:
        return Mixture(BetaPoint(odds, self.b), self.a, self.mean)

    def density(self, x: fmpq) -> Scaled:
        if x == ZERO:
            return edge_density(self.a, Scaled(ONE, -self.mean))
        return Scaled(self._mixture(x * self.a / self.b).density() / x)

    def tail(self, x: fmpq) -> Tail:
        return self._mixture(x * self.a / self.b).tail()

    def quantile(self, target: Target) -> Real:
        odds = positive_quantile(
            target,
            lambda odds: self._mixture(odds).tail(),
            lambda odds: Scaled(self._mixture(odds).density()),
            log_odds_start(target, self.a, self.b, self.mean),
            Slope.HEAVY,
        )
        return odds * (self.b / self.a)
