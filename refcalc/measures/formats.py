"""The number formats in which subjects take arguments and return results.

Arrays of every format are float64. The binary formats fit exactly, and a ten-digit decimal is held as
the double that prints as it; `exact` gives the numbers that are meant.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, ClassVar, TypeAlias

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from refcalc.core.real import Real, is_infinite
from refcalc.core.rounding import round_binary, round_decimal

Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]


@dataclass(frozen=True)
class NumberFormat(ABC):
    """A floating-point format. Rounding is to nearest, ties to even, and overflows to infinity."""

    radix: ClassVar[int]
    name: str
    precision: int
    least_normal: float
    largest: float
    gradual: bool  # IEEE 754: it has subnormals and infinities. Otherwise small numbers become zero.

    @property
    def digits(self) -> float:
        """The decimal digits that it carries."""
        return self.precision * math.log10(self.radix)

    @property
    def tiny(self) -> float:
        """The least positive number."""
        return math.ldexp(self.least_normal, 1 - self.precision) if self.gradual else self.least_normal

    def round(self, values: Floats) -> Floats:
        """The nearest numbers of this format."""
        with np.errstate(all="ignore"):
            rounded = self._round_digits(np.asarray(values, dtype=np.float64))
            size = np.abs(rounded)
            return np.where(
                size < self.tiny, rounded * 0, np.where(size > self.largest, rounded * np.inf, rounded)
            )

    def round_real(self, x: Real) -> float | None:
        """The nearest number to a truth within the range of doubles; None while the ball is too wide."""
        rounded = float(x) if is_infinite(x) else self._round_real_digits(x)
        return None if rounded is None else float(self.round(np.array([rounded]))[0])

    def exact(self, values: Floats) -> NDArray[Any]:
        """The numbers that these doubles stand for."""
        return values

    def rational(self, value: float) -> Any:
        """The number that a finite double stands for, as an mpq."""
        return mpq(value)

    @abstractmethod
    def spacing(self, values: Floats) -> tuple[Floats, Mask]:
        """The gap from each number to the next larger in size, and whether the gap below it is narrower."""

    @abstractmethod
    def _round_digits(self, values: Floats) -> Floats: ...

    @abstractmethod
    def _round_real_digits(self, x: Real) -> float | None: ...


class Binary(NumberFormat):
    radix = 2

    def round(self, values: Floats) -> Floats:
        return np.asarray(values, dtype=np.float64) if self.precision == 53 else super().round(values)

    def spacing(self, values: Floats) -> tuple[Floats, Mask]:
        size = np.abs(values)
        mantissa, exponent = np.frexp(np.maximum(size, self.least_normal))
        gap = np.ldexp(1.0, exponent - self.precision)
        return np.where(size == 0, self.tiny, gap), (mantissa == 0.5) & (size > self.least_normal)

    def _round_digits(self, values: Floats) -> Floats:
        size = np.maximum(np.abs(values), self.least_normal) if self.gradual else values
        last_place = np.frexp(size)[1] - self.precision
        return np.ldexp(np.rint(np.ldexp(values, -last_place)), last_place)

    def _round_real_digits(self, x: Real) -> float | None:
        rounded = round_binary(x, self.precision, math.frexp(self.tiny)[1] - 1 if self.gradual else None)
        return None if rounded is None else math.ldexp(*rounded)


class Decimals(NumberFormat):
    radix = 10

    def exact(self, values: Floats) -> NDArray[Any]:
        return np.array([Decimal(repr(value)) for value in values.tolist()], dtype=object)

    def rational(self, value: float) -> Any:
        return mpq(Decimal(repr(float(value))))

    def spacing(self, values: Floats) -> tuple[Floats, Mask]:
        size = np.abs(values)
        parts = [self._text(value).split("e") for value in np.fmax(size, self.tiny).tolist()]
        gap = np.array([float(f"1e{int(decade) + 1 - self.precision}") for _, decade in parts])
        power = np.array([float(figures) == 1 for figures, _ in parts], dtype=bool)
        return np.where(size == 0, self.tiny, gap), power & (size > self.tiny)

    def _text(self, value: float) -> str:
        return f"{value:.{self.precision - 1}e}"

    def _round_digits(self, values: Floats) -> Floats:
        return np.array([float(self._text(value)) for value in values.tolist()], dtype=np.float64)

    def _round_real_digits(self, x: Real) -> float | None:
        rounded = round_decimal(x, self.precision)
        return None if rounded is None else float(f"{rounded.mantissa}e{rounded.exponent}")


BINARY64 = Binary("binary64", 53, 2.0**-1022, float(np.finfo(np.float64).max), gradual=True)
FORMATS: dict[str, NumberFormat] = {
    number_format.name: number_format
    for number_format in (
        BINARY64,
        Binary("binary32", 24, 2.0**-126, float(np.finfo(np.float32).max), gradual=True),
        Binary("dec-f", 24, 2.0**-128, (1 - 2.0**-24) * 2.0**127, gradual=False),
        Decimals("decimal10", 10, 1e-99, 9.999999999e99, gradual=False),
    )
}


def number_format(name: str) -> NumberFormat:
    """The format of this name."""
    if name not in FORMATS:
        raise ValueError(f"unknown number format {name!r}: choose from {', '.join(FORMATS)}")
    return FORMATS[name]


def to_float(number: Any) -> float:
    """The nearest double to a rational, or an infinity."""
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf
