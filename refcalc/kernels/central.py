"""Quantiles of the gamma law, and of the odds of the beta law."""

from flint import arb, fmpq

from refcalc.core.effort import affordable, extra_bits, work
from refcalc.core.exact import rational, to_fraction
from refcalc.core.real import ONE, Real, magnitude, whole_bits
from refcalc.kernels import beta_exact
from refcalc.kernels.beta import BetaPoint
from refcalc.kernels.gamma import GammaPoint
from refcalc.kernels.quantile import Slope, positive_quantile
from refcalc.kernels.tail import Target


def log_gamma_start(target: Target, shape: Real) -> arb:
    """Roughly the logarithm of a gamma quantile: Wilson and Hilferty's cube, or the series' first term."""
    with extra_bits(whole_bits(shape)):
        a = arb(shape)
        root = 1 - 1 / (9 * a) + target.normal_score() / (3 * a.sqrt())
        if a > 0.5 and 0.5 < root < 3:
            return a.log() + 3 * root.log()
        if target.upper:
            return (a - target.log()).log()
        return (target.log() + (a + 1).lgamma()) / a


def log_odds_start(target: Target, a: Real, b: Real) -> arb:
    """Roughly the logarithm of a quantile of Gamma(a) / Gamma(b)."""
    with extra_bits(whole_bits(a + b)):
        a, b = arb(a).max(arb(1)), arb(b).max(arb(1))
        return (a / b).log() + target.normal_score() * (1 / a + 1 / b).sqrt()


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
