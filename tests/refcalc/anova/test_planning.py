from fractions import Fraction

import mpmath
import numpy as np
import pytest

from refcalc import anova
from refcalc.errors import DomainError

SPLIT_PLOT = anova.Design(["A", "B(A)", "C"], "B", levels={"A": 2, "B": 3, "C": 4}, replicates=5)
EFFECTS = {"A": "0.5", "B": "0.2", "C": "0.1", "A*C": "0.3", "B*C": "0.4", "residual": 2}


@pytest.mark.parametrize(
    ("term", "dfn", "dfd", "noncentrality"),
    [
        ("A", 1, 4, 60 * 0.5 / (2 + 20 * 0.2)),
        ("C", 3, 12, 30 * 3 * 0.1 / (2 + 5 * 0.4)),
        ("A*C", 3, 12, 15 * 3 * 0.3 / (2 + 5 * 0.4)),
    ],
)
def test_fixed_terms(term, dfn, dfd, noncentrality):
    scipy = pytest.importorskip("scipy.stats")
    result = anova.power(SPLIT_PLOT, term, EFFECTS, alpha="0.01")
    assert (result.dfn, result.dfd, result.approximate) == (dfn, dfd, False)
    assert float(result.phi) == pytest.approx((noncentrality / (dfn + 1)) ** 0.5)
    expected = scipy.ncf.sf(scipy.f.isf(0.01, dfn, dfd), dfn, dfd, noncentrality)
    assert float(result.power) == pytest.approx(expected, rel=1e-10)


def test_closed_forms_to_fifty_digits():
    # With two denominator degrees of freedom, the Poisson mixture of beta laws sums to one exponential.
    fixed = anova.Design(["A"], levels={"A": 2}, replicates=2)
    # With two numerator degrees of freedom, the tail of F is (1 + 2x/ν)^(-ν/2).
    random = anova.Design(["A"], "A", levels={"A": 3}, replicates=4)
    effects = {"A": 3, "residual": 1}
    with mpmath.workdps(70):
        level = mpmath.mpf("0.05")
        expected_fixed = 1 - (1 - level) * mpmath.exp(-3 * (1 - (1 - level) ** 2))
        expected_random = (1 + (level ** (-mpmath.mpf(2) / 9) - 1) / 13) ** -4.5
        for design, expected in ((fixed, expected_fixed), (random, expected_random)):
            assert abs(mpmath.mpf(str(anova.power(design, "A", effects, digits=55).power)) - expected) < 1e-50


@pytest.mark.parametrize("random", [[], ["A"]])
def test_power_is_the_rejection_rate_of_simulated_experiments(random):
    scipy = pytest.importorskip("scipy.stats")
    design = anova.Design(["A", "B(A)"], [*random, "B"], levels={"A": 3, "B": 4}, replicates=2)
    normal, runs = np.random.default_rng(1).normal, 40_000
    a = normal(size=(runs, 3, 1, 1)) if random else np.array([-1.0, 0, 1]).reshape(3, 1, 1)  # Φ = σ² = 1
    means = (a + normal(size=(runs, 3, 4, 1)) / 2 + normal(size=(runs, 3, 4, 2))).mean(axis=3)
    f = 4 * means.mean(axis=2).var(axis=1, ddof=1) / means.var(axis=2, ddof=1).mean(axis=1)
    power = anova.power(design, "A", {"A": 1, "B": "0.25", "residual": 1}).power
    assert np.mean(f > scipy.f.isf(0.05, 2, 9)) == pytest.approx(float(power), abs=0.01)


@pytest.mark.parametrize("term", ["A", "B"])
def test_no_effect_gives_exactly_alpha(term):
    result = anova.power(SPLIT_PLOT, term, EFFECTS | {term: 0}, alpha="0.025", digits=1)
    assert result.power.exact == Fraction(1, 40)


def test_a_huge_effect_ends():
    assert float(anova.power(SPLIT_PLOT, "C", EFFECTS | {"C": 10**6}).power) == 1


def test_a_term_with_no_exact_test_is_flagged():
    design = anova.Design(list("ABC"), "B, C", levels=dict.fromkeys("ABC", 3), replicates=2)
    result = anova.power(design, "A", {"A": 1, "A*B": 1, "A*C": 0, "A*B*C": 1, "residual": 1})
    assert result.approximate
    assert result.dfd == Fraction(9 + 3 - 3) ** 2 / (Fraction(81, 4) + Fraction(9, 4) + Fraction(9, 8))


@pytest.mark.parametrize(("term", "vary"), [("B*C", None), ("A", "B"), ("C", "B"), ("B", "B"), ("C", "C")])
def test_sample_size_is_the_first_that_is_enough(term, vary):
    def power(size):
        design = SPLIT_PLOT.resized({vary: size}) if vary else SPLIT_PLOT.resized(replicates=size)
        return anova.power(design, term, EFFECTS).power

    found = anova.sample_size(SPLIT_PLOT, term, EFFECTS, "0.8", vary=vary)
    assert found.achieved.power == power(found.size) >= 0.8
    assert found.size > 2
    assert all(power(size) < 0.8 for size in range(2, found.size))


def test_sample_size_for_a_textbook_t_test():
    design = anova.Design(["A"], levels={"A": 2})
    assert anova.sample_size(design, "A", {"A": "1/8", "residual": 1}, "0.8").size == 64  # Cohen's d = 0.5


def test_one_replicate_can_be_enough():
    assert anova.sample_size(SPLIT_PLOT, "A", EFFECTS | {"A": 100}, "0.8").size == 1


def test_a_target_that_is_met_exactly():
    design = anova.Design(["A", "B"], "A, B", levels={"A": 3, "B": 2})
    effects = {"A": 9, "A*B": 1, "residual": 0}  # F has 2 and 2 df, so the power is 19/(19 + 19)
    assert anova.sample_size(design, "A", effects, "0.5").size == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: anova.sample_size(SPLIT_PLOT, "A", EFFECTS, "0.9"), "only 0.5.* with 10,000,000 replicates"),
        (lambda: anova.sample_size(SPLIT_PLOT, "B", EFFECTS | {"B": 0}, "0.9"), "only 0.05 "),
        (lambda: anova.sample_size(SPLIT_PLOT, "A", EFFECTS, 1), "strictly between"),
        (lambda: anova.sample_size(SPLIT_PLOT, "A", EFFECTS, "0.9", vary="Z"), "not among"),
        (lambda: anova.power(SPLIT_PLOT, "A", {"A": 1}), r"effect of residual and of B\(A\)"),
        (lambda: anova.power(SPLIT_PLOT, "A", EFFECTS | {"B(A)": 1}), "twice"),
        (lambda: anova.power(SPLIT_PLOT, "A", EFFECTS | {"A": -1}), "negative"),
        (lambda: anova.power(SPLIT_PLOT, "B", EFFECTS | {"residual": 0}), "is zero"),
        (lambda: anova.power(SPLIT_PLOT, "residual", EFFECTS), "no test"),
        (lambda: anova.power(SPLIT_PLOT.resized(replicates=1), "B", EFFECTS), "without replication"),
        (lambda: anova.power(SPLIT_PLOT.resized({"B": "b"}), "A", EFFECTS), "needs a number"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(DomainError, match=message):
        call()
