"""The rational values of the beta function and its law. They settle ties, which no ball can.

Each function returns None where the value is irrational, or too long for the current attempt.
"""

from collections.abc import Callable

from flint import fmpq, fmpz

from refcalc.core.effort import affordable, check_time
from refcalc.core.real import HALF, ONE, ZERO, estimate, exact_power

# By Niven's theorem, (2/π)·arcsin √x is rational only at these rational x.
_ARCSINE = {fmpq(1, 4): fmpq(1, 3), HALF: HALF, fmpq(3, 4): fmpq(2, 3)}


def is_short(size_bits: int) -> bool:
    """Whether an exact rational of this size is as cheap as a ball, or is needed."""
    return size_bits <= 400 or affordable(size_bits)


def product_and_sum(ratio: Callable[[int], fmpq], start: int, stop: int) -> tuple[fmpq, fmpq]:
    """With t(start) = 1 and t(k + 1) = t(k)·ratio(k): t(stop), and the sum of t(k) for k < stop."""
    if stop - start <= 1:
        return (ratio(start), ONE) if stop > start else (ONE, ZERO)
    middle = (start + stop) // 2  # halving keeps the operands balanced
    head, head_sum = product_and_sum(ratio, start, middle)
    rest, rest_sum = product_and_sum(ratio, middle, stop)
    if stop - start > 500:
        check_time()
    return head * rest, head_sum + head * rest_sum


def _few_terms(count: fmpq, *operands: fmpq) -> bool:
    return affordable(estimate(count * sum(operand.height_bits() for operand in (count, *operands))))


def beta(a: fmpq, b: fmpq) -> fmpq | None:
    """B(a, n) = (n - 1)! / (a)ₙ for a whole n."""
    for other, whole in sorted([(a, b), (b, a)], key=lambda pair: pair[1]):
        if whole.q == 1 and whole > 0 and (whole == ONE or _few_terms(whole, other)):
            count = int(whole.p)
            return fmpz.fac_ui(count - 1) / product_and_sum(other.__add__, 0, count)[0]
    return None


def density(odds: fmpq, a: fmpq, b: fmpq) -> fmpq | None:
    """xᵃ·yᵇ / B(a, b)."""
    x = odds / (1 + odds)
    normaliser = beta(a, b)
    if normaliser is None or (first := exact_power(x, a)) is None:
        return None
    second = exact_power(1 - x, b)
    return None if second is None else first * second / normaliser


def lower_tail(odds: fmpq, a: fmpq, b: fmpq) -> fmpq | None:
    """Iₓ(a, b)."""
    x = odds / (1 + odds)
    if a.q == 2 and b.q == 2:
        return _half_integer_shapes(x, a, b)
    lower = _whole_second_shape(x, a, b)
    if lower is not None:
        return lower
    upper = _whole_second_shape(1 - x, b, a)
    return None if upper is None else 1 - upper


def _whole_second_shape(x: fmpq, a: fmpq, b: fmpq) -> fmpq | None:
    """Iₓ(a, n) = xᵃ · Σ (a)ₖ / k! · yᵏ over k < n."""
    if b.q != 1 or not _few_terms(b, a, x) or (power := exact_power(x, a)) is None:
        return None
    return power * product_and_sum(lambda k: (a + k) * (1 - x) / (k + 1), 0, int(b.p))[1]


def _half_integer_shapes(x: fmpq, a: fmpq, b: fmpq) -> fmpq | None:
    """Iₓ is the arcsine law plus a rational multiple of √(xy) / π, which must vanish (DLMF 8.17.20-21)."""
    if x not in _ARCSINE or not _few_terms(a + b, x):
        return None
    # Raise a from 1/2 and then b from 1/2. Both sums are in units of 2√(xy) / π.
    last, lost = product_and_sum(lambda k: x * (k + 1) / (k + 1 + HALF), 0, int(a.floor()))
    _, gained = product_and_sum(lambda k: (1 - x) * (a + k + HALF) / (k + 1 + HALF), 0, int(b.floor()))
    return _ARCSINE[x] if 2 * a * last * gained == lost else None
