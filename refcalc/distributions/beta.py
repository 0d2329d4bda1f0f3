"""The beta law."""

from flint import fmpq

from refcalc.core.function import POSITIVE, Parameter
from refcalc.core.real import ONE, ZERO, Real, Scaled, shifted
from refcalc.distributions.law import Continuous, edge_density
from refcalc.kernels.beta import BetaPoint
from refcalc.kernels.inverse import odds_quantile
from refcalc.kernels.tail import Tail, Target


class Beta(Continuous):
    name = "beta"
    shapes = (Parameter("a", POSITIVE), Parameter("b", POSITIVE))
    high = ONE

    def __init__(self, a: fmpq, b: fmpq) -> None:
        self.a, self.b = a, b

    def density(self, x: fmpq) -> Scaled:
        if x == ZERO:
            return edge_density(self.a, Scaled(self.b))
        if x == ONE:
            return edge_density(self.b, Scaled(self.a))
        return BetaPoint(x / (1 - x), self.b).density(self.a).times(1 / (x * (1 - x)))

    def tail(self, x: fmpq) -> Tail:
        return BetaPoint(x / (1 - x), self.b).tail(self.a)

    def quantile(self, target: Target) -> Real:
        odds = odds_quantile(target, self.a, self.b)
        return shifted(ONE, -1, 1 / (1 + odds)) if odds > 1 else 1 / (1 + 1 / odds)
