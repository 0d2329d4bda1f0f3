"""Each method against the others, where their ranges overlap, and at low precision, where bounds matter."""

import itertools
import random
from types import SimpleNamespace

import pytest
from flint import arb, fmpq

from refcalc.core.certify import refine
from refcalc.core.effort import extra_bits, nats
from refcalc.core.exact import rational
from refcalc.kernels import normal, series, taylor
from refcalc.kernels.beta import BetaPoint
from refcalc.kernels.gamma import GammaPoint
from refcalc.kernels.hypergeometric import Table
from refcalc.kernels.inverse import odds_steepness
from refcalc.kernels.mixture import Mixture, Window, mixed
from refcalc.kernels.noncentral_t import NoncentralT
from refcalc.kernels.opposite_tail import _Integrand
from refcalc.kernels.taylor import LARGE_SHAPE


def at(bits, formula):
    return refine(formula, arb, bits)


def assert_agree(*methods, loss=30):
    """Every method is tight at 140 bits, and every ball, however coarse, overlaps every other."""
    fine = [at(140, method) for method in methods]
    assert all(ball.rel_accuracy_bits() > 140 - loss for ball in fine), fine
    coarse = [at(bits, method) for method in methods for bits in (10, 24, 53)]
    for one, other in itertools.product(fine, fine + coarse):
        assert one.overlaps(other)


@pytest.mark.parametrize("score", [-9, -1, 0, 0.3, 7])
@pytest.mark.parametrize("a", ["60000.5", "1000000.1"])
def test_gamma_series_parts_and_taylor(a, score):
    a = rational(a)
    point = GammaPoint(a + rational(score * float(a) ** 0.5))
    other = point.by_series if score <= 0 else point.by_parts
    assert_agree(lambda: point.by_taylor(a).log(score > 0), lambda: other(a).log(score > 0))


@pytest.mark.parametrize(("x", "a"), [(120, "0.001"), (125, "7.5"), (130, 90), (300, "200.25")])
def test_gamma_parts_against_the_series_and_arb(x, a):
    x, a = fmpq(x), rational(a)

    def complement():
        with extra_bits(250):
            return GammaPoint(x).by_series(a).probability(True)

    def by_arb():
        with extra_bits(300):
            return arb(x).gamma_upper(a, regularized=1)

    assert_agree(lambda: GammaPoint(x).by_parts(a).probability(True), complement, by_arb)


@pytest.mark.parametrize(
    ("odds", "a", "b", "methods"),
    [
        ("0.99", "70000.5", "70000.25", "series parts taylor"),
        ("1", "100001", "100000", "series parts taylor"),
        ("9.9", "1000000", "100000.1", "series parts taylor"),
        ("0.0099", "90000", "9000000", "series parts taylor"),
        ("1.5", "300.5", "0.5", "series parts complement"),
        ("1.5", "20", "7", "series parts complement"),
        ("30", "4000", "2.5", "series parts complement"),
        ("1.4", "2", "0.001", "series complement"),
    ],
)
def test_beta_methods(odds, a, b, methods):
    def method(name):
        def formula():
            with extra_bits(260 if name == "complement" else 0):
                integral = BetaPoint(rational(odds), rational(b)).integral(rational(a))
                return getattr(integral, f"by_{name}")().probability(False)

        return formula

    assert_agree(*map(method, methods.split()))


def test_recurrence_in_the_shape_holds_across_every_switch():
    """tail(a) - tail(a + 1) = density(a) / a, with a and a + 1 on either side of a change of method."""
    large = refine(lambda: fmpq(int(LARGE_SHAPE * nats())), lambda x: x, 100)
    cases = [
        (GammaPoint(x), a)
        for a in (fmpq(1, 2), fmpq(199), large)
        for x in (a + fmpq(3, 2), fmpq(86), fmpq(87))
    ]
    for a, b in itertools.product(
        [fmpq(1, 3), fmpq(168), large], [fmpq(1, 3), fmpq(199), fmpq(200), 2 * large]
    ):
        cases += [
            (BetaPoint(odds, b), a) for odds in ((a + fmpq(3, 2)) / (b + 1), fmpq(3, 2), fmpq(9, 10) * a / b)
        ]
    for point, a in cases:

        def residue(point=point, a=a):
            upper = point.tail(a).upper
            first, second = (point.tail(shape).probability(upper) for shape in (a, a + 1))
            return (second - first if upper else first - second) / (point.density(a).value() / a)

        ratio = at(100, residue)
        assert ratio.contains(1) and ratio.rel_accuracy_bits() > 60, (a, ratio)


def test_fixed_point_series_contains_the_series_in_balls():
    rng = random.Random(3)
    for _ in range(300):
        step, bottom = rng.randint(1, 50), rng.randint(2000, 9000)
        args = rng.choice(
            [
                (rng.randint(1, 3 * bottom), rng.randint(0, step - 1), bottom, step),
                (rng.randint(-50, bottom - 1), -rng.randint(1, 9), bottom, rng.randint(0, 20)),
            ]
        )
        reference = at(200, lambda args=args: series.ratio_series(*map(arb, args)))
        assert at(rng.choice([4, 20, 60]), lambda args=args: series.ratio_series(*args)).contains(reference)


@pytest.mark.parametrize("z", [45, 62, 63, 2000])
def test_normal_tail_against_erfc(z):
    def by_erfc():
        with extra_bits(30):
            return (z / arb(2).sqrt()).erfc() / 2

    assert_agree(lambda: normal.upper_mass(fmpq(z)).value(), by_erfc)


MIXTURES = [
    (lambda: GammaPoint(fmpq(20100)), "1.5", 20000, 0),
    (lambda: GammaPoint(fmpq(9000)), "1e-30", 30000, 0),
    (lambda: GammaPoint(fmpq(1030000)), "1e6", 15000, 0),
    (lambda: BetaPoint(fmpq(5000), fmpq(9, 2)), "1", 20000, "0.5"),
    (lambda: BetaPoint(fmpq(3), fmpq(1, 100)), "0.01", 20000, 0),
]


@pytest.mark.parametrize("upper", [True, False, None])
@pytest.mark.parametrize(("point", "a", "mean", "shift"), MIXTURES)
def test_mixture_sampling_against_the_recurrence(point, a, mean, shift, upper):
    def method(name):
        def formula():
            mixture = Mixture(point(), rational(a), fmpq(mean), rational(shift))
            return getattr(mixture, name)(upper, mixture.window(mixture.centre(upper)))

        return formula

    assert_agree(method("by_sampling"), method("by_recurrence"))


@pytest.mark.parametrize("upper", [True, False, None])
@pytest.mark.parametrize(("point", "a", "mean", "shift"), MIXTURES)
def test_mixture_bounds_hold_when_the_window_is_too_narrow(point, a, mean, shift, upper):
    mixture = Mixture(refine(point, lambda x: x, 80), rational(a), fmpq(mean), rational(shift))
    truth = at(100, lambda: mixture.total(upper))
    centre = refine(lambda: mixture.centre(upper), lambda x: x, 80)
    for low, high in [(400, 2000), (2000, 400)]:
        window = Window(centre - low, centre + high, centre)
        for method in (mixture.by_recurrence, mixture.by_sampling):
            ball = at(80, lambda method=method, window=window: method(upper, window))
            assert ball.is_finite() and ball.contains(truth) and ball.rel_accuracy_bits() < 40


@pytest.mark.parametrize("upper", [True, None])
@pytest.mark.parametrize(
    ("odds", "df", "nc"),
    [("12.5", 8, "-8.25"), ("1e-6", "0.01", -5), ("1e9", "1e-20", -3), ("1e-10", "1e12", -2)],
)
def test_noncentral_t_quadrature_against_the_mixtures(odds, df, nc, upper):
    def law():
        return NoncentralT(rational(odds), rational(df), rational(nc))

    def by_mixtures():
        with extra_bits(250):
            return law().by_mixtures(upper)

    assert_agree(lambda: law().by_quadrature(upper), by_mixtures)


@pytest.mark.parametrize(
    "cells", [(10**7 + 500, 10**7, 3 * 10**7, 3 * 10**7), (10**9 + 10**6, 10**9, 3 * 10**9, 3 * 10**9)]
)
def test_hypergeometric_euler_maclaurin_against_the_terms(cells):
    assert_agree(Table(*cells).by_euler_maclaurin, Table(*cells).by_terms)


def test_steepness_bounds_the_slope_that_proves_a_quantile():
    rng = random.Random(5)
    for _ in range(150):
        odds, a, b, mean = (rational(10 ** rng.uniform(-3, 3)) for _ in range(4))
        mean *= int(rng.random() < 0.7)

        def slack(odds=odds, a=a, b=b, mean=mean):
            nudged = odds * (1 + fmpq(1, 2**30))
            here, there = (mixed(BetaPoint(x, b), a, mean).density().log() for x in (odds, nudged))
            steepness = odds_steepness(arb(odds).union(arb(nudged)), a, b, mean).upper()
            return steepness - abs(there - here) / arb(nudged / odds).log()

        assert at(120, slack) > 0


@pytest.mark.parametrize(("name", "coarse"), [("nats", lambda: 8.0), ("work", SimpleNamespace(bits=6))])
def test_taylor_bounds_hold_with_a_short_span_or_few_terms(monkeypatch, name, coarse):
    def tail():
        return GammaPoint(fmpq(1_009_000)).by_taylor(fmpq(10**6)).probability(True)

    truth = at(200, tail)
    monkeypatch.setattr(taylor, name, coarse)
    ball = at(100, tail)
    assert ball.is_finite() and ball.contains(truth) and ball.rel_accuracy_bits() < 40


@pytest.mark.parametrize("upper", [True, False, None])
def test_the_contour_bound_holds_when_the_samples_are_too_sparse(monkeypatch, upper):
    def sampled():
        law = Mixture(GammaPoint(fmpq(20100)), fmpq(3, 2), fmpq(20000))
        return law.by_sampling(upper, Window(17000, 23000, 20050))

    truth = at(140, sampled)
    monkeypatch.setattr("refcalc.kernels.mixture.nats", lambda: 6.0)
    ball = at(100, sampled)
    assert ball.is_finite() and ball.contains(truth) and ball.rel_accuracy_bits() < 40


@pytest.mark.parametrize("density", [False, True])
def test_the_quadratures_closed_form_end_holds_with_few_terms(density):
    def nodes(goal):
        return _Integrand(arb(3), fmpq(1, 100), fmpq(5), density).sum_nodes(arb(0.125), goal)

    ball = at(120, lambda: nodes(5))
    assert ball.is_finite() and ball.contains(at(160, lambda: nodes(140)))

    def below(goal):
        return _Integrand(arb(3), fmpq(1, 100), fmpq(5), density)._nodes_below(arb(-8), arb(0.125), goal)

    assert at(120, lambda: below(5)).contains(at(160, lambda: below(140)))
