"""A call's arguments, checked against what the program declares."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Context, Decimal
from typing import Any

from legacy.hp55.booklet.program import Program
from legacy.hp55.decimals import EXACT, to_decimal


def bind(program: Program, positional: Sequence[Any], named: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments by name, with defaults filled in. Optional ones that are not given are left out."""
    declared = program.arguments
    takes = f"{program.name} takes {', '.join(declared)}"
    if len(positional) > len(declared):
        raise TypeError(f"{takes}: {len(positional)} arguments are too many")
    given = dict(zip(declared, positional, strict=False))
    for name, value in named.items():
        if name not in declared:
            raise TypeError(f"{takes}: there is no argument {name!r}")
        if name in given:
            raise TypeError(f"{takes}: {name} is given twice")
        given[name] = value
    bound = {}
    for name, argument in declared.items():
        value = argument.default if given.get(name) is None else given[name]
        if value is not None:
            bound[name] = value
        elif argument.required:
            raise TypeError(f"{takes}: {name} is missing")
    return bound


def _items(name: str, value: Any, may_be_empty: bool = False) -> list[Any]:
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        raise ValueError(f"{name} must be a list, not {value!r:.40}")
    items = list(value)
    if not items and not may_be_empty:
        raise ValueError(f"{name} is empty")
    return items


def _number(name: str, value: Any, word: Context) -> Decimal:
    try:
        return to_decimal(value, word)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def _numbers(name: str, value: Any, word: Context, may_be_empty: bool = False) -> list[Decimal]:
    return [_number(name, item, word) for item in _items(name, value, may_be_empty)]


def rounded(program: Program, bound: Mapping[str, Any], word: Context) -> dict[str, Any]:
    """The arguments as the Decimals that will be keyed in."""
    values: dict[str, Any] = {}
    for name, value in bound.items():
        argument = program.arguments[name]
        if argument.kind == "list":
            values[name] = _numbers(name, value, word, may_be_empty=not argument.required)
        elif argument.kind in ("groups", "table"):
            rows = values[name] = [_numbers(f"each item of {name}", row, word) for row in _items(name, value)]
            if argument.kind == "table" and len({len(row) for row in rows}) > 1:
                raise ValueError(f"the rows of {name} differ in length")
        else:
            number = values[name] = _number(name, value, word)
            if argument.kind == "count" and (number < 0 or number != EXACT.to_integral_value(number)):
                raise ValueError(
                    f"{name} must be a whole number, 0 or more, not {EXACT.to_sci_string(number)}"
                )
    return values
