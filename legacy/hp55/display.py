"""The lit characters for a finished number. Rounding is half away from zero."""

from decimal import Decimal

from legacy.hp55.decimals import EXACT

OVERFLOW_EXPONENT = 100


def _digits(x: Decimal, decimals: int) -> str:
    """|x| in units of 10^−decimals."""
    return str(abs(int(EXACT.to_integral_value(EXACT.scaleb(x, decimals)))))


def scientific(x: Decimal, decimals: int = 9) -> str:
    """As in SCI n: `1.527751934-02`, `1.00 01`."""
    e = x.adjusted() if x else 0
    digits = _digits(x, decimals - e).rjust(decimals + 1, "0")
    if len(digits) > decimals + 1:
        digits, e = digits[:-1], e + 1
        if e == OVERFLOW_EXPONENT and decimals < 9:
            return scientific(x)
    return f"{'-' * x.is_signed()}{digits[0]}.{digits[1:]}{'-' if e < 0 else ' '}{abs(e):02}"


def fixed(x: Decimal, decimals: int) -> str:
    """As in FIX n: `8.00`, `-.50`; what does not fit is shown as in SCI 9."""
    e = x.adjusted() if x else 0
    if not -decimals <= e <= 9:
        return scientific(x)
    decimals = min(decimals, 9 - max(e, 0))
    digits = _digits(x, decimals).rjust(decimals + (not x), "0")
    if len(digits) > 10:  # a carry
        if not decimals:
            return scientific(x)
        digits, decimals = digits[:-1], decimals - 1
    point = len(digits) - decimals
    return f"{'-' * x.is_signed()}{digits[:point]}.{digits[point:]}"
