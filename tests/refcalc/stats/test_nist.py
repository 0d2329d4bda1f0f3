"""Every certified value of NIST's Statistical Reference Datasets, to all its printed digits."""

import math
import re
from decimal import Decimal
from fractions import Fraction

import pytest

from refcalc import anova, stats

UNIVARIATE = ["PiDigits", "Lottery", "Lew", "Mavro", "Michelso", *(f"NumAcc{i}" for i in range(1, 5))]
ONE_WAY = ["SiRstv", "AtmWtAg", *(f"SmLs0{i}" for i in range(1, 10))]
REGRESSION = [
    "Norris",
    "Pontius",
    "NoInt1",
    "NoInt2",
    "Filip",
    "Longley",
    *(f"Wampler{i}" for i in range(1, 6)),
]
NUMBER = r"(?<!\S)(?:-?\d+\.?\d*(?:E[-+]\d+)?|Infinity)(?!\S)"
# The one value printed with 17 digits, not 15. It is the nearest double, written out: F is ...24012245550.
WAMPLER5_F = "6.7552445824012241E-03"


def read(shared, name):
    lines = (shared / "nist" / f"{name}.dat").read_text().splitlines()
    return lines[:60], [line.split() for line in lines[60:] if line.strip()]


def printed(header, start):
    """The numbers on the header lines that begin like this."""
    return [n for line in header if re.match(rf"\s*{start}", line) for n in re.findall(NUMBER, line)]


def assert_certified(values, texts):
    for value, text in zip(values, texts, strict=True):
        if text == "Infinity":
            assert value == math.inf
        elif text == WAMPLER5_F:
            assert f"{float(value):.16E}" == text
        elif Fraction(text) == 0 or "." not in text:
            assert value == Fraction(text)
        else:
            half_unit = Fraction(10) ** Decimal(text).as_tuple().exponent / 2
            assert Fraction(text) - half_unit <= value <= Fraction(text) + half_unit, text


def test_no_data_set_is_left_out(shared):
    assert {path.stem for path in (shared / "nist").glob("*.dat")} == {*UNIVARIATE, *ONE_WAY, *REGRESSION}


@pytest.mark.parametrize("name", UNIVARIATE)
def test_univariate(shared, name):
    header, rows = read(shared, name)
    y = [row[0] for row in rows]
    certified = [printed(header, f"Sample {what}")[-1] for what in ("Mean", "Standard", "Autocorrelation")]
    assert_certified([stats.mean(y), stats.standard_deviation(y), stats.autocorrelation(y)], certified)


@pytest.mark.parametrize("name", ONE_WAY)
def test_one_way(shared, name):
    header, rows = read(shared, name)
    groups = {}
    for label, value in rows:
        groups.setdefault(label, []).append(value)
    table = stats.one_way(*groups.values())
    assert_certified(
        [table.between_df, table.between_ss, table.between_ms, table.f], printed(header, "Between")
    )
    assert_certified([table.within_df, table.within_ss, table.within_ms], printed(header, "Within"))
    assert_certified([table.r_squared, table.residual_sd], printed(header, "(Certified R-Sq|Standard Dev)"))

    labels, y = zip(*rows, strict=True)
    between, within = anova.analyze({"group": labels, "y": y}, "y", ["group"]).rows
    assert_certified([between.df, between.ss, between.ms, between.f], printed(header, "Between"))
    assert_certified([within.df, within.ss, within.ms], printed(header, "Within"))


@pytest.mark.parametrize("name", REGRESSION)
def test_regression(shared, name):
    header, rows = read(shared, name)
    y, x = [row[0] for row in rows], [row[1:] for row in rows]
    parameters = printed(header, r"B\d+\s")
    intercept = bool(printed(header, r"B0\s"))
    if len(x[0]) > 1:
        fit = stats.multiple_fit(x, y)
    else:
        degree = len(parameters) // 2 - intercept
        fit = stats.polynomial_fit([row[0] for row in x], y, degree, intercept=intercept)
    assert_certified(fit.coefficients, parameters[::2])
    assert_certified(fit.standard_errors, parameters[1::2])
    assert_certified([fit.residual_sd, fit.r_squared], printed(header, "(Standard Deviation|R-Squared)"))
    explained = [fit.regression_df, fit.regression_ss, fit.regression_ss / fit.regression_df, fit.f]
    assert_certified(explained, printed(header, r"Regression\s+\d"))
    left = [fit.residual_df, fit.residual_ss, fit.residual_ss / fit.residual_df]
    assert_certified(left, printed(header, r"Residual\s+\d"))
