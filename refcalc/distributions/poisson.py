"""The Poisson law: P(K > k) is the gamma probability P(k + 1, mu)."""

from flint import fmpq

from refcalc.core.function import NON_NEGATIVE, Parameter
from refcalc.core.real import Scaled
from refcalc.distributions.law import Discrete
from refcalc.kernels.gamma import GammaPoint
from refcalc.kernels.tail import Tail


class Poisson(Discrete):
    name = "poisson"
    shapes = (Parameter("mu", NON_NEGATIVE),)

    def __init__(self, mu: fmpq) -> None:
        self.mu = mu

    def moments(self) -> tuple[fmpq, fmpq]:
        return self.mu, self.mu

    def mass(self, k: int) -> Scaled:
        return GammaPoint(self.mu).density(fmpq(k + 1)).times(1 / self.mu)

    def tail(self, k: int) -> Tail:
        return GammaPoint(self.mu).tail(fmpq(k + 1)).mirrored()
