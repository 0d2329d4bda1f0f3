import math

import pytest

import refcalc
from legacy import power


def test_the_formula_in_plain_floats():
    f, nu1, nu2, lam = 3.1, 3, 20, 6
    z = (math.sqrt(3 / 20 * 39 * f) - math.sqrt(30 - 27 / 15)) / math.sqrt(3 / 20 * f + 27 / 15)
    assert float(power.z(f, nu1, nu2, lam)) == pytest.approx(z, rel=1e-14)
    assert float(power.power(f, nu1, nu2, lam)) == pytest.approx(math.erfc(z / math.sqrt(2)) / 2, rel=1e-14)


@pytest.mark.parametrize("nc", [2, 12, 30])
@pytest.mark.parametrize(("dfn", "dfd"), [(3, 20), (8, 60)])
def test_it_approximates_the_noncentral_tail(dfn, dfd, nc):
    critical = float(refcalc.f.isf("0.05", dfn, dfd))
    truth = float(refcalc.ncf.sf(critical, dfn, dfd, nc))
    assert float(power.ncf_sf(critical, dfn, dfd, nc)) == pytest.approx(truth, abs=0.02)


@pytest.mark.parametrize("arithmetic", ["dec-f", "binary32"])
def test_short_arithmetics_round(arithmetic):
    short, wide = (float(power.power(3, 3, 20, 6, name)) for name in (arithmetic, "wide"))
    assert 0 < abs(short - wide) < 1e-6


def test_arguments_outside_the_formula():
    with pytest.raises(ValueError, match="positive"):
        power.power(3, 0, 20, 6)
    with pytest.raises(ArithmeticError):
        power.power(3, 3, "0.25", 6)
