"""The listing's nested loops, with their common work shared and every rounding kept."""

from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate

from legacy.arithmetic import Arithmetic, Number
from legacy.errors import IterationLimit

MAX_PASSES = 2_000_000


def limit_passes(passes: float, loop: str) -> None:
    if passes > MAX_PASSES:
        raise IterationLimit(f"iteration limit: {loop} needs more than {MAX_PASSES:,} passes")


def products(real: Arithmetic, step: Callable[[Number, Number], Number], last: int) -> Iterator[Number]:
    """PROD after 0, 1, ... `last` passes of `DO I=1,last; RI=2.*REAL(I); PROD=step(PROD,RI)`.

    The listing starts PROD afresh for every P, and each of its products is a prefix of the next.
    """
    limit_passes(last, "a product")
    return accumulate((real(2 * i) for i in range(1, last + 1)), step, initial=real(1))


def powers(x: Number, last: int) -> list[Number]:
    """X**0 ... X**last. Binary powering multiplies by the top bit's square last, so each takes one step."""
    limit_passes(last, "the series")
    table = [x.arithmetic(1)]
    square = x
    while len(table) <= last:
        if len(table) > 1:
            square *= square
        table += [power * square for power in table[: last + 1 - len(table)]]
    return table


def sum_backwards(prods: Iterable[Number], x: Number, last: int) -> Number:
    """`DO P=last,0,-1; SUM=SUM+PROD*X**P`, given the PROD of P = 0 ... last."""
    terms = powers(x, last)
    for p, prod in enumerate(prods):
        terms[p] = prod * terms[p]
    return sum(reversed(terms), x.arithmetic(0))
