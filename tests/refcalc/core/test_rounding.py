import math
from decimal import ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction

import pytest
from flint import arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from refcalc.core.certify import refine
from refcalc.core.exact import rational
from refcalc.core.rounding import Rounded, decimal_text, nearest_binary64, round_binary, round_decimal
from refcalc.core.value import Value

# Short mantissas, so that ties and powers of the base are common.
DECIMALS = st.builds(
    lambda m, e: Fraction(m) * Fraction(10) ** e, st.integers(-10050, 10050), st.integers(-420, 420)
)
DYADICS = st.builds(
    lambda m, low, e: Fraction(m * 2**53 + low) * Fraction(2) ** e,
    st.integers(-4, 4),
    st.integers(-4, 4),
    st.integers(-1140, -1060) | st.integers(-60, 60) | st.integers(965, 975),
)


def once(formula, decide):
    """The decision at 80 bits, None included."""
    return refine(formula, lambda x: [decide(x)], 80)[0]


@settings(max_examples=500)
@given(DECIMALS | st.fractions(), st.integers(1, 6))
def test_decimal_rounding_matches_the_decimal_module(x, digits):
    expected = Context(digits, ROUND_HALF_EVEN).divide(x.numerator, x.denominator)
    exact = round_decimal(rational(x), digits)
    assert Decimal(decimal_text(exact)) == expected
    assert once(lambda: arb(rational(x)), lambda ball: round_decimal(ball, digits)) in (None, exact)


@settings(max_examples=500)
@given(DYADICS | DECIMALS)
def test_binary64_rounding_matches_python(x):
    try:
        expected = x.numerator / x.denominator
    except OverflowError:
        expected = math.inf if x > 0 else -math.inf
    assert nearest_binary64(rational(x)).hex() == expected.hex()
    assert refine(lambda: arb(rational(x)), nearest_binary64, 80).hex() == expected.hex()


@pytest.mark.parametrize(
    ("middle", "radius", "digits", "text"),
    [
        ("0.125", "1e-20", 2, None),
        ("0.125", "1e-20", 1, "0.1"),
        ("1", "1e-20", 3, "1.00"),
        ("0.9996", "1e-6", 3, "1.00"),
        ("0.9994", "1e-6", 3, "0.999"),
        ("0.9999", "0.0006", 3, None),
        ("1.001", "0.002", 3, None),
        ("0", "1e-20", 3, None),
        ("-9.996e-1000", "1e-1010", 3, "-1.00e-999"),
    ],
)
def test_a_ball_rounds_only_when_both_ends_do(middle, radius, digits, text):
    rounded = once(lambda: arb(middle, radius), lambda ball: round_decimal(ball, digits))
    assert (rounded and decimal_text(rounded)) == text


def test_a_ball_across_a_binary_tie_is_undecided():
    assert once(lambda: arb(1 + fmpq(1, 2**53), 2**-70), nearest_binary64) is None
    assert once(lambda: arb(1 - fmpq(1, 2**54), 2**-70), nearest_binary64) is None
    assert round_binary(fmpq(2**24 + 1), 24) == round_binary(fmpq(2**25 - 1, 2), 24) == Rounded(2**23, 1)


def test_an_exact_ball_on_a_tie_goes_to_even():
    assert [str(Value(lambda x=x: arb(x), 2)) for x in (0.125, 0.375, -2.25)] == ["0.12", "0.38", "-2.2"]


@pytest.mark.parametrize(
    ("number", "text"),
    [
        ((120, -6), "0.000120"),
        ((120, -7), "1.20e-5"),
        ((120, 0), "120"),
        ((120, 1), "1.20e+3"),
        ((-5, -1), "-0.5"),
    ],
)
def test_layout(number, text):
    assert decimal_text(Rounded(*number)) == text
