"""Quantiles of the gamma law, and of the odds of the beta law."""

from flint import arb, fmpq

from refcalc.core.effort import affordable, precision, work
from refcalc.core.exact import rational, to_fraction
from refcalc.core.real import ONE, ZERO, Real, magnitude, whole_bits
from refcalc.kernels import beta_exact
from refcalc.kernels.beta import BetaPoint
from refcalc.kernels.gamma import GammaPoint
from refcalc.kernels.quantile import Slope, positive_quantile
from refcalc.kernels.tail import Target


def _matching_gamma(a: fmpq, mean: fmpq) -> tuple[arb, arb]:
    """The shape and scale of the gamma law with a Poisson mixture's mean and variance (Patnaik)."""
    scale = arb(a + 2 * mean) / (a + mean)
    return (a + mean) / scale, scale


def log_gamma_start(target: Target, a: fmpq, mean: fmpq = ZERO) -> arb:
    """Roughly the logarithm of a gamma quantile: Wilson and Hilferty's cube, or the series' first term."""
    with precision(48 + whole_bits(a + mean)):
        shape, scale = _matching_gamma(a, mean)
        root = 1 - 1 / (9 * shape) + target.normal_score() / (3 * shape.sqrt())
        if shape > 0.5 and 0.5 < root < 3:
            return (scale * shape * root**3).log()
        if target.upper:
            return (scale * (shape - target.log())).log()
        return scale.log() + (target.log() + (shape + 1).lgamma()) / shape


def log_odds_start(target: Target, a: fmpq, b: fmpq, mean: fmpq = ZERO) -> arb:
    """Roughly the logarithm of a quantile of Gamma(a) / Gamma(b)."""
    with precision(48 + whole_bits(a + b + mean)):
        shape, scale = _matching_gamma(max(a, ONE - mean), mean)
        second = arb(max(b, ONE))
        return (scale * shape / second).log() + target.normal_score() * (1 / shape + 1 / second).sqrt()


def gamma_quantile(target: Target, a: fmpq) -> arb:
    return positive_quantile(
        target,
        lambda x: GammaPoint(x).tail(a),
        lambda x: GammaPoint(x).density(a),
        log_gamma_start(target, a),
        Slope.LIGHT,
    )


def odds_quantile(target: Target, a: fmpq, b: fmpq) -> Real:
    """The quantile of X / (1 - X), where X is Beta(a, b)."""
    if a == b and target.is_median:
        return ONE
    odds = positive_quantile(
        target,
        lambda odds: BetaPoint(odds, b).tail(a),
        lambda odds: BetaPoint(odds, b).density(a),
        log_odds_start(target, a, b),
        Slope.HEAVY,
    )
    candidate = _simple_rational(odds)
    if candidate is not None and isinstance(target.mass, fmpq):
        lower = beta_exact.lower_tail(candidate, a, b)
        if lower is not None and (1 - lower if target.upper else lower) == target.mass:
            return candidate
    return odds


def _simple_rational(ball: arb) -> fmpq | None:
    """A short fraction in the ball. A rational quantile is found once the precision is twice its length."""
    if not (ball > 0 and affordable(100 * abs(magnitude(ball)))):
        return None
    fraction = rational(to_fraction(ball.mid().fmpq()).limit_denominator(1 << (work.bits // 3)))
    return fraction if ball.overlaps(arb(fraction)) else None
