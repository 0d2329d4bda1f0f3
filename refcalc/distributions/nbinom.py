"""The negative binomial law, of failures before the n-th success: P(K <= k) is I_p(n, k + 1)."""

from flint import fmpq

from refcalc.core.function import POSITIVE, Domain, Parameter
from refcalc.core.real import Scaled
from refcalc.distributions.law import Discrete
from refcalc.kernels.beta import BetaPoint
from refcalc.kernels.tail import Tail


class NegativeBinomial(Discrete):
    name = "nbinom"
    shapes = (Parameter("n", POSITIVE), Parameter("p", Domain("above 0 and at most 1", 0, 1, open_low=True)))

    def __init__(self, n: fmpq, p: fmpq) -> None:
        self.n, self.p = n, p

    def moments(self) -> tuple[fmpq, fmpq]:
        mean = self.n * (1 - self.p) / self.p
        return mean, mean / self.p

    def _point(self, k: int) -> BetaPoint:
        return BetaPoint(self.p / (1 - self.p), fmpq(k + 1))

    def mass(self, k: int) -> Scaled:
        return self._point(k).density(self.n).times(1 / ((self.n + k) * (1 - self.p)))

    def tail(self, k: int) -> Tail:
        return self._point(k).tail(self.n)
