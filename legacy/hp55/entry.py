"""A number while it is being keyed in."""

from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from legacy.hp55.decimals import EXACT
from legacy.hp55.keys import CHS, EEX, POINT


class Entry(NamedTuple):
    sign: str = ""
    mantissa: str = ""  # as typed, with its point if one was
    exponent_sign: str = ""
    exponent: str = ""  # two digits once EEX has been pressed

    def display(self) -> str:
        mantissa = self.sign + self.mantissa + ("" if "." in self.mantissa else ".")
        return f"{mantissa}{self.exponent_sign or ' '}{self.exponent}" if self.exponent else mantissa


def _flip(sign: str) -> str:
    return "" if sign else "-"


@lru_cache(maxsize=4096)
def extend(entry: Entry, key: int) -> tuple[Entry, Decimal]:
    """The entry and its value after a digit, the point, EEX or CHS."""
    sign, mantissa, exponent_sign, exponent = entry
    if exponent:
        if key == CHS:
            exponent_sign = _flip(exponent_sign)
        elif key not in (POINT, EEX):
            exponent = f"{exponent[1]}{key}"
    elif key == CHS:
        sign = _flip(sign)
    elif key == EEX:
        exponent = "00"
        if not mantissa.strip("0."):
            sign, mantissa = "", "1"
    elif key == POINT:
        mantissa += "" if "." in mantissa else "."
    elif len(mantissa) - ("." in mantissa) < 10:
        mantissa += str(key)
    value = EXACT.create_decimal(f"{sign}0{mantissa}E{exponent_sign}0{exponent}")
    return Entry(sign, mantissa, exponent_sign, exponent), value
