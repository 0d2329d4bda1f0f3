"""Counts of levels, which may be letters, and the sums of products made from them."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import prod
from typing import Any, NamedTuple

from refcalc.errors import DomainError
from refcalc.stats.data import whole

MAX_COUNT = 10**12


class _Letter(NamedTuple):
    symbol: str
    less: int

    def __str__(self) -> str:
        return f"({self.symbol}-{self.less})" if self.less else self.symbol


class _Product(NamedTuple):
    number: int
    letters: tuple[_Letter, ...]

    def __str__(self) -> str:
        sign = "·" if any(len(letter.symbol) > 1 for letter in self.letters) else ""
        parts = [str(self.number)] * (self.number != 1 or not self.letters) + list(map(str, self.letters))
        return parts[0].strip("()") if len(parts) == 1 else sign.join(parts)


@dataclass(frozen=True)
class Symbolic:
    """A count such as a(b-1)(c-1). Call it with the letters' values to get the number."""

    _products: tuple[_Product, ...]

    def __call__(self, /, **values: int) -> int:
        return sum(p.number * prod(values[x.symbol] - x.less for x in p.letters) for p in self._products)

    def __str__(self) -> str:
        return " + ".join(map(str, self._products))

    __repr__ = __str__


Count = int | Symbolic


def read_count(value: Any, name: str, least: int) -> int | str:
    """A whole number, or the letter that stands for one."""
    if isinstance(value, str) and value.isidentifier():
        return value
    try:
        return whole(value, name, least, MAX_COUNT)
    except DomainError:
        span = f"a letter, or a whole number from {least} to 10¹²"
        raise DomainError(f"{name} must be {span}, not {value!r}") from None


def product(whole_counts: Iterable[int | str], less_one: Iterable[int | str] = ()) -> Count:
    parts = [(count, 0) for count in whole_counts] + [(count, 1) for count in less_one]
    number = prod(count - less for count, less in parts if isinstance(count, int))
    letters = tuple(_Letter(count, less) for count, less in parts if isinstance(count, str))
    return Symbolic((_Product(number, letters),)) if letters and number else number


def add(counts: Iterable[Count]) -> Count:
    number, products = 0, list[_Product]()
    for count in counts:
        if isinstance(count, int):
            number += count
        else:
            products += count._products
    if not products:
        return number
    return Symbolic((*products, _Product(number, ())) if number else tuple(products))
