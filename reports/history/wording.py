"""Numbers and points as the report writes them."""

import math
from collections.abc import Iterable, Mapping

SYMBOLS = {
    "dfn": "ν₁",
    "dfd": "ν₂",
    "df": "ν",
    "mu": "μ",
    "rho": "ρ",
    "s": "σ",
    "k1": "k₁",
    "k2": "k₂",
    "p1": "p₁",
    "p2": "p₂",
}


def number(value: float, digits: int = 10) -> str:
    if math.isnan(value):
        return "–"
    if 10**digits <= abs(value) < 1e5:
        return f"{value:.0f}"
    if 1e-4 <= abs(value) < 1e-3:
        mantissa, _, exponent = f"{value:.{digits - 1}e}".partition("e")
        return f"{float(mantissa):.{digits}g}e{int(exponent)}"
    return f"{value:.{digits}g}".replace("e+0", "e").replace("e+", "e").replace("e-0", "e-")


def digits_to_part(one: float, other: float) -> int:
    """Enough significant digits to show where two numbers differ."""
    return next((digits + 1 for digits in range(3, 17) if number(one, digits) != number(other, digits)), 10)


def percent(share: float) -> str:
    return f"{number(100 * share, 3)}%"


def where(point: Mapping[str, float], names: Mapping[str, str] | None = None) -> str:
    symbols = SYMBOLS | dict(names or {})
    return ", ".join(f"{symbols.get(name, name)} = {number(value)}" for name, value in point.items())


def listed(items: Iterable[str]) -> str:
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last
