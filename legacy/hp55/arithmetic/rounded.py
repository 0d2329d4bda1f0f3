"""Arithmetic in which every key gives the exact result of its operands, rounded once.

Functions come from MPFR, with digits to spare. They are rounded first to 40 guard digits, so that a
result which is exactly a tie (1.5⁹ = 38.443359375) is rounded as one, and then to the word.
"""

from collections.abc import Callable
from decimal import Context, Decimal
from typing import Any

import gmpy2

from legacy.hp55.arithmetic.base import Arithmetic, Operations, Pair
from legacy.hp55.decimals import EXACT, ONE, ZERO, context

GUARD_DIGITS = 40
TURNS = {"DEG": 360, "GRD": 400}
# The defining values, where the machine has ten digits of them.
FACTORS = {
    3: Decimal("1055.05585262"),
    4: Decimal("0.45359237"),
    5: Decimal("4.4482216152605"),
    7: Decimal("25.4"),
    8: Decimal("0.3048"),
    9: Decimal("3.785411784"),
}


def _operations(word: Context) -> Operations:
    return Operations(word.add, word.subtract, word.multiply, word.divide, word.sqrt)


class RoundedArithmetic(Arithmetic):
    def __init__(self, digits: int, max_exponent: int) -> None:
        super().__init__(digits, max_exponent)
        self._guarded = context(digits + GUARD_DIGITS)
        self.basic = _operations(self.word)
        # Long enough for a product of three words to be exact, so cancellation loses nothing.
        self.inner = _operations(context(4 * digits + GUARD_DIGITS))
        pi = self._evaluate(gmpy2.const_pi)
        self.pi = self.word.plus(pi)
        self.factors = {2: self.inner.divide(pi, Decimal(180)), **FACTORS}

    def _evaluate(self, function: Callable[..., Any], *operands: Decimal) -> Decimal:
        """The function's value with the guard digits still on."""
        digits = self._guarded.prec
        # Reading an operand into binary rounds it. Near a zero of the function that costs up to a word,
        # and an angle or an exponent loses a digit more for each one before its point.
        lost = self.digits + max([0, *(x.adjusted() for x in operands if x)])
        with gmpy2.context(precision=(digits + lost + 10) * 10 // 3):
            value = function(*(gmpy2.mpfr(EXACT.to_sci_string(x)) for x in operands))
            if gmpy2.is_infinite(value):
                return self.too_large
            mantissa, exponent, _ = value.digits(10, digits)
        return EXACT.scaleb(EXACT.create_decimal(mantissa), exponent - digits)

    def _rounded(self, function: Callable[..., Any], *operands: Decimal) -> Decimal:
        return self.word.plus(self._evaluate(function, *operands))

    def ln(self, x: Decimal) -> Decimal:
        return self._rounded(gmpy2.log, x)

    def log(self, x: Decimal) -> Decimal:
        return self._rounded(gmpy2.log10, x)

    def exp(self, x: Decimal) -> Decimal:
        return self._rounded(gmpy2.exp, x)

    def exp10(self, x: Decimal) -> Decimal:
        return self._rounded(gmpy2.exp10, x)

    def power(self, y: Decimal, x: Decimal) -> Decimal:
        return self._rounded(pow, y, x)

    def factorial(self, x: Decimal) -> Decimal:
        if x > self.max_exponent:  # n! > 10ⁿ from n = 25 on
            return self.too_large
        return self._rounded(lambda: gmpy2.mpfr(gmpy2.fac(int(x))))

    def _sine(self, x: Decimal, unit: str, quarter_turns: int) -> Decimal:
        if unit == "RAD":
            return self._evaluate(gmpy2.cos if quarter_turns else gmpy2.sin, x)
        # Reduced exactly to [−¼, ¼] of a turn, so that the zeros are zeros.
        turn = TURNS[unit]
        angle = EXACT.remainder_near(EXACT.add(x, quarter_turns * turn // 4), turn)
        if angle.copy_abs() > turn // 4:
            angle = EXACT.subtract(Decimal(turn // 2).copy_sign(angle), angle)
        return self._evaluate(lambda a: gmpy2.sin(2 * gmpy2.const_pi() * a / turn), angle)

    def circular(self, name: str, x: Decimal, unit: str) -> Decimal:
        if name != "tan":
            return self.word.plus(self._sine(x, unit, name == "cos"))
        sine, cosine = self._sine(x, unit, 0), self._sine(x, unit, 1)
        return self.word.divide(sine, cosine) if cosine else self.largest.copy_sign(sine)

    def _angle(self, function: Callable[..., Any], unit: str, *operands: Decimal) -> Decimal:
        if unit == "RAD":
            return self._rounded(function, *operands)
        return self._rounded(lambda *xs: function(*xs) * TURNS[unit] / (2 * gmpy2.const_pi()), *operands)

    def inverse_circular(self, name: str, x: Decimal, unit: str) -> Decimal:
        return self._angle(getattr(gmpy2, f"a{name}"), unit, x)

    def to_rectangular(self, r: Decimal, angle: Decimal, unit: str) -> Pair:
        cosine, sine = self._sine(angle, unit, 1), self._sine(angle, unit, 0)
        return self.word.multiply(r, cosine), self.word.multiply(r, sine)

    def to_polar(self, x: Decimal, y: Decimal, unit: str) -> tuple[Decimal, Decimal, bool]:
        if x < ZERO and not y:
            y = ZERO.copy_negate()  # the machine's convention: the negative axis is at −180°
        return self._rounded(gmpy2.hypot, x, y), self._angle(gmpy2.atan2, unit, y, x), False

    def _hms(self, hours: Decimal) -> Decimal:
        # H.MS± arrives with sixtieths rounded in the last inner digit: 59.99…9 seconds are a minute.
        seconds = self._guarded.multiply(hours, 3600)
        minutes, seconds = EXACT.divmod(seconds, 60)
        whole, minutes = EXACT.divmod(minutes, 60)
        return EXACT.add(whole, EXACT.scaleb(EXACT.fma(minutes, 100, seconds), -4))

    def _hours(self, hms: Decimal) -> Decimal:
        whole, fraction = EXACT.divmod(hms, ONE)
        minutes, seconds = EXACT.divmod(EXACT.scaleb(fraction, 4), 100)
        return self.inner.divide(EXACT.fma(EXACT.fma(whole, 60, minutes), 60, seconds), Decimal(3600))
