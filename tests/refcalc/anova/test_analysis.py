import random
from fractions import Fraction
from itertools import product

import numpy as np
import pandas as pd
import pytest

from refcalc import anova, stats
from refcalc.errors import DomainError


def crossed(response=None, replicates=2, **levels):
    rows = list(product(*map(range, levels.values()))) * replicates
    draw = random.Random(3)
    data = {name: [row[i] for row in rows] for i, name in enumerate(levels)}
    data["y"] = [response(*row) if response else Fraction(draw.randint(0, 999), 10) for row in rows]
    return data


def without(data, drop):
    frame = pd.DataFrame(data)
    return frame[~frame.eval(drop)]


@pytest.fixture
def scipy():
    return pytest.importorskip("scipy.stats")


def test_a_dataframe_a_mapping_and_a_record_array_agree():
    data = crossed(a=2, b=3)
    data["y"] = [float(value) for value in data["y"]]
    frame = pd.DataFrame(data).astype({"a": "category"}).sample(frac=1, random_state=0)
    tables = [anova.analyze(d, "y", ["a", "b"]).rows for d in (data, frame, frame.to_records())]
    assert tables[0] == tables[1] == tables[2]


def test_p_values_and_satterthwaite(scipy):
    data = crossed(a=3, b=4, c=3)
    result = anova.analyze(data, "y", list("abc"), ["b", "c"])
    a, ab, ac, abc = (result[name] for name in ("a", "a*b", "a*c", "a*b*c"))
    assert (ab.f, ab.dfn, ab.dfd) == (ab.ms / abc.ms, 6, 12)
    assert a.f == (a.ms + abc.ms) / (ab.ms + ac.ms)
    assert a.dfn == (a.ms + abc.ms) ** 2 / (a.ms**2 / 2 + abc.ms**2 / 12)
    assert a.dfd == (ab.ms + ac.ms) ** 2 / (ab.ms**2 / 6 + ac.ms**2 / 4)
    for row in result.rows[:-1]:
        assert float(row.p) == pytest.approx(
            scipy.f.sf(float(row.f), float(row.dfn), float(row.dfd)), rel=1e-11
        )

    other = anova.analyze(data, "y", list("abc"), "b, c", pseudo_f="denominator", df_estimator="second")
    denominator = ab.ms + ac.ms - abc.ms
    assert (other["a"].f, other["a"].dfn) == (a.ms / denominator, 2)
    assert other["a"].dfd == denominator**2 / (ab.ms**2 / 8 + ac.ms**2 / 6 + abc.ms**2 / 14)
    assert other["a*b"] == ab


def test_confidence_intervals(scipy):
    data = crossed(a=4, replicates=3)
    data["y"] = [y + 40 * a for y, a in zip(data["y"], data["a"], strict=True)]
    result = anova.analyze(data, "y", "a", "a", confidence="0.9")
    between, within = result.rows
    group, residual = result.components
    assert group.estimate == group.variance == (between.ms - within.ms) / 3
    assert group.df == (between.ms - within.ms) ** 2 / (between.ms**2 / 3 + within.ms**2 / 8)
    assert (residual.estimate, residual.df) == (within.ms, 8)
    for c in result.components:
        limits = float(c.df * c.estimate) / scipy.chi2.ppf([0.95, 0.05], float(c.df))
        assert [float(c.lower), float(c.upper)] == pytest.approx(limits, rel=1e-11)


def test_components_at_and_near_zero():
    def component(shift):
        return anova.analyze({"g": list("aabb"), "y": [0, 6, shift, shift + 8]}, "y", "g", "g").components[0]

    assert (component(0).estimate, component(0).variance, component(0).lower) == (-12, 0, None)
    assert (component(4).estimate, component(4).note) == (0, "the estimate is zero")
    barely = component(4 + Fraction(1, 1000))
    assert barely.df < 1e-6
    assert "means little" in barely.note
    assert barely.estimate < barely.lower < barely.upper


def test_unbalanced_one_way():
    groups = [["1.5", 2, 4], [7], [3, 5, 9, "2.25"]]
    data = {
        "g": [i for i, group in enumerate(groups) for _ in group],
        "y": [y for group in groups for y in group],
    }
    result, direct = anova.analyze(data, "y", "g", "g"), stats.one_way(*groups)
    assert (result["g"].f, result["g"].p, result["residual"].df) == (direct.f, direct.p, 5)
    # Σ nᵢ Var(aᵢ - ā) / df, where ā is the weighted mean of independent effects of unit variance.
    shares = [Fraction(len(group), 8) for group in groups]
    n0 = sum(8 * w * (1 - 2 * w + sum(v * v for v in shares)) for w in shares) / 2
    assert result.effective_size == n0
    assert result.components[0].estimate == (direct.between_ms - direct.within_ms) / n0


def test_without_replication():
    data = crossed(a=3, b=4, replicates=1)
    additive = anova.analyze(data, "y", ["a", "b"])
    full = anova.analyze(data, "y", ["a", "b"], "b", keep_highest=True)
    assert (additive["residual"].ss, additive["residual"].df) == (full["a*b"].ss, 6)
    assert (full["residual"].ss, full["residual"].df, full["residual"].ms) == (0, 0, None)
    assert full["a"].f == additive["a"].f
    assert (full["b"].f, full["b"].p) == (None, None)
    assert "without replication" in full["b"].note
    assert [component.estimate for component in full.components] == [None] * 3
    alone = anova.analyze({"g": [1, 2, 3], "y": [1, 2, 6]}, "y", "g")
    assert (alone["g"].ss, alone["g"].f) == (14, None)


def test_pooling_matches_a_regression_on_indicators():
    data = crossed(a=2, b=3, c=2)
    result = anova.analyze(data, "y", list("abc"), max_order=1)
    rows = [[a, int(b == 1), int(b == 2), c] for a, b, c in zip(data["a"], data["b"], data["c"], strict=True)]
    fit = stats.multiple_fit(rows, data["y"])
    assert (result["residual"].ss, result["residual"].df) == (fit.residual_ss, fit.residual_df)


def test_denominators_that_are_not_positive():
    exact_fit = anova.analyze(crossed(lambda a, b: a + b, a=2, b=2), "y", ["a", "b"])
    assert [(row.f, row.p) for row in exact_fit.rows] == [(None, None)] * 4
    assert exact_fit["a"].note == "the denominator mean square is zero"

    data = crossed(lambda a, b, c: (-1) ** (a + b + c) + a, a=2, b=2, c=2)
    negative = anova.analyze(data, "y", list("abc"), "b, c", pseudo_f="denominator")
    assert negative["a"].note == "the denominator mean square is negative"

    no_effect = anova.analyze(
        crossed(lambda a, b, c: (-1) ** (a + b), a=2, b=2, c=2), "y", list("abc"), "b, c"
    )
    assert (no_effect["a"].f, no_effect["a"].dfn, no_effect["a"].p.exact) == (0, None, 1)


def test_a_huge_offset_changes_nothing():
    data = crossed(a=2, b=3)
    shifted = data | {"y": [10**40 + y for y in data["y"]]}
    assert anova.analyze(shifted, "y", ["a", "b(a)"]).rows == anova.analyze(data, "y", ["a", "b(a)"]).rows


@pytest.mark.parametrize(
    ("data", "factors", "message"),
    [
        (pd.DataFrame(crossed(a=2, b=3))[1:], ["a", "b"], r"is 2, but \(a=0, b=0\) has 1"),
        (without(crossed(a=2, b=3), "a == 1 and b == 2"), ["a", "b"], r"1 of the 6 cells: \(a=1, b=2\)$"),
        (
            without(crossed(a=3, b=3), "a == 1 and b == 2"),
            ["a", "b(a)"],
            r"3 levels in \(a=0\), but 2 in \(a=1\)",
        ),
        (without(crossed(a=2, b=2, c=2), "a == 1 and b == 1"), ["a", "b", "c(a,b)"], r"cells: \(a=1, b=1\)"),
        ({"a": list("xxyy"), "b": list("pqrs"), "y": [1] * 4}, ["a", "b"], r"write 'b\(a\)'"),
        ({n: range(3000) for n in "abcy"}, list("abc"), "and 26,999,996,992 more"),
        ({"a": list("xxyy"), "b": list("ppqq"), "y": [1] * 4}, ["a", "b(a)"], "only one level in each"),
        ({"a": ["x", None], "y": [1, 2]}, ["a"], "observation 2 has no level of a"),
        ({"a": [1.0, np.nan], "y": [1, 2]}, ["a"], "observation 2 has no level of a"),
        ({"a": pd.array([1, None]), "y": [1, 2]}, ["a"], "observation 2 has no level of a"),
        ({"a": [1, 2], "y": [1, "n/a"]}, ["a"], r"y\[1\] is not a number"),
        ({"a": [1, 2], "y": [1]}, ["a"], "lengths differ"),
        ({"a": [], "y": []}, ["a"], "at least 1"),
        ({"a": [1, 2], "y": [1, 2]}, ["z"], "no column 'z'"),
        ({"a": [1, 2], "y": [1, 2]}, ["y"], "both the response and a factor"),
        ([[1, 2]], ["a"], "must be a DataFrame"),
    ],
)
def test_refusals(data, factors, message):
    with pytest.raises(DomainError, match=message):
        anova.analyze(data, "y", factors)
