from fractions import Fraction

import numpy as np
import pytest

from refcalc import stats
from refcalc.errors import DomainError


def floats(*columns):
    return np.array(columns, dtype=float)


def test_against_numpy(draw):
    x, y = draw(12), draw(12)
    assert float(stats.covariance(x, y)) == pytest.approx(np.cov(floats(x, y))[0, 1], rel=1e-12)
    assert stats.covariance(x, y, ddof=0) == stats.covariance(x, y) * Fraction(11, 12)
    assert float(stats.correlation(x, y)) == pytest.approx(np.corrcoef(floats(x, y))[0, 1], rel=1e-12)
    centred = floats(x)[0] - floats(x).mean()
    serial = np.correlate(centred, centred, "full")[11:]
    assert [float(stats.autocorrelation(x, lag)) for lag in range(12)] == pytest.approx(serial / serial[0])


def test_exact_correlations():
    assert stats.correlation(["0.1", "0.2", "0.7"], [4, 7, 22]).exact == 1
    assert stats.correlation([1, 2, 7], [-1, -2, -7]).exact == -1
    assert stats.correlation([1, 2, 3], [1, 5, 1]).exact == 0
    with pytest.raises(DomainError, match="y is constant"):
        stats.correlation([1, 2], [3, 3])
    with pytest.raises(DomainError, match="x has 2, y has 3"):
        stats.correlation([1, 2], [3, 4, 5])


def test_partial_correlation_is_that_of_the_residuals(draw):
    x, y, u, v = (draw(9) for _ in range(4))
    rows = list(zip(u, v, strict=True))

    def residuals(column):
        fit = stats.multiple_fit(rows, column)
        return [Fraction(value) - fit.predict(row) for value, row in zip(column, rows, strict=True)]

    assert stats.partial_correlation(x, y, u, v, digits=50) == stats.correlation(residuals(x), residuals(y))
    assert stats.partial_correlation(x, y, u, u) == stats.partial_correlation(x, y, u)
    with pytest.raises(DomainError, match="0/0"):
        stats.partial_correlation(x, y, x)


def test_partial_from_correlations_follows_the_recursion(mp, agrees):
    def step(ab, ac, bc):
        return (ab - ac * bc) / mp.sqrt((1 - ac**2) * (1 - bc**2))

    given = ["0.5", "-0.2", "0.3", "0.1", "0.4", "0.25"]
    r12, r13, r14, r23, r24, r34 = map(mp.mpf, given)
    assert agrees(stats.partial_from_correlations("0.5", "-0.2", "0.1"), step(r12, r13, r23))
    expected = step(step(r12, r14, r24), step(r13, r14, r34), step(r23, r24, r34))
    assert agrees(stats.partial_from_correlations(*given), expected)
    assert stats.partial_from_correlations("0.06", "0.2", "0.3").exact == 0


@pytest.mark.parametrize("r", [("0.9", "0.9", "-0.9"), (0, 0), (0, 2, 0), (0, 0, 0, 0), (0, 1, 0)])
def test_impossible_correlations(r):
    with pytest.raises(DomainError):
        stats.partial_from_correlations(*r)


def test_biserial_scales_the_point_biserial(draw, mp, agrees):
    x, y = [0, 1, 1, 0, 1, 0, 0, 0, 1], draw(9)
    share = mp.mpf(4) / 9
    scaled = mp.mpf(stats.correlation(x, y).text(70)) * mp.sqrt(share * (1 - share))
    assert agrees(stats.biserial_correlation(x, y), scaled / mp.npdf(mp.sqrt(2) * mp.erfinv(1 - 2 * share)))
    assert agrees(stats.biserial_correlation(np.array(x) == 1, y, "0.4"), scaled / mp.mpf("0.4"))
    assert agrees(stats.biserial_correlation([0, 1], [0, 1]), mp.sqrt(mp.pi / 2))
    assert stats.biserial_correlation([0, 0, 1], [1, 3, 2]).exact == 0
    with pytest.raises(DomainError, match="zeros and ones"):
        stats.biserial_correlation([1, 2, 2], [1, 2, 3])
