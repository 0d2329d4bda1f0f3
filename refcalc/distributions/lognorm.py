"""The lognormal law: exp(s·Z)."""

from flint import arb, fmpq

from refcalc.core.effort import extra_bits
from refcalc.core.function import POSITIVE, Parameter
from refcalc.core.real import MAX_EXPONENT_GUARD, ONE, ZERO, Real, Scaled, exp, log, whole_bits
from refcalc.distributions.law import NOTHING, Continuous
from refcalc.kernels import normal
from refcalc.kernels.tail import Tail, Target


class Lognormal(Continuous):
    name = "lognorm"
    shapes = (Parameter("s", POSITIVE),)

    def __init__(self, s: fmpq) -> None:
        self.s = s

    def _score(self, x: fmpq) -> Real:
        with extra_bits(min(2 * whole_bits(log(x) / self.s), MAX_EXPONENT_GUARD)):
            return log(x) / self.s

    def density(self, x: fmpq) -> Scaled:
        return NOTHING if x == ZERO else normal.density(self._score(x)).times(1 / (self.s * x))

    def tail(self, x: fmpq) -> Tail:
        return normal.tail(self._score(x))

    def quantile(self, target: Target) -> Real:
        if target.is_median:
            return ONE
        with extra_bits(whole_bits(self.s * target.normal_score())):
            return exp(self.s * arb(normal.quantile(target)))
