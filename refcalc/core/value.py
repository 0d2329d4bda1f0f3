"""A real number that can be rounded correctly to any number of digits."""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from flint import arb, fmpq

from refcalc.core.certify import Answer, Formula, refine
from refcalc.core.effort import work
from refcalc.core.exact import Power, read, shown, to_fraction
from refcalc.core.formatting import formatted
from refcalc.core.real import Real, is_infinite, magnitude, sign_of_difference
from refcalc.core.rounding import Rounded, decimal_text, nearest_binary64, round_decimal
from refcalc.errors import DomainError

if TYPE_CHECKING:
    import mpmath

DEFAULT_DIGITS = 17
MAX_DIGITS = 10_000


def starting_bits(digits: int) -> int:
    """Enough that about one value in a thousand needs a second attempt, and never too few for a double."""
    if type(digits) is not int or not 1 <= digits <= MAX_DIGITS:
        if isinstance(digits, bool) or not hasattr(digits, "__index__") or not 1 <= digits <= MAX_DIGITS:
            raise DomainError(f"digits must be a whole number from 1 to {MAX_DIGITS:,}, not {shown(digits)}")
        digits = operator.index(digits)
    return max(digits, DEFAULT_DIGITS) * 3322 // 1000 + 22


class Value:
    """A true value, proved to `digits` significant digits. It refines itself when more is asked of it."""

    __slots__ = ("_bits", "_enclosure", "_formula", "_rational", "_rounded", "digits")

    def __init__(self, formula: Formula, digits: int = DEFAULT_DIGITS) -> None:
        self._bits = starting_bits(digits)
        self._formula = formula
        self._enclosure: Real | None = None
        self.digits = digits = int(digits)
        self._rounded = refine(self._enclose, lambda x: _rounded(x, digits), self._bits)
        # As of now, so that later refinement never changes how the value prints.
        self._rational = self._enclosure if isinstance(self._enclosure, fmpq) else None

    def settle(self, decide: Callable[[Real], Answer | None], bits: int = 0) -> Answer:
        """Ask `decide` about the enclosure, tightening it until there is an answer."""
        return refine(self._enclose, decide, max(bits, self._bits))

    def _enclose(self) -> Real:
        if self._enclosure is None or (work.bits > self._bits and isinstance(self._enclosure, arb)):
            fresh = self._formula()
            if isinstance(fresh, fmpq) or fresh.is_finite() or is_infinite(fresh):
                self._enclosure, self._bits = fresh, work.bits
            return fresh
        return self._enclosure

    def text(self, digits: int) -> str:
        """Correctly rounded to this many significant digits. A value known exactly has no trailing zeros."""

        return self._written(self.settle(lambda x: _rounded(x, int(digits)), starting_bits(digits)))

    def _written(self, rounded: Rounded | str) -> str:
        if isinstance(rounded, str):
            return rounded
        x = self._rational
        whole = x is not None and x == rounded.mantissa * fmpq(10) ** rounded.exponent
        return decimal_text(rounded, trim=whole)

    @property
    def exact(self) -> Fraction | None:
        """The value as a fraction, when it is known to be one."""
        return to_fraction(self._enclosure) if isinstance(self._enclosure, fmpq) else None

    @property
    def lower(self) -> "mpmath.mpf":
        """A bound that is not above the true value."""
        return _to_mpf(self.settle(lambda x: arb(x).lower()))

    @property
    def upper(self) -> "mpmath.mpf":
        """A bound that is not below the true value."""
        return _to_mpf(self.settle(lambda x: arb(x).upper()))

    def __str__(self) -> str:
        return self._written(self._rounded)

    def __repr__(self) -> str:
        return f"Value('{self}')"

    def __float__(self) -> float:
        return self.settle(nearest_binary64)

    def __int__(self) -> int:
        def truncated(x: Real) -> int | None:
            if is_infinite(x) or magnitude(x) > 4_000_000:
                raise OverflowError(f"cannot convert {self.text(3)} to an integer")
            if isinstance(x, arb) and not x.rad() < 0.25:
                return None
            nearest = fmpq(_round_fixed(x if isinstance(x, fmpq) else x.mid(), 0) if magnitude(x) > -2 else 0)
            side = sign_of_difference(x, nearest) if nearest else 0
            return None if side is None else int(nearest.p) + (side if side * nearest < 0 else 0)

        return self.settle(truncated)

    def __bool__(self) -> bool:
        return self != 0

    def __format__(self, spec: str) -> str:
        """Python's formats for floats, rounded once, from the true value."""
        return formatted(
            spec,
            str(self),
            lambda digits: self.settle(lambda x: round_decimal(x, digits), starting_bits(digits)),
            lambda places: self.settle(lambda x: _round_fixed(x, places)),
        )

    def _compare(self, other: object, test: Callable[[int, int], bool]) -> Any:
        if isinstance(other, Value):
            # Equal irrationals cannot be proved equal, so give up telling them apart in the end.
            enough = 4 * starting_bits(max(self.digits, other.digits))

            def sign(x: Real) -> int | None:
                found = sign_of_difference(x, other._enclose())
                return 0 if found is None and work.bits >= min(enough, 40_000) else found

            return test(self.settle(sign), 0)
        if isinstance(other, float) and math.isnan(other):
            return False
        try:
            number = None if isinstance(other, str) else read(other, "value")
        except DomainError:
            number = None
        if number is None:
            return NotImplemented
        exact = arb(number) if isinstance(number, float) else number
        return test(
            self.settle(lambda x: sign_of_difference(x, exact.ball() if isinstance(exact, Power) else exact)),
            0,
        )

    def __eq__(self, other: object) -> Any:
        return other is self or self._compare(other, operator.eq)

    def __lt__(self, other: object) -> Any:
        return self._compare(other, operator.lt)

    def __gt__(self, other: object) -> Any:
        return self._compare(other, operator.gt)

    def __le__(self, other: object) -> Any:
        return self._compare(other, operator.le)

    def __ge__(self, other: object) -> Any:
        return self._compare(other, operator.ge)

    def __hash__(self) -> int:
        return hash(float(self))

    def __copy__(self) -> "Value":
        return self

    def __deepcopy__(self, memo: object) -> "Value":
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        """A formula does not pickle, so a copy holds the enclosure and cannot be refined beyond it."""
        nearest = float(self)
        x = self.settle(lambda x: x)
        if isinstance(x, fmpq) or is_infinite(x):
            return _restore, (nearest if self.exact is None else self.exact, self.digits)
        parts = tuple((int(m), int(e)) for m, e in (x.mid().man_exp(), x.rad().man_exp()))
        return _restore, (parts, self.digits)


def _rounded(x: Real, digits: int) -> Rounded | str | None:
    return round_decimal(x, digits) or (str(float(x)) if is_infinite(x) else None)


def _constant(x: Real) -> Formula:
    return lambda: x


def _restore(stored: Fraction | float | tuple[tuple[int, int], ...], digits: int) -> Value:
    if isinstance(stored, Fraction):
        return Value(_constant(fmpq(stored.numerator, stored.denominator)), digits)
    return Value(_constant(arb(*stored) if isinstance(stored, tuple) else arb(stored)), digits)


def _round_fixed(x: Real, places: int) -> Any:
    """x · 10 ** places, rounded to an fmpz."""
    scaled = x * fmpq(10) ** places
    if isinstance(scaled, arb):
        if not scaled.is_exact():
            shifted = scaled + 0.5
            return None if shifted.contains_integer() else shifted.floor().unique_fmpz()
        scaled = scaled.fmpq()
    return scaled.round()


def _to_mpf(point: arb) -> "mpmath.mpf":
    """Exactly, whatever mpmath's precision is."""
    import mpmath

    if is_infinite(point):
        return mpmath.mpf(math.copysign(math.inf, float(point)))
    mantissa, exponent = point.man_exp()
    return mpmath.mp.make_mpf(mpmath.libmp.from_man_exp(mpmath.libmp.MPZ(int(mantissa)), int(exponent)))
