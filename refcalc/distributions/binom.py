"""The binomial law: P(K > k) is the beta probability I_p(k + 1, n - k)."""

from flint import fmpq, fmpz

from refcalc.core.function import COUNT, UNIT, Parameter
from refcalc.core.real import Scaled
from refcalc.distributions.law import Discrete
from refcalc.kernels.beta import BetaPoint
from refcalc.kernels.beta_exact import is_short, product_and_sum
from refcalc.kernels.tail import Tail


class Binomial(Discrete):
    name = "binom"
    shapes = (Parameter("n", COUNT), Parameter("p", UNIT))

    def __init__(self, n: fmpq, p: fmpq) -> None:
        self.n, self.p = int(n.p), p

    @property
    def support(self) -> tuple[int, int]:
        return 0, self.n

    def moments(self) -> tuple[fmpq, fmpq]:
        return self.n * self.p, self.n * self.p * (1 - self.p)

    def mass(self, k: int) -> Scaled:
        n, p = self.n, self.p
        if is_short(n * p.height_bits()):
            return Scaled(fmpz.bin_uiui(n, k) * p**k * (1 - p) ** (n - k))
        density = BetaPoint(p / (1 - p), fmpq(n - k + 1)).density(fmpq(k + 1))
        return density.times(1 / ((n + 1) * p * (1 - p)))

    def tail(self, k: int) -> Tail:
        n, odds = self.n, self.p / (1 - self.p)
        if is_short(n * self.p.height_bits()):
            return Tail(
                False, self.mass(0).times(product_and_sum(lambda j: odds * (n - j) / (j + 1), 0, k + 1)[1])
            )
        return BetaPoint(odds, fmpq(n - k)).tail(fmpq(k + 1)).mirrored()
