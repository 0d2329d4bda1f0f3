"""A number that belongs to an arithmetic, with the operators and functions of a period language."""

import operator
from abc import ABC, abstractmethod
from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias

from legacy.errors import DivisionByZero, IllegalArgument

Operand: TypeAlias = "Number | int | float | str | Decimal | Fraction"
Raw: TypeAlias = Any  # a float or an mpfr, as the arithmetic chooses

# Past the range of every arithmetic, so that a longer exponent changes nothing but the time taken.
_DECIMAL_EXPONENT_LIMIT = 400_000


class Arithmetic(ABC):
    """Calling an arithmetic rounds a value into it, once."""

    name: str
    bits: int
    add: Callable[[Raw, Raw], Raw]
    subtract: Callable[[Raw, Raw], Raw]
    multiply: Callable[[Raw, Raw], Raw]
    divide: Callable[[Raw, Raw], Raw]

    @abstractmethod
    def from_ratio(self, numerator: int, denominator: int) -> Raw: ...

    @abstractmethod
    def from_float(self, value: float) -> Raw: ...

    @abstractmethod
    def function(self, name: str, *arguments: Raw) -> Raw:
        """The correctly rounded value of the MPFR function of this name."""

    def __call__(self, value: Operand) -> "Number":
        if type(value) is Number:
            if value.arithmetic is self:
                return value
            if type(value.raw) is float:
                return Number(self.from_float(value.raw), self)
        elif type(value) is int and abs(value) <= 2**53:
            return _integer(self, value)
        elif type(value) is str:
            return _literal(self, value)
        return Number(self.from_ratio(*_ratio(value)), self)

    def __repr__(self) -> str:
        return f"<{self.name} arithmetic>"


class Number:
    """Integers mix in. Between two arithmetics, the one with more bits does the operation."""

    __slots__ = ("arithmetic", "raw")

    def __init__(self, raw: Raw, arithmetic: Arithmetic) -> None:
        self.raw = raw
        self.arithmetic = arithmetic

    def _meet(self, other: "Number | int") -> tuple[Arithmetic, Raw]:
        mine = self.arithmetic
        if type(other) is Number:
            return (mine if mine.bits >= other.arithmetic.bits else other.arithmetic), other.raw
        if isinstance(other, int):
            return mine, mine(other).raw
        raise TypeError(f"round {other!r} into an arithmetic before calculating with it")

    def __add__(self, other: "Number | int") -> "Number":
        real, raw = self._meet(other)
        return Number(real.add(self.raw, raw), real)

    def __sub__(self, other: "Number | int") -> "Number":
        real, raw = self._meet(other)
        return Number(real.subtract(self.raw, raw), real)

    def __mul__(self, other: "Number | int") -> "Number":
        real, raw = self._meet(other)
        return Number(real.multiply(self.raw, raw), real)

    def __truediv__(self, other: "Number | int") -> "Number":
        real, raw = self._meet(other)
        if not raw:
            raise DivisionByZero("division by zero")
        return Number(real.divide(self.raw, raw), real)

    __radd__ = __add__
    __rmul__ = __mul__

    def __rsub__(self, other: int) -> "Number":
        real, raw = self._meet(other)
        return Number(raw, real) - self

    def __rtruediv__(self, other: int) -> "Number":
        real, raw = self._meet(other)
        return Number(raw, real) / self

    def __pow__(self, exponent: "Number | int") -> "Number":
        if isinstance(exponent, int):
            return self._integer_power(exponent)
        real, raw = self._meet(exponent)
        if not self and raw < 0:
            raise DivisionByZero("division by zero: zero to a negative power")
        if self < 0 and exponent.as_integer_ratio()[1] != 1:
            raise IllegalArgument("illegal function call: a negative number to a fractional power")
        return Number(real.function("pow", self.raw, raw), real)

    def _integer_power(self, exponent: int) -> "Number":
        """Right-to-left binary powering, as Fortran compilers do it."""
        result, square, bits = self.arithmetic(1), self, abs(exponent)
        while bits:
            if bits & 1:
                result *= square
            bits >>= 1
            if bits:
                square *= square
        return 1 / result if exponent < 0 else result

    def __neg__(self) -> "Number":
        return 0 - self

    def __abs__(self) -> "Number":
        return -self if self < 0 else self

    def _compare(self, relation: Callable[[Any, Any], Any], other: Any) -> bool:
        if type(other) is Number:
            return bool(relation(self.raw, other.raw))
        if type(other) is int:
            return bool(relation(self.raw, other))
        return bool(relation(Fraction(*self.as_integer_ratio()), other))

    def __eq__(self, other: object) -> bool:
        return self._compare(operator.eq, other)

    def __lt__(self, other: "Number | float | Fraction") -> bool:
        return self._compare(operator.lt, other)

    def __le__(self, other: "Number | float | Fraction") -> bool:
        return self._compare(operator.le, other)

    def __gt__(self, other: "Number | float | Fraction") -> bool:
        return self._compare(operator.gt, other)

    def __ge__(self, other: "Number | float | Fraction") -> bool:
        return self._compare(operator.ge, other)

    def __hash__(self) -> int:
        return hash(self.raw)

    def __bool__(self) -> bool:
        return bool(self.raw)

    def as_integer_ratio(self) -> tuple[int, int]:
        numerator, denominator = self.raw.as_integer_ratio()
        return int(numerator), int(denominator)

    def __float__(self) -> float:
        # Not float(mpfr), which rounds in the direction of the caller's gmpy2 context.
        return self.raw if type(self.raw) is float else operator.truediv(*self.as_integer_ratio())

    def __format__(self, specification: str) -> str:
        if type(self.raw) is float:
            return format(self.raw, specification)
        digits, exponent, _ = self.raw.digits(10)
        sign, digits = ("-", digits[1:]) if digits.startswith("-") else ("", digits)
        return format(Decimal(f"{sign}0.{digits}e{exponent}"), specification or ".30g")

    def __str__(self) -> str:
        return format(self)

    def __repr__(self) -> str:
        return f"<{self.arithmetic.name} {self}>"


def sqrt(x: Number) -> Number:
    if x < 0:
        raise IllegalArgument("illegal function call: square root of a negative number")
    return _apply("sqrt", x)


def log(x: Number) -> Number:
    if x <= 0:
        raise IllegalArgument("illegal function call: logarithm of zero or a negative number")
    return _apply("log", x)


def asin(x: Number) -> Number:
    if abs(x) > 1:
        raise IllegalArgument("illegal function call: arcsine of a number outside [-1, 1]")
    return _apply("asin", x)


def exp(x: Number) -> Number:
    return _apply("exp", x)


def sin(x: Number) -> Number:
    return _apply("sin", x)


def cos(x: Number) -> Number:
    return _apply("cos", x)


def atan(x: Number) -> Number:
    return _apply("atan", x)


def whole(value: Operand, name: str, least: int) -> int:
    """An argument that the original declares as an integer."""
    numerator, denominator = _ratio(value)
    if denominator != 1 or not least <= numerator < 2**31:
        raise ValueError(f"{name} must be an integer from {least} to 2147483647, not {value}")
    return numerator


def _apply(name: str, x: Number) -> Number:
    return Number(x.arithmetic.function(name, x.raw), x.arithmetic)


@lru_cache(maxsize=16384)
def _integer(real: Arithmetic, value: int) -> Number:
    return Number(real.from_float(float(value)), real)


@lru_cache(maxsize=1024)
def _literal(real: Arithmetic, text: str) -> Number:
    return Number(real.from_ratio(*_ratio(text)), real)


def _ratio(value: Any) -> tuple[int, int]:
    """The exact value of any finite number, or of its text."""
    if hasattr(value, "__index__"):
        return operator.index(value), 1
    try:
        number = (Fraction if "/" in value else Decimal)(value) if isinstance(value, str) else value
        if isinstance(number, Decimal) and number and abs(number.adjusted()) > _DECIMAL_EXPONENT_LIMIT:
            exponent = _DECIMAL_EXPONENT_LIMIT if number.adjusted() > 0 else -_DECIMAL_EXPONENT_LIMIT
            number = Decimal((number.is_signed(), (1,), exponent))
        numerator, denominator = number.as_integer_ratio()
    except (AttributeError, InvalidOperation, OverflowError, ValueError, ZeroDivisionError):
        raise ValueError(f"{value!r} is not a finite number") from None
    return int(numerator), int(denominator)
