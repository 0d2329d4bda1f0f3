"""The values that one argument takes. A long axis is computed on demand, never stored."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import gmpy2
import numpy as np

from refcalc.measures.formats import Floats
from reports.points import scales
from reports.points.scales import Indices

_EXACTLY_SPACED = 5000  # up to here the values are correctly rounded, so that 0.3 and 1e-3 are hit


class Axis(ABC):
    size: int

    @abstractmethod
    def at(self, indices: Indices) -> Floats:
        """The values with these indices."""

    def draw(self, shares: Floats) -> Floats:
        """Random values, from numbers uniform on [0, 1)."""
        return self.at((shares * self.size).astype(np.int64))

    def previous(self, indices: Indices) -> Indices:
        """The index of each value's neighbour on one side; -1 at the end."""
        return indices - 1

    def outline(self, count: int) -> Floats:
        """Up to `count` values spread over the axis, with both its bounds."""
        return self.at(np.linspace(0, self.size - 1, min(count, self.size)).astype(np.int64))

    @property
    def continuous(self) -> bool:
        """Whether it stands for every number between its bounds, whatever values it happens to have."""
        return False

    def values(self) -> Floats:
        return self.at(np.arange(self.size))


class Listed(Axis):
    def __init__(self, values: Floats) -> None:
        self._values = values
        self.size = len(values)

    def at(self, indices: Indices) -> Floats:
        return self._values[indices]

    @cached_property
    def _previous(self) -> Indices:
        order = np.argsort(self._values, kind="stable")
        previous = np.full(self.size, -1)
        previous[order[1:]] = order[:-1]
        return previous

    def previous(self, indices: Indices) -> Indices:
        return self._previous[indices]

    def outline(self, count: int) -> Floats:
        return outline(self._values, count)


@dataclass(frozen=True)
class Integers(Axis):
    first: int
    step: int
    size: int

    def at(self, indices: Indices) -> Floats:
        return float(self.first) + float(self.step) * indices


@dataclass(frozen=True)
class Spaced(Axis):
    """Values from `low` to `high`: evenly spaced on a scale, or one at random from each of `size` strata."""

    scale: str  # "linear", "geometric" or "by_count"
    low: Fraction
    high: Fraction
    size: int
    stream: int | None = None
    whole: bool = False

    @property
    def continuous(self) -> bool:
        return not self.whole

    def rounded(self) -> "Spaced":
        return replace(self, whole=True)

    def at(self, indices: Indices) -> Floats:
        if self.stream is not None:
            return self.draw((indices + scales.random_at(self.stream, indices)) / self.size)
        if self.size <= _EXACTLY_SPACED:
            return self._correctly_rounded[indices]
        return self.draw(indices / (self.size - 1))

    def draw(self, shares: Floats) -> Floats:
        return self._finish(getattr(scales, self.scale)(float(self.low), float(self.high), shares))

    def outline(self, count: int) -> Floats:
        return self._finish(np.append(super().outline(count), [float(self.low), float(self.high)]))

    @cached_property
    def _correctly_rounded(self) -> Floats:
        low, high = gmpy2.mpq(self.low), gmpy2.mpq(self.high)
        shares = [gmpy2.mpq(index, max(self.size - 1, 1)) for index in range(self.size)]
        with gmpy2.context(precision=128):
            if self.scale == "linear":
                values = [float(low + (high - low) * share) for share in shares]
            else:
                ratio = gmpy2.mpfr(high / low)
                values = [float(low * ratio ** gmpy2.mpfr(share)) for share in shares]
        return self._finish(np.array(values))

    def _finish(self, values: Floats) -> Floats:
        return np.rint(values) + 0.0 if self.whole else values


@dataclass(frozen=True)
class Tails:
    """Not values yet: the probabilities at whose quantiles they lie, for each choice of the parameters."""

    probabilities: Axis
    sides: tuple[str, ...]  # "lower", "upper"
    fixed: tuple[float, ...] = ()  # values to take as well, whatever the parameters

    @property
    def size(self) -> int:
        return self.probabilities.size * len(self.sides) + len(self.fixed)


def outline(values: Floats, count: int) -> Floats:
    """Up to `count` of the distinct finite values, evenly by rank, with the least and the greatest."""
    distinct = np.unique(values[np.isfinite(values)])
    return distinct[np.linspace(0, len(distinct) - 1, min(count, len(distinct))).astype(np.int64)]
