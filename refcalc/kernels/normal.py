"""The standard normal law."""

from flint import arb, fmpq

from refcalc.core.effort import extra_bits, nats
from refcalc.core.real import HALF, MAX_EXPONENT_GUARD, ZERO, Real, Scaled, estimate, whole_bits
from refcalc.kernels.quantile import PositiveLaw, positive_quantile
from refcalc.kernels.series import ratio_series
from refcalc.kernels.tail import Tail, Target


def density(z: Real) -> Scaled:
    with extra_bits(min(2 * whole_bits(z), MAX_EXPONENT_GUARD)):
        exponent = -z * z / 2
    return Scaled((2 * arb.pi()).rsqrt(), exponent)


def tail(z: Real) -> Tail:
    if isinstance(z, fmpq) and z == ZERO:
        return Tail(True, Scaled(HALF))
    return Tail(False, upper_mass(-z)) if z < 0 else Tail(True, upper_mass(z))


def upper_mass(z: Real) -> Scaled:
    """P(Z > z), for z not far below zero."""
    size = estimate(z)
    if size * size > 40 * nats() and z > 0:
        # Mills' ratio by parts (DLMF 7.12.1) keeps the logarithm within reach however large z is.
        ball = arb(z)
        return density(z).times(ratio_series(arb(-1), arb(-2), ball * ball, arb(0)) / ball)
    with extra_bits(2 * whole_bits(z) + 2):
        return Scaled((z * arb(0.5).sqrt()).erfc() / 2)


def absolute_quantile(target: Target) -> arb:
    """The quantile of |Z|."""

    def absolute_tail(z: arb) -> Tail:
        if z < 0.5:
            return Tail(False, Scaled((z * arb(0.5).sqrt()).erf()))
        return Tail(True, upper_mass(z).times(2))

    start = (target.normal_score() + 0.4).log() if target.upper else target.log() + 0.25
    law = PositiveLaw(absolute_tail, lambda z: density(z).times(2 * z), lambda z: 1 + z * z, True)
    return positive_quantile(target, law, start)


def quantile(target: Target) -> Real:
    if target.is_median:
        return ZERO
    size = absolute_quantile(target.folded())
    return size if target.upper else -size
