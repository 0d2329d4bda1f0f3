"""The parts of the first stage, each against exact rationals or mpmath, on wide balls as well as points."""

import itertools
import math
import operator
import random
from fractions import Fraction

import mpmath
import pytest

numba = pytest.importorskip("numba", reason="needs the `fast` extra")

from refcalc.fast import ball, elementary, fraction, incomplete, rounding, tables  # noqa: E402
from refcalc.fast.ball import Ball  # noqa: E402
from refcalc.fast.coverage import DECLINED  # noqa: E402


@numba.njit(error_model="numpy")
def operations(a, b):
    return ball.add(a, b), ball.multiply(a, b), ball.divide(a, b)


@numba.njit(error_model="numpy")
def functions(x):
    return elementary.exp(x), (elementary.log(x), 0), (elementary.log_gamma(x), 0)


@numba.njit(error_model="numpy")
def beta_fraction(a, b, x, tolerance):
    lower, coefficients = incomplete.beta_side(a, b, ball.exact(x), ball.exact_sum(1.0, -x))
    return lower, fraction.reciprocal_fraction(coefficients, tolerance)


@numba.njit(error_model="numpy")
def settle(value, exponent):
    return rounding.settle(value, exponent)


@pytest.fixture(autouse=True)
def ample_precision():
    with mpmath.workprec(250):
        yield


def around(rng, high):
    return Ball(
        high, rng.uniform(-0.5, 0.5) * math.ulp(high), rng.choice([0, 0, 2**-100, 2**-60]) * abs(high)
    )


def ends(x, number=Fraction):
    return [number(x.high) + number(x.low) + sign * number(x.radius) for sign in (-1, 1)]


def test_operations_hold_the_exact_result_through_cancellation_and_underflow():
    rng, checked = random.Random(1), 0
    for _ in range(1500):
        span = rng.choice([2, 60, 1070])
        a, b = (
            around(rng, math.ldexp(rng.uniform(-1, 1), min(rng.randint(-span, span), 1023))) for _ in "ab"
        )
        b = around(rng, -a.high) if rng.random() < 0.2 else b
        for result, exact in zip(
            operations(a, b), (operator.add, operator.mul, operator.truediv), strict=True
        ):
            if all(map(math.isfinite, result)):
                least, greatest = ends(result)
                assert all(least <= exact(x, y) <= greatest for x, y in itertools.product(ends(a), ends(b)))
                checked += 1
    assert checked > 4000


def test_a_divisor_that_may_be_zero_gives_no_bound():
    assert math.isnan(operations(ball.ONE, Ball(1e-30, 0.0, 2e-30))[2].radius)


def test_elementary_functions_hold_the_truth_and_are_narrow():
    rng = random.Random(2)
    # Midway between table entries the reduced arguments are largest.
    points = [(j + 0.5) / 512 for j in range(384, 768, 3)] + [
        (j + 0.5) * math.log(2) / 256 for j in range(256)
    ]
    points += [0.75, 1.5, math.nextafter(16, 0), 16.0, 512.0, 512.5, 1e-100]
    points += [math.exp(rng.uniform(-10, 6)) for _ in range(400)]
    for x in [*(Ball(point, 0.0, 0.0) for point in points), *(around(rng, point) for point in points)]:
        for (result, twos), exact in zip(
            functions(x), (mpmath.exp, mpmath.log, mpmath.loggamma), strict=True
        ):
            least, greatest = ends(result, mpmath.mpf)
            assert all(least <= mpmath.ldexp(exact(end), -twos) <= greatest for end in ends(x, mpmath.mpf))
            assert x.radius > 0 or result.radius < 2**-86


def test_stirling_coefficients_are_those_of_the_bernoulli_numbers():
    for k, row in enumerate(tables.STIRLING, 1):
        least, greatest = ends(Ball(*row))
        assert least <= Fraction(*map(int, mpmath.bernfrac(2 * k))) / (2 * k * (2 * k - 1)) <= greatest
    assert mpmath.bernoulli(30) / (30 * 29) < 691473


@pytest.mark.parametrize("tolerance", [2.0**-50, 2.0**-72, 2.0**-100])
def test_the_fraction_is_enclosed_wherever_it_is_cut(tolerance):
    rng = random.Random(3)
    for _ in range(100):
        a, b, x = math.exp(rng.uniform(-3, 5)), math.exp(rng.uniform(-3, 5)), rng.uniform(0.02, 0.98)
        lower, result = beta_fraction(a, b, x, tolerance)
        a, b, x = map(mpmath.mpf, (a, b, x) if lower else (b, a, 1 - mpmath.mpf(x)))
        least, greatest = ends(result, mpmath.mpf)
        assert least <= mpmath.hyp2f1(a + b, 1, a + 1, x) / a <= greatest
        assert result.radius < 256 * max(tolerance, 2**-82) * result.high


@pytest.mark.parametrize("exponent", [1023, 0, -1020, -1021, -1022, -1023, -1050, -1073, -1074, -1075, -1081])
def test_a_ball_is_accepted_only_if_both_ends_round_alike(exponent):
    rng, accepted = random.Random(exponent), 0
    unit = Fraction(2) ** max(-53, -1074 - exponent)
    for _ in range(300):
        start = rng.choice([Fraction(1, 2), Fraction(rng.uniform(0.5, 1)), 1 - unit / 2])
        tie = (start // unit + rng.choice([Fraction(1, 2), Fraction(-1, 4)])) * unit
        centre = rng.choice([1, -1]) * (tie + unit * Fraction(rng.gauss(0, 1)) / 2 ** rng.choice([2, 20, 55]))
        value = Ball(float(centre), float(centre - Fraction(float(centre))), float(unit) * 2**-21)
        outcome, nearest, _, _ = settle(value, exponent)
        if outcome != DECLINED:
            assert {float(end * Fraction(2) ** exponent).hex() for end in ends(value)} == {nearest.hex()}
            accepted += 1
    assert accepted > 100
