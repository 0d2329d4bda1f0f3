"""Values that are rational: sums in exact arithmetic, rounding ties, zeros, and quantiles on a step."""

import itertools
import math
from fractions import Fraction

import pytest

import refcalc
from refcalc.core.certify import refine
from refcalc.core.exact import rational
from refcalc.kernels import beta_exact

P = Fraction(3, 10)
LAWS = [
    ("binom", (9, P), lambda k: math.comb(9, k) * P**k * (1 - P) ** (9 - k)),
    ("binom", (400, P), lambda k: math.comb(400, k) * P**k * (1 - P) ** (400 - k)),
    ("nbinom", (4, P), lambda k: math.comb(k + 3, k) * P**4 * (1 - P) ** k),
    ("hypergeom", (20, 7, 9), lambda k: Fraction(math.comb(7, k) * math.comb(13, 9 - k), math.comb(20, 9))),
    (
        "hypergeom",
        (900, 200, 300),
        lambda k: Fraction(math.comb(200, k) * math.comb(700, 300 - k), math.comb(900, 300)),
    ),
]


@pytest.mark.parametrize(("law", "shapes", "mass"), LAWS)
def test_discrete_laws_match_rational_sums_and_their_steps(law, shapes, mass):
    family = getattr(refcalc, law)
    outcomes = range(7) if shapes[0] in (9, 20) else range(150)
    for k, cdf in list(zip(outcomes, itertools.accumulate(map(mass, outcomes)), strict=True))[
        :: len(outcomes) // 7
    ]:
        assert family.pmf(k, *shapes) == mass(k)
        assert family.cdf(k, *shapes) == cdf and family.sf(k, *shapes) == 1 - cdf
        assert float(family.sf(k, *shapes)) == float(1 - cdf)
        hair = min(cdf, 1 - cdf) / 10**200
        assert [family.ppf(cdf + d, *shapes).exact for d in (-hair, 0, hair)] == [k, k, k + 1]
        assert [family.isf(1 - cdf + d, *shapes).exact for d in (-hair, 0, hair)] == [k + 1, k, k]


@pytest.mark.parametrize(
    ("name", "args", "digits", "text"),
    [
        ("binom.pmf", (0, 3, 0.5), 2, "0.12"),
        ("nbinom.cdf", (0, 0.5, "1/64"), 2, "0.12"),
        ("hypergeom.cdf", (0, 8, 1, 7), 2, "0.12"),
        ("multinomial.pmf", ([2, 1], 3, [0.5, 0.5]), 2, "0.38"),
        ("t.cdf", (1, 1), 1, "0.8"),
        ("t.sf", (1, 1), 1, "0.2"),
        ("t.cdf", ("1/2", 2, 0, 1), 5, "0.66667"),
        ("t.pdf", (0, 4), 2, "0.38"),
        ("f.sf", (3, 2, 2), 1, "0.2"),
        ("f.pdf", (1, 2, 2), 1, "0.2"),
        ("beta.cdf", ("0.0225", 0.5, 1), 1, "0.2"),
        ("beta.ppf", ("1/64", 2, 1), 2, "0.12"),
        ("beta.isf", ("0.65", 1, 1), 1, "0.4"),
        ("special.beta", (1, 8), 2, "0.12"),
        ("special.gamma", (6,), 1, "1e+2"),
        # Logarithms that are rational
        ("chi2.logsf", (0.25, 2), 2, "-0.12"),
        ("gamma.logpdf", ("0.35", 1), 1, "-0.4"),
        ("weibull_min.logsf", ("0.0225", 0.5), 1, "-0.2"),
        ("poisson.logpmf", (0, "0.15"), 1, "-0.2"),
        ("poisson.logcdf", (0, "0.25"), 1, "-0.2"),
        ("nct.logpdf", (0, 4, 0.5, 0, "3/8"), 2, "-0.12"),
        # Zeros
        ("beta.logpdf", (0.3, 1, 1), 30, "0"),
        ("beta.logpdf", (0.5, 2, 1), 30, "0"),
        ("f.logpdf", (0, 2, 7.5), 30, "0"),
        ("t.logpdf", (0, 4, 0, 0.375), 30, "0"),
        ("special.gammaln", (2,), 30, "0"),
        ("special.betaln", (1, 1), 30, "0"),
        ("t.ppf", (0.75, 1, -1), 30, "0"),
        ("f.ppf", (0.5, 7.5, 7.5, -1), 30, "0"),
        ("lognorm.ppf", (0.5, 3, -1), 30, "0"),
        # Centres of symmetric laws
        ("norm.ppf", (0.5,), 30, "0"),
        ("nct.ppf", (0.5, 3, 0), 30, "0"),
        ("beta.cdf", (0.5, 1e20, 1e20), 30, "0.5"),
        ("binom.ppf", (0.5, 1001, 0.5), 30, "500"),
        ("binom.isf", (0.5, 10**12 + 1, 0.5), 30, "500000000000"),
        ("nbinom.ppf", (0.5, 10**9, 0.5), 30, "999999999"),
        ("hypergeom.ppf", (0.5, 10**12, 5 * 10**11, 10**11 + 1), 30, "50000000000"),
        ("hypergeom.ppf", (0.5, 10**12, 10**11 + 1, 5 * 10**11), 30, "50000000000"),
    ],
)
def test_exact_cases_end(name, args, digits, text):
    assert str(refcalc.evaluate(name, *args, digits=digits)) == text


def test_a_tie_between_two_doubles():
    # 3 ** 34 has 54 bits and is odd.
    assert float(refcalc.beta.cdf(0.75, 34, 1)) == float(Fraction(3, 4) ** 34)


def test_the_arcsine_shortcut_claims_only_what_is_true():
    halves = [Fraction(n, 2) for n in range(1, 12, 2)]
    found = 0
    for a, b, x in itertools.product(halves, halves, (Fraction(1, 4), Fraction(1, 2), Fraction(3, 4))):

        def claim(a=a, b=b, x=x):
            return beta_exact.lower_tail(rational(x / (1 - x)), rational(a), rational(b))

        attempts = iter([None])  # exact values are tried from the second attempt on
        (exact,) = refine(claim, lambda value, attempts=attempts: next(attempts, [value]), 200)
        near = Fraction(refcalc.beta.cdf(x, a, b, digits=40).text(40))
        simple = near.limit_denominator(6)
        assert (exact is not None) == (abs(near - simple) < 1e-35)
        assert exact is None or exact == rational(simple)
        found += exact is not None
    assert found >= 8


def test_multinomial_against_a_chain_of_binomials():
    assert refcalc.multinomial.pmf([1, 2, 3], 6, ["1/2", "1/3", "1/6"]).exact == Fraction(60, 2 * 9 * 216)
    large = refcalc.multinomial.logpmf([3 * 10**11, 7 * 10**11], 10**12, ["0.3", "0.7"], digits=30)
    assert str(large) == str(refcalc.binom.logpmf(3 * 10**11, 10**12, "0.3", digits=30))
    assert refcalc.multinomial.pmf([1, 1], 3, [0.5, 0.5]) == 0
    assert refcalc.multinomial.pmf([10**9, 0], 10**9, [1, 0]) == 1
