"""The three arithmetics that the calculator can run on."""

from functools import cache

from legacy.hp55.arithmetic.base import Arithmetic
from legacy.hp55.arithmetic.machine import MachineArithmetic

ARITHMETICS = ("hp55", "ideal", "wide")

# The programs form complements such as 1 − erf x. With 140 digits, 40 are left of any complement
# that is large enough for the real machine to hold.
WIDE_DIGITS = 140
WIDE_EXPONENT = 99_999


@cache
def named(name: str) -> Arithmetic:
    if name == "hp55":
        return MachineArithmetic()
    if name not in ARITHMETICS:
        raise ValueError(f"unknown arithmetic {name!r}: choose from {', '.join(ARITHMETICS)}")
    from legacy.hp55.arithmetic.rounded import RoundedArithmetic  # loads gmpy2

    return RoundedArithmetic(10, 99) if name == "ideal" else RoundedArithmetic(WIDE_DIGITS, WIDE_EXPONENT)
