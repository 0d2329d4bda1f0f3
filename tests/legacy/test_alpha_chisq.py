import mpmath
import pytest

from legacy import errors
from legacy.alpha_chisq import alpha_chisq


def tail(x, n):
    return float(mpmath.gammainc(n / 2, x / 2, regularized=True))


@pytest.mark.parametrize("n", range(1, 31))
def test_the_recurrence(n):
    for x in (0, 0.25, 3, 12.5, 16.25, 16.5, 40):
        assert float(alpha_chisq(x, n, "wide")) == pytest.approx(tail(x, n), abs=5e-5 if n % 2 else 1e-15)


def test_the_normal_approximation_takes_over_above_30():
    for x in (20, 31.1382, 48.8617):
        normal = mpmath.ncdf(-((x / 31) ** (1 / 3) - 1 + 2 / 279) * 139.5**0.5)
        assert float(alpha_chisq(x, 31)) == pytest.approx(float(normal), abs=2e-5)
    assert abs(float(alpha_chisq(31.1382, 40, "wide")) - tail(31.1382, 40)) > 1e-4


def test_the_series_is_dropped_from_16_5():
    assert alpha_chisq(16.5, 1) == 0 != alpha_chisq(16.49, 1)


def test_failures_are_named():
    for n in (3, 40):
        with pytest.raises(errors.IllegalArgument):
            alpha_chisq(-1, n)
    with pytest.raises(ValueError, match="n must be an integer"):
        alpha_chisq(1, 2.5)
    with pytest.raises(ValueError, match="unknown arithmetic"):
        alpha_chisq(1, 2, "vax")
