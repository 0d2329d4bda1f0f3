"""Test statistics and their p-values, against SciPy and against their definitions."""

import math
from fractions import Fraction
from itertools import combinations, permutations

import numpy as np
import pandas as pd
import pytest

from refcalc import stats
from refcalc.errors import DomainError

ALTERNATIVES = ["two-sided", "less", "greater"]


@pytest.fixture
def scipy():
    return pytest.importorskip("scipy.stats")


def floats(column):
    return np.array(column, dtype=float)


def assert_like(ours, theirs):
    assert float(ours.statistic) == pytest.approx(theirs[0], rel=1e-11)
    assert float(ours.p) == pytest.approx(theirs[1], rel=1e-10)


@pytest.mark.parametrize("alternative", ALTERNATIVES)
def test_tests_of_means(draw, scipy, alternative):
    x, y, z, side = draw(8), draw(8), draw(11), {"alternative": alternative}
    a, b, c = map(floats, (x, y, z))
    for mu in (3, 7):
        assert_like(stats.one_sample_t(x, mu, **side), scipy.ttest_1samp(a, mu, **side))
    assert_like(stats.paired_t(x, y, **side), scipy.ttest_rel(a, b, **side))
    assert_like(stats.two_sample_t(x, z, "0.5", **side), scipy.ttest_ind(a - 0.5, c, **side))
    welch = scipy.ttest_ind(a + 1, c, equal_var=False, **side)
    assert_like(stats.behrens_fisher(x, z, -1, **side), welch)
    assert float(stats.behrens_fisher(x, z).df) == pytest.approx(welch.df)
    assert float(stats.correlation_test(x, y, **side).p) == pytest.approx(scipy.pearsonr(a, b, **side)[1])


@pytest.mark.parametrize("alternative", ALTERNATIVES)
def test_normal_statistics(mp, agrees, alternative):
    def check(result, z):
        tails = {"two-sided": 2 * mp.ncdf(-abs(z)), "less": mp.ncdf(z), "greater": mp.ncdf(-z)}
        assert agrees(result.statistic, z)
        assert agrees(result.p, tails[alternative])

    side = {"alternative": alternative}
    check(stats.one_sample_z([1, 2, 6], 4, "0.5", **side), -2 * mp.sqrt(3))
    fisher = mp.sqrt(28) * (mp.atanh(mp.mpf("0.12")) - mp.atanh(mp.mpf("0.3")))
    check(stats.correlation_z("0.12", 31, "0.3", **side), fisher)
    series = stats.successive_differences([1, 2, 4, 3, 5], **side)
    assert series.eta == 1
    check(series, 0.5 / mp.sqrt(mp.mpf(3) / 24))


def test_correlation_t():
    result = stats.correlation_t("0.6", 18)
    assert (result.statistic.exact, result.df) == (3, 16)
    assert (
        stats.correlation_t("-0.6", 18, alternative="less").p
        == stats.correlation_t("0.6", 18, alternative="greater").p
    )


def test_zero_and_infinite_statistics():
    for result in (
        stats.one_sample_t([1, 2, 3], 2),
        stats.correlation_z("0.3", 9, "0.3"),
        stats.bartlett([1, 2, 4], [11, 12, 14]),
        stats.bartlett_from_variances(["0.7"] * 3, [4, 9, 2]),
    ):
        assert (result.statistic.exact, result.p.exact) == (0, 1)
    for result in (
        stats.paired_t([2, 3], [1, 2]),
        stats.correlation_t(1, 5),
        stats.correlation_z(1, 5),
        stats.correlation_test([1, 2, 4], [2, 4, 8]),
        stats.bartlett([1, 1], [1, 2]),
    ):
        assert (float(result.statistic), result.p.exact) == (math.inf, 0)
    falling = stats.one_sample_t([1, 1], 2, alternative="greater")
    assert (float(falling.statistic), falling.p.exact) == (-math.inf, 1)
    with pytest.raises(DomainError, match="0/0"):
        stats.paired_t([1, 2], [1, 2])


def test_behrens_fisher_angle(mp, agrees):
    x, y = [1, 2, 6], [1, 3]
    radians = mp.atan(mp.sqrt(mp.mpf(7) / 3))
    assert agrees(stats.behrens_fisher(x, y).theta, mp.degrees(radians))
    assert agrees(stats.behrens_fisher(x, y, angle="radians").theta, radians)
    assert stats.behrens_fisher([1, 3], [5, 7], digits=1).theta.exact == 45
    assert stats.behrens_fisher([1, 2, 3], [5, 7]).theta.exact == 30
    assert stats.behrens_fisher([1, 3], [5, 5], angle="grads").theta.exact == 100
    assert stats.behrens_fisher([1, 1], [5, 6], angle="radians").theta.exact == 0


def test_several_groups(draw, scipy):
    groups = [draw(size, places=0) for size in (5, 9, 4)]
    arrays = [floats(group) for group in groups]
    assert_like(stats.bartlett(*groups), scipy.bartlett(*arrays))
    assert_like(stats.kruskal_wallis(*groups), scipy.kruskal(*arrays))
    table = stats.one_way(*groups)
    assert (float(table.f), float(table.p)) == pytest.approx(tuple(scipy.f_oneway(*arrays)))
    assert table.total_ss == 17 * stats.variance([value for group in groups for value in group])
    assert stats.one_way([1, 1], [2, 2]).f == math.inf


def test_bartlett_with_variances_that_barely_differ(mp, agrees):
    near = 1 + Fraction(1, 10**40)
    with mp.workdps(200):
        s = 1 + mp.mpf(10) ** -40
        expected = (10 * mp.log((1 + s) / 2) - 5 * mp.log(s)) / (1 + mp.mpf(1) / 10)
    assert agrees(stats.bartlett_from_variances([1, near], [5, 5]).statistic, expected)


def test_counts(scipy):
    assert_like(stats.chi_square([25, 17, 15, 23]), scipy.chisquare([25, 17, 15, 23]))
    assert_like(stats.chi_square([8, 5, 7], [9, 4, 7], ddof=1), scipy.chisquare([8, 5, 7], [9, 4, 7], ddof=1))
    table = [[2, 5, 4, 9], [3, 8, 7, 1], [6, 0, 2, 2]]
    result, theirs = stats.contingency(pd.DataFrame(table)), scipy.chi2_contingency(table)
    assert_like(result, theirs)
    assert np.array(result.expected, dtype=float) == pytest.approx(theirs.expected_freq)
    assert float(result.coefficient) == pytest.approx(scipy.contingency.association(table, "pearson"))
    assert_like(stats.yates(9, 21, 17, 13), scipy.chi2_contingency([[9, 21], [17, 13]]))
    shares = stats.proportions([232, 260, 197], [400, 500, 400])
    assert_like(shares, scipy.chi2_contingency([[232, 260, 197], [168, 240, 203]]))
    assert shares.pooled == Fraction(53, 100)


def test_yates_overshoots_unless_clamped():
    assert stats.yates(5, 5, 5, 5).statistic == Fraction(20 * 10**2, 10**4)
    assert stats.yates(5, 5, 5, 5, clamp=True).statistic == 0


def test_rank_tests_with_ties(draw, scipy):
    x, y, z = (draw(14, places=0) for _ in range(3))
    assert [float(rank) for rank in stats.ranks(x)] == list(scipy.rankdata(floats(x)))
    spearman, rho = stats.spearman(x, y), scipy.spearmanr(floats(x), floats(y))[0]
    assert (float(spearman.rho), float(spearman.statistic)) == pytest.approx((rho, rho * math.sqrt(13)))
    assert_like(stats.kendall_w([x, y, z]), scipy.friedmanchisquare(*floats([x, y, z]).T))
    for alternative in ALTERNATIVES:
        ours = stats.mann_whitney(x, y[:9], alternative=alternative)
        theirs = scipy.mannwhitneyu(floats(x), floats(y[:9]), False, alternative, method="asymptotic")
        assert (ours.u, float(ours.p)) == pytest.approx((14 * 9 - theirs.statistic, theirs.pvalue))


def test_without_the_tie_correction_the_formulas_are_the_booklets():
    x, y = [1, 2, 2, 5, 5], [3, 1, 2, 2, 9]
    r, s, pooled = stats.ranks(x), stats.ranks(y), stats.ranks(x + y)
    plain = {"correct_ties": False}
    distance = sum((a - b) ** 2 for a, b in zip(r, s, strict=True))
    assert stats.spearman(x, y, **plain).rho.exact == 1 - 6 * distance / (5 * 24)
    squares = sum((a + b) ** 2 for a, b in zip(r, s, strict=True))
    assert stats.kendall_w([x, y], **plain).w == 12 * squares / (4 * 5 * 24) - Fraction(3 * 6, 4)
    h = Fraction(12, 110) * (sum(pooled[:5]) ** 2 + sum(pooled[5:]) ** 2) / 5 - 33
    assert stats.kruskal_wallis(x, y, **plain).statistic == h
    z = (25 + 15 - sum(pooled[:5]) - 12.5) / math.sqrt(25 * 11 / 12)
    assert float(stats.mann_whitney(x, y, **plain).statistic) == pytest.approx(z)


@pytest.mark.parametrize(
    ("x", "y"), [([1, 4, 4, 7], [2, 4, 7, 8, 9, 9]), ([9, 8, 3, 6, 7], [1, 5]), ([1], [2])]
)
def test_exact_mann_whitney_by_enumeration(x, y):
    def u(first, second):
        return sum(Fraction(1 + (a < b) - (a > b), 2) for a in first for b in second)

    pooled = x + y
    law = [
        u([pooled[i] for i in chosen], [v for i, v in enumerate(pooled) if i not in chosen])
        for chosen in combinations(range(len(pooled)), len(x))
    ]
    seen, centre = u(x, y), Fraction(len(x) * len(y), 2)
    as_extreme = {
        "two-sided": [abs(value - centre) >= abs(seen - centre) for value in law],
        "greater": [value <= seen for value in law],
        "less": [value >= seen for value in law],
    }
    for alternative, flags in as_extreme.items():
        result = stats.mann_whitney(x, y, exact=True, alternative=alternative)
        assert (result.u, result.p.exact) == (seen, Fraction(sum(flags), len(law)))


def test_two_observers_concord_as_they_correlate():
    for order in permutations(range(4)):
        assert stats.kendall_w([range(4), order]).w == (1 + stats.spearman(range(4), order).rho.exact) / 2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: stats.one_sample_t([1, 2], alternative="both"), "one of two-sided"),
        (lambda: stats.one_sample_z([1], 0, 0), "sigma"),
        (lambda: stats.two_sample_t([1], [2]), "no degrees of freedom"),
        (lambda: stats.behrens_fisher([1, 1], [2, 2]), "constant"),
        (lambda: stats.correlation_t("1.1", 9), "from -1 to 1"),
        (lambda: stats.correlation_z(0, 3), "at least 4"),
        (lambda: stats.one_way([[1, 2], [3, 4]]), "two groups"),
        (lambda: stats.one_way([1, 1], [1, 1]), "0/0"),
        (lambda: stats.bartlett([1, 1], [2, 2]), "every variance is zero"),
        (lambda: stats.chi_square([1, 2], [3, 0]), "positive"),
        (lambda: stats.contingency([[1, 0], [2, 0]]), "column 2"),
        (lambda: stats.contingency([[1, 2], [2]]), "has 1 values"),
        (lambda: stats.yates(1, -1, 2, 3), "negative"),
        (lambda: stats.proportions([3, 1], [2, 2]), "exceeds"),
        (lambda: stats.proportions([0, 0], [2, 2]), "same outcome"),
        (lambda: stats.kruskal_wallis([1, 1], [1]), "constant"),
        (lambda: stats.kendall_w([[1, 1], [2, 2]]), "0/0"),
        (lambda: stats.mann_whitney(range(150), range(150), exact=True), "at most 200"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(DomainError, match=message):
        call()


def test_the_differences_from_scipy_that_the_manual_lists(draw, scipy):
    x, y = draw(12), draw(12)
    a, b = floats(x), floats(y)
    assert float(stats.moments(x).kurtosis) == pytest.approx(scipy.kurtosis(a) + 3)
    assert [float(z) for z in stats.standard_scores(x)] == pytest.approx(scipy.zscore(a, ddof=1))
    assert float(stats.generalized_mean(x, "2.5")) == pytest.approx(scipy.pmean(a, 2.5))
    ranked = stats.correlation_test(stats.ranks(x), stats.ranks(y))
    assert float(ranked.p) == pytest.approx(scipy.spearmanr(a, b).pvalue)
    assert float(stats.mann_whitney(x, y, exact=True).p) == pytest.approx(
        scipy.mannwhitneyu(a, b, method="exact").pvalue
    )
    assert stats.yates(5, 5, 5, 6, clamp=True).statistic == scipy.chi2_contingency([[5, 5], [5, 6]])[0] == 0
    assert stats.chi_square([1, 2], [2, 2]).statistic == Fraction(1, 2)
    with pytest.raises(ValueError, match="sum"):
        scipy.chisquare([1, 2], [2, 2])
