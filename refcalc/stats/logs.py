"""Exact sums c₀ + Σ cᵢ ln bᵢ, with rational cᵢ and pairwise coprime integers bᵢ.

Such logarithms are linearly independent over the rationals, so the sum is zero only when every coefficient
is. That is how a perfect exponential or power fit is recognised.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import gcd

from flint import arb, fmpq, fmpz

from refcalc.core.real import Real
from refcalc.stats.algebra import MAX_POWER_BITS, rational_power

RATIONAL_PART = 1  # the key of c₀; ln 1 needs none
FACTORED_BITS = 64  # integers up to this size are split into primes, in microseconds
TRIAL_PRIMES = 1000
# Making larger integers coprime takes quadratic time. Past this many they stay as they are: an identity
# may then be missed, and end in PrecisionError, but none is invented.
MAX_UNFACTORED = 500


@dataclass(frozen=True)
class LogSum:
    terms: Mapping[int, fmpq]  # no coefficient is zero

    @classmethod
    def of(cls, number: fmpq) -> "LogSum":
        return cls({RATIONAL_PART: number} if number else {})

    @classmethod
    def log(cls, number: fmpq) -> "LogSum":
        return _collect(
            (base, fmpq(sign * power))
            for integer, sign in ((number.p, 1), (number.q, -1))
            for base, power in _factors(integer)
        )

    def __sub__(self, other: "LogSum") -> "LogSum":
        return combine([(1, self), (-1, other)])

    def __bool__(self) -> bool:
        return bool(coprime([self])[0].terms)

    def real(self) -> Real:
        terms = dict(coprime([self])[0].terms)
        constant = terms.pop(RATIONAL_PART, fmpq(0))
        return sum((c * arb(b).log() for b, c in terms.items()), constant)

    def exp(self) -> Real:
        terms = coprime([self])[0].terms
        size = sum(abs(c) * b.bit_length() for b, c in terms.items())
        if RATIONAL_PART not in terms and size <= MAX_POWER_BITS:
            product = fmpq(1)
            for base, exponent in terms.items():
                factor = rational_power(fmpq(base), exponent)
                if factor is None:
                    break
                product *= factor
            else:
                return product
        return arb(self.real()).exp()

    def over(self, unit: "LogSum") -> fmpq | None:
        """The rational c with self = c·unit, if there is one. The unit is not zero."""
        mine, theirs = (form.terms for form in coprime([self, unit]))
        if not mine:
            return fmpq(0)
        if mine.keys() != theirs.keys():
            return None
        ratios = {mine[base] / theirs[base] for base in mine}
        return ratios.pop() if len(ratios) == 1 else None


def _factors(integer: fmpz) -> Iterable[tuple[int, int]]:
    for part, power in integer.factor(trial_limit=TRIAL_PRIMES):
        primes = part.factor() if part.bit_length() <= FACTORED_BITS else [(part, 1)]
        yield from ((int(prime), int(power * times)) for prime, times in primes)


def _collect(terms: Iterable[tuple[int, fmpq]]) -> LogSum:
    sums: dict[int, fmpq] = {}
    for base, coefficient in terms:
        sums[base] = sums.get(base, 0) + coefficient
    return LogSum({base: coefficient for base, coefficient in sums.items() if coefficient})


def combine(weighted: Iterable[tuple[fmpq, LogSum]]) -> LogSum:
    return _collect((base, w * c) for w, form in weighted for base, c in form.terms.items())


def _coprime_base(primes: Iterable[int], others: Iterable[int]) -> set[int]:
    base, pending = set(primes), list(others)
    while pending:
        number = pending.pop()
        if number == 1 or number in base:
            continue
        for member in base:
            if (common := gcd(number, member)) > 1:
                base.remove(member)
                pending += [number // common, member // common, common]
                break
        else:
            base.add(number)
    return base


def _expand(number: int, base: Iterable[int]) -> Iterable[tuple[int, int]]:
    for member in base:
        while number % member == 0:
            number //= member
            # Every small key of a LogSum must be prime.
            yield from _factors(fmpz(member)) if member.bit_length() <= FACTORED_BITS else [(member, 1)]


def coprime(forms: Sequence[LogSum]) -> Sequence[LogSum]:
    """The same sums, written over integers that are pairwise coprime throughout."""
    bases = {base for form in forms for base in form.terms} - {RATIONAL_PART}
    large = {base for base in bases if base.bit_length() > FACTORED_BITS}
    if not large or len(large) > MAX_UNFACTORED:
        return forms
    base = _coprime_base(bases - large, large)
    parts = {number: list(_expand(number, base)) for number in large}
    return [
        _collect((part, c * power) for b, c in form.terms.items() for part, power in parts.get(b, [(b, 1)]))
        for form in forms
    ]


def products_cancel(pairs: Sequence[tuple[LogSum, LogSum]]) -> bool:
    """Whether Σ u·v vanishes term by term, which proves it zero."""
    forms = coprime([form for pair in pairs for form in pair])
    sums: dict[tuple[int, int], fmpq] = {}
    for u, v in zip(forms[::2], forms[1::2], strict=True):
        for a, c in u.terms.items():
            for b, d in v.terms.items():
                key = (min(a, b), max(a, b))
                sums[key] = sums.get(key, 0) + c * d
    return not any(sums.values())
