"""Python's format specifications for floats, applied to digits that are already correctly rounded."""

import re
from collections.abc import Callable

from flint import fmpz

from refcalc.core.rounding import Rounded

_SPEC = re.compile(
    r"(?:(?P<fill>.)?(?P<align>[<>=^]))?(?P<sign>[-+ ])?(?P<z>z)?(?P<point>#)?(?P<zero>0)?(?P<width>\d+)?"
    r"(?P<group>[,_])?(?:\.(?P<precision>\d+))?(?P<kind>[eEfFgG%])?",
    re.DOTALL,
)


def formatted(
    spec: str,
    text: str,
    to_digits: Callable[[int], Rounded],
    to_places: Callable[[int], fmpz],
) -> str:
    """Lay out the number whose plain form is `text`, rounding it by significant digits or decimal places."""
    match = _SPEC.fullmatch(spec)
    if match is None:
        raise ValueError(f"invalid format specifier {spec!r} for a number")
    kind, precision = (match["kind"] or "").lower(), int(match["precision"] or 6)
    body, keep_point = text.removeprefix("-"), bool(match["point"])
    if body == "inf" or not (kind or match["precision"]):
        pass
    elif kind in ("f", "%"):
        body = _positional(str(abs(to_places(precision + 2 * (kind == "%")))), precision, keep_point)
    else:
        digits = precision + 1 if kind == "e" else max(precision, 1)
        body = _significant(to_digits(digits), digits, kind == "e", keep_point)
    negative = text.startswith("-") and not (match["z"] and not body.strip("0."))
    sign = "-" if negative else (match["sign"] or "").replace("-", "")
    if match["group"]:
        body = re.sub(r"^\d+", lambda whole: re.sub(r"\B(?=(\d{3})+$)", match["group"], whole[0]), body)
    body = (body.upper() if (match["kind"] or "").isupper() else body) + "%" * (kind == "%")
    fill = match["fill"] or ("0" if match["zero"] else " ")
    align, width = match["align"] or ("=" if match["zero"] else ">"), int(match["width"] or 0)
    if align == "=":
        return sign + body.rjust(width - len(sign), fill)
    return format(sign + body, f"{fill}{align}{width or ''}")


def _positional(figures: str, places: int, keep_point: bool) -> str:
    figures = figures.rjust(places + 1, "0")
    cut = len(figures) - places
    return figures[:cut] + "." * bool(places or keep_point) + figures[cut:]


def _significant(number: Rounded, digits: int, scientific: bool, keep_point: bool) -> str:
    figures = str(fmpz(abs(number.mantissa))).ljust(digits, "0")
    decade = number.exponent + digits - 1 if number.mantissa else 0
    if not scientific and -4 <= decade < digits:
        body, suffix = _positional(figures, digits - 1 - decade, keep_point), ""
    else:
        body = _positional(figures, digits - 1, keep_point)
        suffix = f"e{'-' if decade < 0 else '+'}{str(fmpz(abs(decade))).zfill(2)}"
    if not (scientific or keep_point) and "." in body:
        body = body.rstrip("0").rstrip(".")
    return body + suffix
