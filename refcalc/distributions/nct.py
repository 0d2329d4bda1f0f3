"""The noncentral t law: (Z + nc) / √(χ² / df). A negative point is a positive one for -nc."""

from flint import fmpq

from refcalc.core.certify import refine
from refcalc.core.effort import extra_bits, work
from refcalc.core.function import FINITE, POSITIVE, Parameter
from refcalc.core.real import ZERO, Real, Scaled, whole_bits
from refcalc.distributions.law import Continuous
from refcalc.distributions.t import StudentT
from refcalc.kernels import normal
from refcalc.kernels.noncentral_t import NoncentralT, positive_t_quantile
from refcalc.kernels.tail import Tail, Target


class NoncentralStudentT(Continuous):
    name = "nct"
    shapes = (Parameter("df", POSITIVE), Parameter("nc", FINITE))
    low = None

    def __init__(self, df: fmpq, nc: fmpq) -> None:
        self.df, self.nc = df, nc

    @classmethod
    def of(cls, *shapes: fmpq) -> Continuous:
        df, nc = shapes
        return StudentT(df) if nc == ZERO else cls(df, nc)

    def _at(self, x: fmpq) -> NoncentralT:
        return NoncentralT(x * x / self.df, self.df, self.nc if x > ZERO else -self.nc)

    def density(self, x: fmpq) -> Scaled:
        if x == ZERO:
            factor, exponent = StudentT(self.df).density(x)
            with extra_bits(2 * whole_bits(self.nc)):
                return Scaled(factor, exponent - self.nc * self.nc / 2)
        return self._at(x).density().times(2 / abs(x))

    def tail(self, x: fmpq) -> Tail:
        if x == ZERO:
            return normal.tail(-self.nc)
        return self._at(x).tail() if x > ZERO else self._at(x).tail().mirrored()

    def quantile(self, target: Target) -> Real:
        def is_positive(excess_at_zero: Real) -> bool | None:
            return True if excess_at_zero < 0 else False if excess_at_zero > 0 else None

        if refine(lambda: target.excess(normal.tail(-self.nc)), is_positive, work.bits):
            return positive_t_quantile(target, self.df, self.nc)
        return -positive_t_quantile(target.mirrored(), self.df, -self.nc)
