"""Probabilities carried by their smaller side, so that both tails keep their relative accuracy."""

from collections.abc import Callable
from typing import NamedTuple

from flint import arb, fmpq

from refcalc.core.exact import Power
from refcalc.core.real import HALF, ONE, Real, Scaled, log, log1p, shifted


class Tail(NamedTuple):
    """The mass on one side of a point. It is small, or accurate enough for its complement too."""

    upper: bool
    mass: Scaled
    rest: Scaled | None = None  # the other side, where its logarithm has a closed form

    def probability(self, upper: bool) -> Real:
        return self.mass.value() if upper == self.upper else shifted(ONE, -1, self.mass.value())

    def side(self, upper: bool) -> Scaled:
        return self.mass if upper == self.upper else Scaled(self.probability(upper))

    def log(self, upper: bool) -> Real:
        if upper == self.upper:
            return self.mass.log()
        if self.rest is not None:
            return self.rest.log()
        mass = self.mass.value()
        return log(1 - mass) if isinstance(mass, fmpq) else log1p(-mass)

    def mirrored(self) -> "Tail":
        return Tail(not self.upper, self.mass, self.rest)

    def from_smaller_side(self) -> "Tail":
        """Take the complement of a mass near 1 now, while the guard bits for it are in force."""
        mass = self.mass.value()
        return Tail(not self.upper, Scaled(1 - mass)) if mass > 0.5 else self


def smaller_tail(mass: Callable[[bool], arb], upper: bool) -> Tail:
    """Compute the side guessed to be smaller, and the other one if the guess was far out."""
    first = mass(upper)
    return Tail(not upper, Scaled(mass(not upper))) if first > 0.9 else Tail(upper, Scaled(first))


class Target(NamedTuple):
    """The exact mass, above 0 and at most one half, that a quantile leaves on one side."""

    upper: bool
    mass: fmpq | Power

    @staticmethod
    def of(upper: bool, mass: fmpq | Power) -> "Target":
        if isinstance(mass, Power) or mass <= HALF:
            return Target(upper, mass)
        return Target(not upper, ONE - mass)

    @property
    def is_median(self) -> bool:
        return isinstance(self.mass, fmpq) and self.mass == HALF

    def log(self) -> arb:
        if isinstance(self.mass, Power):
            return arb(self.mass.mantissa).log() + self.mass.exponent * arb(self.mass.base).log()
        return arb(self.mass).log()

    def mirrored(self) -> "Target":
        return Target(not self.upper, self.mass)

    def folded(self) -> "Target":
        """The target for |X| when X is symmetric about zero. Not for the median."""
        if isinstance(self.mass, Power):
            return Target(True, self.mass._replace(mantissa=2 * self.mass.mantissa))
        return Target.of(True, 2 * self.mass)

    def excess(self, tail: Tail) -> Real:
        """Increases with the point, and is zero at the quantile: the log of a ratio of masses."""
        mass = tail.probability(self.upper) if isinstance(tail.mass.exponent, fmpq) else None
        if isinstance(mass, fmpq) and isinstance(self.mass, fmpq):
            difference = log(mass / self.mass)
        else:
            difference = tail.log(self.upper) - self.log()
        return -difference if self.upper else difference

    def normal_score(self) -> arb:
        """Roughly the standard normal quantile (Abramowitz and Stegun 26.2.22), to start a search."""
        root = (-2 * self.log()).sqrt()
        score = root - (2.30753 + 0.27061 * root) / (1 + root * (0.99229 + 0.04481 * root))
        return score if self.upper else -score
