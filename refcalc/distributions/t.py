"""Student's law: T² / df is the odds of a beta variable of shapes 1 / 2 and df / 2."""

from flint import arb, fmpq

from refcalc.core.effort import extra_bits, work
from refcalc.core.function import POSITIVE, Parameter
from refcalc.core.real import HALF, ONE, ZERO, Real, Scaled, exact_power, sqrt, whole_bits
from refcalc.distributions.law import Continuous
from refcalc.kernels import beta_exact
from refcalc.kernels.beta import BetaPoint
from refcalc.kernels.inverse import odds_quantile
from refcalc.kernels.tail import Tail, Target


class StudentT(Continuous):
    name = "t"
    shapes = (Parameter("df", POSITIVE),)
    low = None

    def __init__(self, df: fmpq) -> None:
        self.df, self.b = df, df * HALF

    def density(self, x: fmpq) -> Scaled:
        # (df / spread) ** (df / 2) / (√spread · B(1/2, df/2))
        spread = self.df + x * x
        normaliser = beta_exact.beta(HALF, self.b) if work.retrying else None
        if normaliser is not None and (power := exact_power(self.df / spread, self.b)) is not None:
            return Scaled(power / (normaliser * sqrt(spread)))
        if x == ZERO:
            # At odds 1 the beta density is 2 ** -(a + b) / B(a, b).
            with extra_bits(whole_bits(self.b) + 2):
                halves = (HALF + self.b) * arb.const_log2()
                return Scaled(1 / sqrt(spread), BetaPoint(ONE, self.b).integral(HALF).log_density() + halves)
        return BetaPoint(x * x / self.df, self.b).density(HALF).times(1 / abs(x))

    def tail(self, x: fmpq) -> Tail:
        if x == ZERO:
            return Tail(True, Scaled(HALF))
        beyond = BetaPoint(x * x / self.df, self.b).tail(HALF).side(True)
        return Tail(x > ZERO, beyond.times(HALF))

    def quantile(self, target: Target) -> Real:
        if target.is_median:
            return ZERO
        size = sqrt(self.df * odds_quantile(target.folded(), HALF, self.b))
        return size if target.upper else -size
