import json
import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest

from legacy import errors, laumon
from legacy.arithmetic import select
from legacy.laumon.loops import powers

PARITIES = [(1, 1), (7, 1), (1, 2), (5, 2), (1, 3), (5, 3), (3, 10), (9, 19), (2, 7), (8, 1), (10, 30)]


def tail(f, nu1, nu2):
    with mpmath.workdps(60):
        return mpmath.betainc(nu2 / 2, nu1 / 2, 0, nu2 / (nu2 + nu1 * mpmath.mpf(f)), regularized=True)


def nested_loops(f, nu1, nu2, n):
    """The even-ν₂ branch with nothing shared, in NumPy's single precision."""
    real, one = np.float32, np.float32(1)

    def power(x, p):
        result = x if p % 2 else one
        while p := p // 2:
            x = x * x
            result = result * x if p % 2 else result
        return result

    x = real(nu2) / (real(nu2) + real(nu1) * real(f))
    a = bn = real(0)
    for p in range((nu1 - 1) // 2, 0, -1):
        prod = one
        for i in range(1, nu2 // 2):
            prod = prod * real(2 * p - 1 + 2 * i) / real(2 * i)
        a += prod * power(one - x, p - 1)
    for p in range(n, -1, -1):
        prod = one
        for i in range(1, p + nu2 // 2 + 1):
            prod *= real(2 * i - 1) / real(2 * i)
        bn += prod * power(x, p)
    return real(math.pow(x, nu2 / 2)) * np.sqrt(one - x) * (a + bn)


def test_matches_the_compiled_listing_bit_for_bit(shared):
    cases = [json.loads(line) for line in (shared / "cases/laumon-binary32.jsonl").read_text().splitlines()]
    results = [float(laumon.q(c["f"], c["nu1"], c["nu2"], 6, "binary32", c["terms"])) for c in cases]
    assert results == [case["q"] for case in cases] != []


@pytest.mark.parametrize("case", [(0.3, 1, 8, 150), (2.5, 7, 40, 129), (9, 21, 2, 16), (1, 3, 4, 0)])
def test_sharing_the_products_keeps_every_rounding(case):
    *point, n = case
    assert float(laumon.q(*point, 6, "binary32", n)) == nested_loops(*case)


def test_the_table_of_powers_is_binary_powering():
    x = select("dec-f")("0.9987")
    assert powers(x, 300) == [x**p for p in range(301)]


@pytest.mark.parametrize(("nu1", "nu2"), PARITIES)
@pytest.mark.parametrize("f", [0.75, 40])
def test_both_methods_are_right_in_wide_arithmetic(f, nu1, nu2):
    true = tail(f, nu1, nu2)
    # The listing's π has 15 digits.
    assert abs(float(laumon.q(f, nu1, nu2, 15, "wide")) / true - 1) < 2e-15
    assert float(laumon.classical(f, nu1, nu2, "wide")) == float(true)
    assert abs(float(laumon.q(f, nu1, nu2, 6)) / true - 1) < 1e-5


def test_the_classical_sums_cancel_where_q_does_not():
    true = tail(10, 15, 150)
    assert abs(float(laumon.q(10, 15, 150, 6)) / true - 1) < 1e-4
    assert abs(float(laumon.classical(10, 15, 150)) / true - 1) >= 1
    assert abs(float(laumon.classical(10, 14, 150)) / tail(10, 14, 150) - 1) < 1e-4


def test_interme_follows_the_bound():
    assert [laumon.terms_needed(1, 5, 19, nbchif) for nbchif in (None, 4)] == [384, 53]
    assert laumon.terms_needed(10, 1, 240, arithmetic="wide", epsilon=Fraction("1.47e-39")) == 2176
    assert laumon.q(1, 5, 19, 4) == laumon.q(1, 5, 19, 0, terms=53) != laumon.q(1, 5, 19, 4, terms=20)


def test_xp_underflows_before_q_does():
    assert laumon.q(10.287233, 23, 783, 6, "binary32") == 0
    assert float(laumon.q(10.287233, 23, 783, 6, "binary64")) == pytest.approx(5.006e-32, rel=1e-3, abs=0)


@pytest.mark.parametrize(
    ("point", "error"),
    [
        ((0, 3, 5), errors.IterationLimit),
        ((1e-5, 1, 50), errors.IterationLimit),
        ((2, 3, 10**9), errors.IterationLimit),
        ((2, 10**9, 3), errors.IterationLimit),
        ((2, 201, 400), errors.FloatingOverflow),
        ((-0.5, 3, 5), errors.IllegalArgument),
        ((2, 2.5, 5), ValueError),
        ((2, 0, 5), ValueError),
    ],
)
def test_failures_are_named(point, error):
    with pytest.raises(error):
        laumon.q(*point, 6)
