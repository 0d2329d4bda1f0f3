"""The normal law."""

from flint import fmpq

from refcalc.core.real import Real, Scaled
from refcalc.distributions.law import Continuous
from refcalc.kernels import normal
from refcalc.kernels.tail import Tail, Target


class Normal(Continuous):
    name = "norm"
    low = None

    def density(self, x: fmpq) -> Scaled:
        return normal.density(x)

    def tail(self, x: fmpq) -> Tail:
        return normal.tail(x)

    def quantile(self, target: Target) -> Real:
        return normal.quantile(target)
