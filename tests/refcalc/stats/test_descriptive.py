import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from refcalc import stats
from refcalc.errors import DomainError


@pytest.mark.parametrize(
    "data",
    [
        ["0.5", "1.25", "4"],
        [Decimal("0.5"), Fraction(5, 4), 4],
        (0.5, "5/4", "0x1p2"),
        np.array([0.5, 1.25, 4], dtype=np.float32),
        np.array(["0.5", "1.25", "4"]),
        pd.Series([0.5, 1.25, 4], index=[7, 3, 5]),
        pd.Series([0.5, 1.25, 4], dtype="Float64"),
    ],
)
def test_every_kind_of_column(data):
    assert stats.mean(data) == Fraction(23, 12)
    assert stats.mean(iter(data)) == Fraction(23, 12)


def test_text_is_decimal_and_floats_are_binary():
    assert stats.mean(["0.1"]) == Fraction(1, 10)
    assert stats.mean([0.1]) == Fraction(0.1) != Fraction(1, 10)


def test_numpy_integers_do_not_overflow():
    assert stats.variance(np.array([2**62, -(2**62)])) == 2**125


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ([], "at least 1 value"),
        ("123", "must be a sequence"),
        (7, "must be a sequence"),
        ({1: 2}, "must be a sequence"),
        (pd.DataFrame({0: [1], 1: [2]}), "one column"),
        ([1, math.nan], r"x\[1\] is NaN"),
        ([1, "inf"], "finite"),
        ([1, None], r"x\[1\]"),
        (pd.Series([1, None], dtype="Int64"), r"x\[1\]"),
        (np.ma.array([1.0, 2.0], mask=[False, True]), r"x\[1\]"),
        (["1", "two"], "not a number"),
    ],
)
def test_bad_columns(data, message):
    with pytest.raises(DomainError, match=message):
        stats.mean(data)


def test_frequencies_repeat_values(draw):
    x, counts = draw(5), [3, 0, 1, 4, 2]
    spelled_out = [value for value, count in zip(x, counts, strict=True) for _ in range(count)]
    for statistic in (stats.mean, stats.variance, stats.standard_deviation, stats.standard_error):
        assert statistic(x, counts) == statistic(spelled_out)


def test_means_and_moments_against_mpmath(draw, mp, agrees):
    x = draw(11)
    xs = [mp.mpf(value) for value in x]
    centre = mp.fsum(xs) / 11
    m2, m3, m4 = (mp.fsum((v - centre) ** k for v in xs) / 11 for k in (2, 3, 4))
    sd = mp.sqrt(m2 * 11 / 10)
    assert agrees(stats.geometric_mean(x), mp.root(mp.fprod(xs), 11))
    assert agrees(stats.harmonic_mean(x), 11 / mp.fsum(1 / v for v in xs))
    for t in ("2", "-3", "0.7", "-1.5", "1e-20", "1e9", "-1e9"):
        power = mp.mpf(t)
        assert agrees(stats.generalized_mean(x, t), (mp.fsum(v**power for v in xs) / 11) ** (1 / power))
    assert agrees(stats.standard_deviation(x), sd)
    assert agrees(stats.standard_deviation(x, ddof=0), mp.sqrt(m2))
    assert agrees(stats.standard_error(x), sd / mp.sqrt(11))
    moments = stats.moments(x)
    assert agrees(moments.m3, m3)
    assert agrees(moments.skewness, m3 / m2**1.5)
    assert agrees(moments.kurtosis, m4 / m2**2)
    assert agrees(stats.standard_scores(x, 75, 10)[4], 75 + 10 * (xs[4] - centre) / sd)


def test_rational_results_are_exact():
    assert stats.geometric_mean(["0.1", "62.5"], digits=1).exact == Fraction(5, 2)
    assert str(stats.geometric_mean(["0.1", "62.5"], digits=1)) == "2"  # a tie, rounded to even
    assert stats.geometric_mean([0, 3]).exact == 0
    assert stats.generalized_mean([1, 7], 2).exact == 5
    assert stats.generalized_mean([2, 18], "0.5").exact == 8
    assert stats.generalized_mean([0, 8], "0.5").exact == 2
    assert stats.generalized_mean([2, 8], 0).exact == 4
    assert stats.generalized_mean([3, 3], math.pi).exact == 3
    assert stats.generalized_mean([2, 3, 5], -1).exact == stats.harmonic_mean([2, 3, 5])
    assert stats.standard_deviation(["0.1", "0.2", "0.3"]).exact == Fraction(1, 10)
    assert stats.moments([1, 2, 3, 4]).skewness.exact == 0
    assert [z.exact for z in stats.standard_scores([1, 2, 3], mean=1)] == [0, 1, 2]
    assert stats.standard_scores([0, 0, 1, 2, 2, 4, -2])[2].exact == 0


def test_zero_counts_in_an_irrational_generalized_mean(mp, agrees):
    assert agrees(stats.generalized_mean([0, 2, 3], "0.5"), ((mp.sqrt(2) + mp.sqrt(3)) / 3) ** 2)


def test_constant_data():
    moments = stats.moments([3, 3])
    assert (moments.m2, moments.skewness, moments.kurtosis) == (0, None, None)
    assert stats.standard_deviation([3, 3]).exact == 0
    with pytest.raises(DomainError, match="constant"):
        stats.standard_scores([3, 3])


def test_moving_windows():
    assert stats.moving_total([1, 2, 4, 8], 2) == [3, 6, 12]
    assert stats.moving_average([1, 2, 4, 8], 3) == [Fraction(7, 3), Fraction(14, 3)]
    with pytest.raises(DomainError, match="from 1 to 2"):
        stats.moving_average([1, 2], 3)


@pytest.mark.parametrize(
    "call",
    [
        lambda: stats.geometric_mean([1, -1]),
        lambda: stats.harmonic_mean([1, 0]),
        lambda: stats.generalized_mean([1, 0], -1),
        lambda: stats.variance([1]),
        lambda: stats.mean([1, 2], [0, 0]),
        lambda: stats.mean([1, 2], [1]),
        lambda: stats.bayes([1, 0], [0, 1]),
        lambda: stats.permutations(10**9, 10**8),
        lambda: stats.combinations("2.5", 1),
        lambda: stats.fifth_power_sequence(2, 1),
        lambda: stats.lognormal_summary(0, 0),
    ],
)
def test_outside_the_domain(call):
    with pytest.raises(DomainError):
        call()


def test_counting():
    for m in range(7):
        for n in range(9):
            assert stats.permutations(m, n) == math.perm(m, n)
            assert stats.combinations(m, n) == math.comb(m, n)
    assert stats.combinations(10**30, 10**30 - 1) == 10**30
    assert stats.no_repetition(365, 23) == math.prod(1 - Fraction(i, 365) for i in range(23))
    assert stats.no_repetition(3, 10**12) == 0
    assert stats.bayes(["0.95", "0.05"], ["0.005", "0.995"]) == [Fraction(19, 218), Fraction(199, 218)]


def test_the_chaotic_sequence_keeps_every_digit(mp, agrees):
    with mp.workdps(400):
        u = mp.mpf("0.25")
        for _ in range(60):
            u = mp.frac((mp.pi + u) ** 5)
    assert agrees(stats.fifth_power_sequence("0.25", 60)[-1], u)


def test_lognormal_summary_against_quadrature(mp):
    summary = stats.lognormal_summary("0.5", "0.25")
    with mp.workdps(20):
        first, second = (
            mp.quad(lambda z, k=k: mp.exp(k * z) * mp.npdf(z, 0.5, 0.5), [-9, 0.5, 9]) for k in (1, 2)
        )
    assert float(summary.mean) == pytest.approx(float(first), rel=1e-14)
    assert float(summary.variance) == pytest.approx(float(second - first**2), rel=1e-14)
    assert float(summary.median) == pytest.approx(math.exp(0.5))
    assert stats.lognormal_summary(1, 1).mode.exact == 1
