import math
from decimal import Decimal
from fractions import Fraction

import gmpy2
import mpmath
import numpy as np
import pytest
from flint import arb, fmpq
from hypothesis import given
from hypothesis import strategies as st

from refcalc import DomainError
from refcalc.core.exact import Power, extended, rational, read, to_fraction


@pytest.mark.parametrize(
    "value",
    [
        *(-0.375, "-0.375", " -.375e0 ", "-3.75D-1", "−375E-3", "-3/8", "-0x1.8p-2", "-0X.6"),
        *(Decimal("-0.375"), Fraction(-3, 8), gmpy2.mpq(-3, 8), gmpy2.mpfr("-0.375"), mpmath.mpf("-0.375")),
        *(np.float32(-0.375), np.longdouble(-0.375), np.array(-0.375), fmpq(-3, 8), arb(-0.375)),
    ],
    ids=repr,
)
def test_every_kind_of_number(value):
    assert rational(value) == fmpq(-3, 8)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_a_float_is_its_binary_value_and_its_text_is_decimal(x):
    assert to_fraction(rational(x)) == to_fraction(rational(x.hex())) == Fraction(x)
    assert to_fraction(rational(repr(x))) == Fraction(repr(x))


def test_long_numbers_are_not_rounded():
    assert rational(np.int64(2**62 + 1)) == 2**62 + 1
    assert rational("1" + "0" * 9999 + "1") == 10**10000 + 1
    assert rational(-5e-324) == fmpq(-1, 2**1074)
    with mpmath.workprec(300):
        wide = mpmath.mpf(1) + mpmath.mpf(2) ** -250
    assert rational(wide) == 1 + fmpq(1, 2**250)
    assert rational(mpmath.mpf(2) ** 5000) == 2**5000


@pytest.mark.parametrize(
    "value", ["-inf", "-Infinity", -math.inf, Decimal("-inf"), -mpmath.inf, gmpy2.mpfr("-inf")]
)
def test_infinity(value):
    assert extended(value) == -math.inf
    with pytest.raises(DomainError, match="finite"):
        rational(value)


@pytest.mark.parametrize(
    "value",
    [
        "",
        ".",
        "1,5",
        "1/0",
        "1e",
        "2**3",
        "nan",
        math.nan,
        mpmath.nan,
        None,
        1j,
        [1],
        np.ones(2),
        mpmath.pi,
        arb(1, 1),
    ],
    ids=repr,
)
def test_what_is_not_an_exact_number_is_refused_by_name(value):
    with pytest.raises(DomainError, match=r"^df "):
        extended(value, "df")


def test_a_huge_exponent_is_never_multiplied_out():
    assert read("3e-99999999999", "q") == Power(fmpq(3), 10, -99999999999)
    with pytest.raises(DomainError, match="size limit"):
        rational("1e99999999999")
    with pytest.raises(DomainError, match="longer than"):
        rational("1" * 3_000_000)
