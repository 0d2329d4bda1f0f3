"""The HP-55's own arithmetic: ten digits, every step inside a function rounded to ten digits too."""

import math
from collections.abc import Callable
from decimal import ROUND_DOWN, Decimal

from legacy.hp55.arithmetic import digitwise
from legacy.hp55.arithmetic.base import Arithmetic, Operations, Pair
from legacy.hp55.decimals import EXACT, ONE, ZERO, context, split

LARGEST = Decimal("9.999999999E99")
LN_10 = Decimal("2.302585093")
HALF_PI = Decimal("1.570796327")
PI = Decimal("3.141592654")
SMALL_ANGLE = Decimal("1E-4")
RIGHT_ANGLES = {"DEG": Decimal(90), "GRD": Decimal(100)}
FACTORS = {
    2: Decimal("0.01745329252"),
    3: Decimal("1055.055853"),
    4: Decimal("0.45359237"),
    5: Decimal("4.448221615"),
    7: Decimal("25.4"),
    8: Decimal("0.3048"),
    9: Decimal("3.785411784"),
}

_TEN_DIGITS = context(10)
_rounded_sum = _TEN_DIGITS.add
_rounded_quotient = _TEN_DIGITS.divide
multiply = _TEN_DIGITS.multiply
sqrt = _TEN_DIGITS.sqrt  # always rounds ties to even, but the root of ten digits is never a tie
scaled = _TEN_DIGITS.scaleb


def add(a: Decimal, b: Decimal) -> Decimal:
    """The smaller operand keeps three guard digits and no sticky digit.

    The cut can only change the rounding when magnitudes are subtracted.
    """
    if a.is_signed() is not b.is_signed() and a and b:
        gap = a.adjusted() - b.adjusted()
        if gap > 3:
            b = _cut(b, a.adjusted() - 12)
        elif gap < -3:
            a = _cut(a, b.adjusted() - 12)
    return _rounded_sum(a, b)


def _cut(x: Decimal, exponent: int) -> Decimal:
    return x.quantize(scaled(ONE, exponent), ROUND_DOWN, EXACT)


def subtract(a: Decimal, b: Decimal) -> Decimal:
    return add(a, b.copy_negate())


def divide(a: Decimal, b: Decimal) -> Decimal:
    """Inside a function, dividing by zero is neither an error nor an overflow."""
    return _rounded_quotient(a, b) if b else LARGEST.copy_sign(a)


def _fixed_point(x: Decimal) -> int:
    return abs(int(scaled(x, 12)))


def _secant(tangent: Decimal) -> Decimal:
    return sqrt(add(ONE, multiply(tangent, tangent)))


def _to_radians(x: Decimal, unit: str) -> Decimal:
    if unit == "RAD":
        return x
    angle = multiply(divide(x, RIGHT_ANGLES[unit]), HALF_PI)
    return angle if angle.adjusted() >= -99 else ZERO


def _from_radians(angle: Decimal, unit: str) -> Decimal:
    return angle if unit == "RAD" else divide(multiply(angle, RIGHT_ANGLES[unit]), HALF_PI)


def _sexagesimal(convert: Callable[[int, int], tuple[int, int]], x: Decimal) -> Decimal:
    m, e = split(x)
    if not m or e >= 9:
        return x
    m, e = convert(m, e)
    return scaled(m, e - 9).copy_sign(x)


class MachineArithmetic(Arithmetic):
    basic = Operations(add, subtract, multiply, _rounded_quotient, sqrt)
    inner = basic
    pi = PI
    factors = FACTORS

    def __init__(self) -> None:
        super().__init__(digits=10, max_exponent=99)

    def ln(self, x: Decimal) -> Decimal:
        e = x.adjusted()
        return scaled(digitwise.ln(int(scaled(x, 9 - e)), e), -10)

    def log(self, x: Decimal) -> Decimal:
        return divide(self.ln(x), LN_10)

    def exp(self, x: Decimal) -> Decimal:
        n, r = divmod(_fixed_point(x), digitwise.LN_10)
        if n >= 100:
            return self.too_large if x > ZERO else ZERO
        if x < ZERO:
            n, r = -n - 1, digitwise.LN_10 - r
        return scaled(digitwise.exp(r), n - 12)

    def exp10(self, x: Decimal) -> Decimal:
        return self.exp(multiply(x, LN_10))

    def power(self, y: Decimal, x: Decimal) -> Decimal:
        return self.exp(multiply(x, self.ln(y)))

    def factorial(self, x: Decimal) -> Decimal:
        return scaled(math.factorial(int(x)), 0) if x < 70 else self.too_large

    def circular(self, name: str, x: Decimal, unit: str) -> Decimal:
        angle = _to_radians(x, unit)
        if name != "cos" and angle and angle.copy_abs() < SMALL_ANGLE:
            return angle
        r = _fixed_point(angle) % digitwise.TWO_PI
        across, up = digitwise.rotate(digitwise.TWO_PI - r if angle < ZERO else r)
        x, y = scaled(across, 0), scaled(up, 0)
        if name == "tan":
            return divide(y, x)
        t = divide(y, x.copy_abs()) if name == "sin" else divide(x, y.copy_abs())
        return divide(t, _secant(t))

    def inverse_circular(self, name: str, x: Decimal, unit: str) -> Decimal:
        if name != "cos" and x and x.copy_abs() < SMALL_ANGLE:
            return _from_radians(x, unit)
        t = x if name == "tan" else divide(x, sqrt(subtract(ONE, multiply(x, x))))
        # The angle passes through right angles and back, even in RAD.
        right_angles = divide(scaled(digitwise.arctangent(*split(t)), -12).copy_sign(t), HALF_PI)
        if name == "cos":
            right_angles = subtract(ONE, right_angles)
        return _from_radians(multiply(right_angles, HALF_PI), unit)

    def to_rectangular(self, r: Decimal, angle: Decimal, unit: str) -> Pair:
        return multiply(r, self.circular("cos", angle, unit)), multiply(r, self.circular("sin", angle, unit))

    def to_polar(self, x: Decimal, y: Decimal, unit: str) -> tuple[Decimal, Decimal, bool]:
        if not x:
            angle = HALF_PI.copy_sign(y) if y or y.is_signed() else ZERO
            return y.copy_abs(), _from_radians(angle, unit), False
        t = divide(y, x)
        overflow = t.copy_abs() > LARGEST
        r = multiply(x, t if overflow else _secant(t)).copy_abs()
        if overflow:
            t = LARGEST.copy_sign(t)
        elif t.adjusted() < -99:
            t = ZERO
        angle = self.inverse_circular("tan", t, "RAD")
        if x < ZERO:
            angle = add(angle, PI) if angle < ZERO else subtract(angle, PI)
        return r, _from_radians(angle, unit), overflow

    def _hms(self, hours: Decimal) -> Decimal:
        return _sexagesimal(digitwise.to_hms, hours)

    def _hours(self, hms: Decimal) -> Decimal:
        return _sexagesimal(digitwise.to_hours, hms)
