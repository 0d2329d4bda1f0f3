"""What a distribution supplies, and the conventions of scipy.stats that are the same for all of them."""

from abc import ABC, abstractmethod
from typing import ClassVar

from flint import arb, fmpq

from refcalc.core.effort import precision, work
from refcalc.core.exact import Power
from refcalc.core.function import Parameter
from refcalc.core.real import INFINITY, MINUS_INFINITY, ONE, ZERO, Real, Scaled, whole_bits
from refcalc.kernels.steps import step_quantile
from refcalc.kernels.tail import Tail, Target

NOTHING = Scaled(ZERO)
BELOW_SUPPORT, ABOVE_SUPPORT = Tail(False, NOTHING), Tail(True, NOTHING)


class Law(ABC):
    """A distribution in standard form. Its constructor takes the exact shape parameters."""

    name: ClassVar[str]
    shapes: ClassVar[tuple[Parameter, ...]] = ()

    @classmethod
    def of(cls, *shapes: fmpq) -> "Law":
        """The law with these shapes, or a simpler one that equals it."""
        return cls(*shapes)

    @abstractmethod
    def density_anywhere(self, x: fmpq | float) -> Scaled: ...

    @abstractmethod
    def tail_anywhere(self, x: fmpq | float) -> Tail: ...

    @abstractmethod
    def end(self, upper: bool) -> Real:
        """The quantile that leaves nothing on this side."""

    @abstractmethod
    def quantile(self, target: Target) -> Real: ...

    def quantile_anywhere(self, upper: bool, mass: fmpq | Power) -> Real:
        target = Target.of(upper, mass)
        at_end = isinstance(target.mass, fmpq) and target.mass == ZERO
        return self.end(target.upper) if at_end else self.quantile(target)


class Continuous(Law):
    low: ClassVar[fmpq | None] = ZERO  # the ends of the support; None if there is none
    high: ClassVar[fmpq | None] = None

    @abstractmethod
    def density(self, x: fmpq) -> Scaled:
        """Within the support, ends included."""

    @abstractmethod
    def tail(self, x: fmpq) -> Tail:
        """Strictly inside the support."""

    def density_anywhere(self, x: fmpq | float) -> Scaled:
        if isinstance(x, float) or (self.low is not None and x < self.low):
            return NOTHING
        return NOTHING if self.high is not None and x > self.high else self.density(x)

    def tail_anywhere(self, x: fmpq | float) -> Tail:
        if isinstance(x, float):
            return ABOVE_SUPPORT if x > 0 else BELOW_SUPPORT
        if self.low is not None and x <= self.low:
            return BELOW_SUPPORT
        return ABOVE_SUPPORT if self.high is not None and x >= self.high else self.tail(x)

    def end(self, upper: bool) -> Real:
        if upper:
            return INFINITY if self.high is None else self.high
        return MINUS_INFINITY if self.low is None else self.low


def edge_density(power: fmpq, constant: Scaled) -> Scaled:
    """The limit at 0 of a density that goes like x ** (power - 1), and is `constant` there if power is 1."""
    return Scaled(INFINITY) if power < ONE else constant if power == ONE else NOTHING


class Discrete(Law):
    @property
    def support(self) -> tuple[int, int | None]:
        """The first and last outcome as scipy.stats has them; None if there is no last."""
        return 0, None

    @abstractmethod
    def moments(self) -> tuple[fmpq, fmpq]:
        """The mean and the variance. With no variance, the methods below are never called."""

    @abstractmethod
    def mass(self, k: int) -> Scaled:
        """Within the support."""

    @abstractmethod
    def tail(self, k: int) -> Tail:
        """P(K <= k) or P(K > k), within the support and before its last outcome."""

    def _outcomes(self) -> tuple[int, int | None]:
        mean, variance = self.moments()
        return (int(mean.p),) * 2 if variance == ZERO else self.support

    def density_anywhere(self, x: fmpq | float) -> Scaled:
        first, last = self._outcomes()
        if isinstance(x, float) or x.q != 1 or x.p < first or (last is not None and x.p > last):
            return NOTHING
        return Scaled(ONE) if first == last else self.mass(int(x.p))

    def tail_anywhere(self, x: fmpq | float) -> Tail:
        first, last = self._outcomes()
        if isinstance(x, float):
            return ABOVE_SUPPORT if x > 0 else BELOW_SUPPORT
        k = int(x.floor())
        return (
            BELOW_SUPPORT if k < first else ABOVE_SUPPORT if last is not None and k >= last else self.tail(k)
        )

    def end(self, upper: bool) -> Real:
        first, last = self.support
        return fmpq(first - 1) if not upper else INFINITY if last is None else fmpq(last)

    def quantile(self, target: Target) -> Real:
        mean, variance = self.moments()
        with precision(work.bits + whole_bits(mean)):
            start = (mean + target.normal_score() * arb(variance).sqrt()).mid()
        return step_quantile(target, self.tail, self.mass, self._outcomes(), int(start.fmpq().floor()))
