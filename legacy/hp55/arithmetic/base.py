"""What the keys need from an arithmetic, and the formulas that all arithmetics share."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import NamedTuple

from legacy.hp55.decimals import EXACT, ONE, ZERO, context

Binary = Callable[[Decimal, Decimal], Decimal]
Pair = tuple[Decimal, Decimal]

TEMPERATURE = 6  # the digit key
FORTY = Decimal(40)
FAHRENHEIT_PER_CELSIUS = Decimal("1.8")


class Undefined(Exception):
    """The operands are outside the key's domain: the display flashes."""


class Operations(NamedTuple):
    add: Binary
    subtract: Binary
    multiply: Binary
    divide: Binary
    sqrt: Callable[[Decimal], Decimal]


class Arithmetic(ABC):
    """The value of each key.

    Results have `digits` digits but any exponent: the keys check the range, and the domain of all but
    the statistics. `unit` is "DEG", "RAD" or "GRD". `sums` are n, Σx, Σx², Σy, Σy², Σxy.
    """

    basic: Operations  # the keys + − × ÷ √x
    inner: Operations  # the same operations inside a composite key, such as s
    pi: Decimal
    factors: dict[int, Decimal]  # digit key -> its unit conversion

    def __init__(self, digits: int, max_exponent: int) -> None:
        self.digits = digits
        self.max_exponent = max_exponent
        self.word = context(digits)
        self.largest = EXACT.scaleb(10**digits - 1, max_exponent - digits + 1)
        self.too_large = EXACT.scaleb(ONE, max_exponent + 1)

    @abstractmethod
    def ln(self, x: Decimal) -> Decimal: ...

    @abstractmethod
    def log(self, x: Decimal) -> Decimal: ...

    @abstractmethod
    def exp(self, x: Decimal) -> Decimal: ...

    @abstractmethod
    def exp10(self, x: Decimal) -> Decimal: ...

    @abstractmethod
    def power(self, y: Decimal, x: Decimal) -> Decimal:
        """yˣ for y > 0."""

    @abstractmethod
    def factorial(self, x: Decimal) -> Decimal: ...

    @abstractmethod
    def circular(self, name: str, x: Decimal, unit: str) -> Decimal:
        """The function "sin", "cos" or "tan"."""

    @abstractmethod
    def inverse_circular(self, name: str, x: Decimal, unit: str) -> Decimal:
        """The inverse of "sin", "cos" or "tan"."""

    @abstractmethod
    def to_rectangular(self, r: Decimal, angle: Decimal, unit: str) -> Pair: ...

    @abstractmethod
    def to_polar(self, x: Decimal, y: Decimal, unit: str) -> tuple[Decimal, Decimal, bool]:
        """The radius, the angle, and whether a step on the way overflowed."""

    @abstractmethod
    def _hms(self, hours: Decimal) -> Decimal:
        """H.MS in the inner precision."""

    @abstractmethod
    def _hours(self, hms: Decimal) -> Decimal:
        """Decimal hours in the inner precision."""

    def to_hms(self, x: Decimal) -> Decimal:
        return self.word.plus(self._hms(x))

    def to_hours(self, x: Decimal) -> Decimal:
        return self.word.plus(self._hours(x))

    def add_hms(self, y: Decimal, x: Decimal) -> Decimal:
        return self.to_hms(self.inner.add(self._hours(y), self._hours(x)))

    def subtract_hms(self, y: Decimal, x: Decimal) -> Decimal:
        return self.add_hms(y, x.copy_negate())

    def percent(self, y: Decimal, x: Decimal) -> Decimal:
        return EXACT.scaleb(self.basic.multiply(y, x), -2)

    def to_metric(self, key: int, x: Decimal) -> Decimal:
        """The conversion on a digit key after g."""
        if key == TEMPERATURE:
            return self._temperature(self.inner.divide, x)
        return self.basic.multiply(x, self.factors[key])

    def from_metric(self, key: int, x: Decimal) -> Decimal:
        """The conversion on a digit key after f."""
        if key == TEMPERATURE:
            return self._temperature(self.inner.multiply, x)
        return self.basic.divide(x, self.factors[key])

    def _temperature(self, scale: Binary, x: Decimal) -> Decimal:
        """The two scales meet at −40."""
        return self.basic.subtract(scale(self.inner.add(x, FORTY), FAHRENHEIT_PER_CELSIUS), FORTY)

    def accumulate(self, sums: Sequence[Decimal], x: Decimal, y: Decimal, combine: Binary) -> list[Decimal]:
        """The sums after Σ+ or Σ−; `combine` is the inner + or −."""
        multiply = self.inner.multiply
        terms = (ONE, x, multiply(x, x), y, multiply(y, y), multiply(x, y))
        return list(map(self.word.plus, map(combine, sums, terms)))

    def means(self, sums: Sequence[Decimal]) -> Pair:
        n, sx, _, sy, _, _ = sums
        if n <= ZERO:
            raise Undefined
        return self.basic.divide(sx, n), self.basic.divide(sy, n)

    def deviations(self, sums: Sequence[Decimal]) -> Pair:
        n, sx, sxx, sy, syy, _ = sums
        if n <= ONE:
            raise Undefined
        _, subtract, _, divide, sqrt = self.inner

        def deviation(total: Decimal, squares: Decimal) -> Decimal:
            variance = divide(self._centred(total, total, squares, n), subtract(ONE, n))
            return self.word.plus(sqrt(variance.copy_abs()))

        return deviation(sx, sxx), deviation(sy, syy)

    def regression(self, sums: Sequence[Decimal]) -> Pair:
        """The intercept and the slope."""
        a, b, d = self._line(sums)
        return self.basic.divide(a, d), self.basic.divide(b, d)

    def estimate(self, sums: Sequence[Decimal], x: Decimal) -> Decimal:
        a, b, d = self._line(sums)
        return self.basic.divide(self.inner.add(a, self.inner.multiply(b, x)), d)

    def _centred(self, first: Decimal, second: Decimal, products: Decimal, n: Decimal) -> Decimal:
        """Minus the sum of products about the means, by the one-pass formula."""
        _, subtract, multiply, divide, _ = self.inner
        return subtract(divide(multiply(first, second), n), products)

    def _line(self, sums: Sequence[Decimal]) -> tuple[Decimal, Decimal, Decimal]:
        """A, B and D of the fitted line (A + Bx)/D."""
        n, sx, sxx, sy, _, sxy = sums
        if n <= ZERO or not (d := self._centred(sx, sx, sxx, n)):
            raise Undefined
        _, subtract, multiply, divide, _ = self.inner
        a = divide(subtract(multiply(sxy, sx), multiply(sy, sxx)), n)
        return a, self._centred(sx, sy, sxy, n), d
