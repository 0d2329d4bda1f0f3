"""Round an enclosure to nearest, ties to even. The answer is None while its ends round differently."""

import math
import struct
from functools import lru_cache
from typing import NamedTuple

from flint import arb, fmpq, fmpz

from refcalc.core.effort import extra_bits, work
from refcalc.core.real import Beside, Real, is_infinite, magnitude

_ONE_HALF = arb(0.5)
_LOG10_2 = math.log10(2)


class Rounded(NamedTuple):
    """mantissa · base ** exponent. The mantissa carries the sign."""

    mantissa: int
    exponent: int


def round_binary(x: Real, bits: int, least_exponent: int | None = None) -> Rounded | None:
    """Round a finite x to `bits` bits, and to a multiple of 2 ** least_exponent if one is given."""
    if isinstance(x, fmpq):
        return _round_ratio(int(x.p), int(x.q), 0, bits, least_exponent)
    if not x.is_finite():
        return None
    ends = (x.mid(),) if x.is_exact() else (x.lower(), x.upper())
    low, *high = (_round_ratio(int(m), 1, int(e), bits, least_exponent) for m, e in map(arb.man_exp, ends))
    return low if not high or low == high[0] else None


def _round_ratio(top: int, bottom: int, scale: int, bits: int, least_exponent: int | None) -> Rounded:
    """Round top / bottom · 2 ** scale, to the one form that each result has."""
    size = abs(top)
    length = size.bit_length() - bottom.bit_length()
    if size << max(0, -length) >= bottom << max(0, length):
        length += 1  # now 2 ** (length - 1) <= size / bottom < 2 ** length
    shift = length - bits
    if least_exponent is not None:
        if length + scale < least_exponent:
            return Rounded(0, 0)
        shift = max(shift, least_exponent - scale)
    mantissa = _nearest(size << max(0, -shift), bottom << max(0, shift))
    if mantissa == 0:
        return Rounded(0, 0)
    if mantissa.bit_length() > bits:
        mantissa, shift = mantissa >> 1, shift + 1
    return Rounded(-mantissa if top < 0 else mantissa, shift + scale)


def _nearest(top: int, bottom: int) -> int:
    quotient, remainder = divmod(top, bottom)
    return quotient + (2 * remainder + (quotient & 1) > bottom)


def nearest_binary64(x: Real) -> float | None:
    """The correctly rounded double, with subnormals, signed zeros and overflow to infinity."""
    if isinstance(x, arb):
        # The common case: the ball lies within half a unit of a double of normal size.
        near = float(x)
        if 1e-280 < abs(near) < 1e300 and abs(x - near) < math.ulp(math.nextafter(near, 0)) / 2:
            return near
        if is_infinite(x):
            return near
    negative = (x if isinstance(x, fmpq) else x.mid()) < 0
    if isinstance(x, arb) and x.is_finite() and magnitude(x.abs_lower()) > 1025:
        return -math.inf if negative else math.inf
    rounded = round_binary(x, 53, -1074)
    if rounded is None:
        return None
    if rounded.exponent == -1074:  # by its bits, in case the processor flushes subnormals to zero
        return float(struct.unpack("<d", struct.pack("<Q", abs(rounded.mantissa) | negative << 63))[0])
    size = math.inf if rounded.exponent > 971 else math.ldexp(abs(rounded.mantissa), rounded.exponent)
    return -size if negative else size


def round_decimal(x: Real, digits: int) -> Rounded | None:
    """Round a finite x to a mantissa of exactly `digits` decimal digits, or to zero."""
    if isinstance(x, fmpq):
        return _round_rational(x, digits)
    if x.is_zero():
        return Rounded(0, 0)
    if not x.is_finite() or x.rel_accuracy_bits() < 3:
        return None
    size = float(x)
    if 1e-300 < abs(size) < 1e300:
        exponent = math.floor(math.log10(abs(size)) - 1e-9) - digits + 1
        rounded = _round_ball(x, digits, exponent)
    else:
        with extra_bits(magnitude(magnitude(x)) + 16):
            decade = (abs(x.mid()).log() / arb.const_log10() - 1e-9).mid().floor().unique_fmpz()
            rounded = None if decade is None else _round_ball(x, digits, int(decade) - digits + 1)
    if rounded is None and isinstance(x, Beside):
        return _round_beside(x, digits)
    if rounded is None and x.is_exact() and abs(magnitude(x)) < 100 * work.bits:
        return _round_rational(x.fmpq(), digits)
    return rounded


def _round_beside(x: Beside, digits: int) -> Rounded | None:
    """If the one tie within the ball is the anchor, the offset's sign breaks it."""
    if x.rel_accuracy_bits() < digits * math.log2(10) + 4:
        return None
    low, high = (_round_rational(end.fmpq(), digits) for end in (x.lower(), x.upper()))
    if sum(end.mantissa * fmpq(10) ** end.exponent for end in (low, high)) != 2 * x.anchor:
        return None
    return high if x.offset > 0 else low


@lru_cache(maxsize=512)
def _power_of_ten(exponent: int) -> arb:
    return arb(fmpz(10) ** exponent)


def _round_ball(x: arb, digits: int, exponent: int) -> Rounded | None:
    """`exponent` is that of the result's last digit, or one less."""
    power = _power_of_ten(abs(exponent)) if abs(exponent) < 400 else arb(10) ** abs(exponent)
    scaled = abs(x * power if exponent < 0 else x / power)
    least, limit = _power_of_ten(digits - 1), _power_of_ten(digits)
    if not scaled >= least:
        return None
    if scaled > limit:
        scaled, exponent = scaled / 10, exponent + 1
    shifted = scaled + _ONE_HALF
    mantissa = None if shifted.contains_integer() else shifted.floor().unique_fmpz()
    if mantissa is None or mantissa > limit:
        return None
    if mantissa == limit:
        mantissa, exponent = mantissa // 10, exponent + 1
    return Rounded(int(mantissa if x > 0 else -mantissa), exponent)


def _round_rational(x: fmpq, digits: int) -> Rounded:
    if x == 0:
        return Rounded(0, 0)
    limit = fmpz(10) ** digits
    exponent = math.floor((magnitude(x) - 1) * _LOG10_2) - digits  # never too large
    scaled = abs(x) * fmpq(10) ** -exponent
    while scaled >= limit:
        scaled, exponent = scaled / 10, exponent + 1
    whole, remainder = divmod(scaled.p, scaled.q)
    mantissa = whole + (2 * remainder + whole % 2 > scaled.q)
    if mantissa == limit:
        mantissa, exponent = mantissa // 10, exponent + 1
    return Rounded(int(mantissa if x > 0 else -mantissa), exponent)


def decimal_text(number: Rounded, *, trim: bool = False) -> str:
    """Positional from 1e-4 up to the digits shown, scientific elsewhere. `trim` drops trailing zeros."""
    if number.mantissa == 0:
        return "0"
    figures = str(fmpz(abs(number.mantissa)))  # str(int) refuses more than 4300 digits
    decade = number.exponent + len(figures) - 1
    suffix = ""
    if -4 <= decade < 0:
        whole, part = "0", "0" * (-decade - 1) + figures
    elif 0 <= decade < len(figures):
        whole, part = figures[: decade + 1], figures[decade + 1 :]
    else:
        whole, part = figures[0], figures[1:]
        suffix = f"e{'-' if decade < 0 else '+'}{fmpz(abs(decade))}"
    if trim:
        part = part.rstrip("0")
    return f"{'-' if number.mantissa < 0 else ''}{whole}{'.' if part else ''}{part}{suffix}"
