"""Every function against its textbook definition in mpmath, at parameters where mpmath converges."""

import random

import mpmath
import pytest
from mpmath import exp, gamma, gammainc, log, mpf, ncdf, npdf, sqrt

import refcalc


@pytest.fixture(autouse=True)
def wide():
    with mpmath.workdps(70):
        yield


def assert_digits(value, expected, digits=30):
    assert mpf(value.text(digits)) == mpf(mpmath.nstr(expected, digits))


def lower_beta(x, a, b):
    return mpmath.betainc(a, b, 0, x, regularized=True)


def beta_density(x, a, b):
    return x ** (a - 1) * (1 - x) ** (b - 1) / mpmath.beta(a, b)


def gamma_density(x, a):
    return x ** (a - 1) * exp(-x) / gamma(a)


def lower_gamma(x, a):
    return gammainc(a, 0, x, regularized=True)


def poisson_mean(term, mean):
    return mpmath.fsum(exp(-mean) * mean**j / mpmath.factorial(j) * term(j) for j in range(70))


def over_chi(term, df):
    """The mean of term(S), where df·S² is chi-square."""
    return mpmath.quad(lambda s: term(s) * gamma_density(df * s * s / 2, df / 2) * df * s, [0, 1, 3, 8, 40])


def f_point(x, m, n):
    return m * x / (m * x + n)


# The number of shapes, the density and the cdf.
DEFINITIONS = {
    "norm": (0, npdf, ncdf),
    "gamma": (1, gamma_density, lower_gamma),
    "chi2": (1, lambda x, df: gamma_density(x / 2, df / 2) / 2, lambda x, df: lower_gamma(x / 2, df / 2)),
    "beta": (2, beta_density, lower_beta),
    "t": (
        1,
        lambda x, df: (1 + x * x / df) ** (-(df + 1) / 2) / (sqrt(df) * mpmath.beta(0.5, df / 2)),
        lambda x, df: (1 + mpmath.sign(x) * lower_beta(x * x / (df + x * x), 0.5, df / 2)) / 2,
    ),
    "f": (
        2,
        lambda x, m, n: beta_density(f_point(x, m, n), m / 2, n / 2) * m * n / (m * x + n) ** 2,
        lambda x, m, n: lower_beta(f_point(x, m, n), m / 2, n / 2),
    ),
    "lognorm": (1, lambda x, s: npdf(log(x) / s) / (s * x), lambda x, s: ncdf(log(x) / s)),
    "weibull_min": (1, lambda x, c: c * x ** (c - 1) * exp(-(x**c)), lambda x, c: 1 - exp(-(x**c))),
    "ncx2": (
        2,
        lambda x, df, nc: (
            exp(-(x + nc) / 2) * (x / nc) ** (df / 4 - 0.5) * mpmath.besseli(df / 2 - 1, sqrt(nc * x)) / 2
        ),
        lambda x, df, nc: poisson_mean(lambda j: lower_gamma(x / 2, df / 2 + j), nc / 2),
    ),
    "ncf": (
        3,
        lambda x, m, n, nc: (
            DEFINITIONS["f"][1](x, m, n)
            * exp(-nc / 2)
            * mpmath.hyp1f1((m + n) / 2, m / 2, nc * f_point(x, m, n) / 2)
        ),
        lambda x, m, n, nc: poisson_mean(lambda j: lower_beta(f_point(x, m, n), m / 2 + j, n / 2), nc / 2),
    ),
}


@pytest.mark.parametrize("law", DEFINITIONS)
def test_continuous_law(law):
    count, density, cdf = DEFINITIONS[law]
    rng, family = random.Random(law), getattr(refcalc, law)
    for _ in range(3 if law.startswith("nc") else 12):
        shapes = [mpf(rng.choice([rng.uniform(0.2, 9), rng.randint(1, 9)])) for _ in range(count)]
        loc, scale, q = mpf(rng.uniform(-2, 2)), mpf(rng.uniform(0.1, 5)), mpf(10 ** rng.uniform(-6, 0))
        for method, target in (("ppf", q), ("isf", 1 - q)):
            x = mpf(getattr(family, method)(q, *shapes, loc, scale, digits=68).text(68))
            standard = (x - loc) / scale
            lower = cdf(standard, *shapes)
            assert abs(lower - target) < q * 1e-30
            expected = {"pdf": density(standard, *shapes) / scale, "cdf": lower, "sf": 1 - lower}
            for name, truth in expected.items():
                assert_digits(getattr(family, name)(x, *shapes, loc=loc, scale=scale), truth)
                assert_digits(getattr(family, f"log{name}")(x, *shapes, loc=loc, scale=scale), log(truth))


@pytest.mark.parametrize(("x", "df", "nc"), [(1.5, 4, 2), (-1.5, 3, 2), (0, 5, -1), (-6, 7, -4), (2, 6, -14)])
def test_noncentral_t(x, df, nc):
    with mpmath.workdps(40):
        peak = ncdf(nc)  # quad's tolerance is absolute
        assert_digits(
            refcalc.nct.sf(x, df, nc), peak * over_chi(lambda s: ncdf(nc - x * s) / peak, mpf(df)), 22
        )
        density = peak * over_chi(lambda s: s * npdf(x * s - nc) / peak, mpf(df))
        assert_digits(refcalc.nct.pdf(x, df, nc), density, 22)


@pytest.mark.parametrize(("k", "mu"), [(0, 0.3), (3, 2.5), (40, 7), (900, 1000.5)])
def test_poisson(k, mu):
    masses = [exp(-mpf(mu)) * mpf(mu) ** j / mpmath.factorial(j) for j in range(k + 1)]
    assert_digits(refcalc.poisson.pmf(k, mu), masses[-1])
    assert_digits(refcalc.poisson.sf(k + 0.5, mu), 1 - mpmath.fsum(masses))


@pytest.mark.parametrize("x", [1e-30, 0.3, 1 + 2**-52, 7.5, 171.7, 1e20, -0.5, -3 + 2**-40, -1000.25])
def test_gamma_and_beta_functions(x):
    assert_digits(refcalc.special.gamma(x), gamma(x))
    assert_digits(refcalc.special.gammaln(x), mpmath.loggamma(x).real)
    assert_digits(refcalc.special.beta(x, 2.125), mpmath.beta(x, 2.125))
    assert_digits(refcalc.special.betaln(3, x), log(abs(mpmath.beta(3, x))))


@pytest.mark.parametrize("x", [1e-25, -0.3, 0.9, 5, -5, 2000])
def test_error_function(x):
    assert_digits(refcalc.special.erf(x), mpmath.erf(x))
    assert_digits(refcalc.special.erfc(x), mpmath.erfc(x))
    assert_digits(refcalc.special.erfcinv(mpmath.erfc(x)), mpf(x))
    if abs(x) < 6:
        assert_digits(refcalc.special.erfinv(mpmath.erf(x)), mpf(x))


@pytest.mark.parametrize(("a", "b", "x"), [(0.5, 3.5, 0.2), (30, 2, 0.7), (0.01, 0.02, 0.99)])
def test_incomplete_functions_and_their_inverses(a, b, x):
    special = refcalc.special
    for function, shapes, lower in [
        ("gammainc", [a], lower_gamma(x, a)),
        ("betainc", [a, b], lower_beta(x, a, b)),
    ]:
        assert_digits(getattr(special, function)(*shapes, x), lower)
        assert_digits(getattr(special, f"{function}c")(*shapes, x), 1 - lower)
        assert_digits(getattr(special, f"{function}inv")(*shapes, lower), mpf(x), 25)
        assert_digits(getattr(special, f"{function}cinv")(*shapes, 1 - lower), mpf(x), 25)


def test_bivariate_normal_density():
    x, y, s, t, rho = map(mpf, (1.5, -0.25, 2, 0.5, 0.75))
    given_x = npdf(y, 1 + rho * t * (x - 3) / s, t * sqrt(1 - rho**2))
    args = [x, y], [3, 1], [[s * s, rho * s * t], [rho * s * t, t * t]]
    assert_digits(refcalc.multivariate_normal.pdf(*args), npdf(x, 3, s) * given_x)
    assert_digits(refcalc.multivariate_normal.logpdf(*args), log(npdf(x, 3, s) * given_x))
