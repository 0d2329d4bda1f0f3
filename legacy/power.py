"""The normal approximation to the power of an F test, as F. Bertrand's lecture gives it.

Règles générales pour les modèles d'analyse de la variance, ENSAI, 2012, after Johnson et al., 1995.
The lecture names no machine, so the default is binary64. Its λ is half the usual noncentrality.
"""

from legacy.arithmetic import Number, Operand, select, sqrt

__all__ = ["ncf_sf", "power", "z"]


def z(f: Operand, nu1: Operand, nu2: Operand, lam: Operand, arithmetic: str = "binary64") -> Number:
    """The normal deviate that stands for the value f of a noncentral F."""
    real = select(arithmetic)
    f, nu1, nu2, lam = real(f), real(nu1), real(nu2), real(lam)
    if not (f >= 0 and nu1 > 0 and nu2 > 0 and lam >= 0):
        raise ValueError("the degrees of freedom must be positive, and f and the noncentrality not negative")
    scale = (nu1 + 4 * lam) / (nu1 + 2 * lam)
    numerator = sqrt(nu1 / nu2 * (2 * nu2 - 1) * f) - sqrt(2 * (nu1 + 2 * lam) - scale)
    return numerator / sqrt(nu1 / nu2 * f + scale)


def power(f: Operand, nu1: Operand, nu2: Operand, lam: Operand, arithmetic: str = "binary64") -> Number:
    """The power of the test whose critical value is f."""
    deviate = z(f, nu1, nu2, lam, arithmetic)
    real = deviate.arithmetic
    # REPAIRED: the available text has P(Z ≤ z), which is 1 - power.
    return Number(real.function("erfc", (deviate / sqrt(real(2))).raw), real) / 2


def ncf_sf(x: Operand, dfn: Operand, dfd: Operand, nc: Operand, arithmetic: str = "binary64") -> Number:
    """`power` with the usual noncentrality: an approximation to the upper tail of the noncentral F."""
    return power(x, dfn, dfd, select(arithmetic)(nc) / 2, arithmetic)
