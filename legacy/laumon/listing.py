"""The Fortran 77 function Q, with the listing's names, statement order and loop labels.

Repaired: labels 1 and 2 are put back, and the ENDIF too many at the page break is dropped.
"""

from itertools import islice

from legacy.arithmetic import Number, Operand, asin, select, sqrt, whole
from legacy.laumon.loops import limit_passes, products, sum_backwards
from legacy.laumon.rebuilt import EPSILON, PI, even_nu1, interme


def q(
    f: Operand,
    nu1: int,
    nu2: int,
    nbchif: int,
    arithmetic: str = "dec-f",
    terms: int | None = None,
    *,
    epsilon: Operand = EPSILON,
) -> Number:
    """P(F > f) for f > 0, meant to have `nbchif` exact digits.

    `terms` overrides N, the index of the series' last term. `epsilon` is the absolute error that is
    always accepted.
    """
    real = select(arithmetic)
    nu1, nu2, nbchif = whole(nu1, "nu1", 1), whole(nu2, "nu2", 1), whole(nbchif, "nbchif", 0)
    n = None if terms is None else whole(terms, "terms", 0)
    v1, v2 = real(nu1), real(nu2)
    x = v2 / (v2 + (v1 * real(f)))
    if nu1 % 2 == 0:
        return even_nu1(x, nu1, v2)  # REBUILT: the listing breaks off at this branch
    xp, a = _xp_and_a(x, nu1, nu2)
    if nu2 == 1:
        bn = (2 / real(PI)) * asin(sqrt(x))
        return xp * a + bn
    if n is None:
        n = interme(nu2, a, nbchif, x, xp, real(epsilon))  # REBUILT
    if nu2 % 2 == 0:
        prods = products(real, lambda prod, ri: prod * ((ri - 1) / ri), n + nu2 // 2)  # 3
    else:
        prods = products(real, lambda prod, ri: prod * (ri / (ri + 1)), n + (nu2 - 1) // 2)  # 8
    bn = sum_backwards(islice(prods, nu2 // 2, None), x, n)  # 4 and 9
    return xp * (a + bn)


def terms_needed(
    f: Operand,
    nu1: int,
    nu2: int,
    nbchif: int | None = None,
    arithmetic: str = "dec-f",
    *,
    epsilon: Operand = EPSILON,
) -> int:
    """The N that `q` would choose; without `nbchif`, the N for an absolute error of `epsilon`."""
    real = select(arithmetic)
    nu1, nu2 = whole(nu1, "nu1", 1), whole(nu2, "nu2", 1)
    if nu1 % 2 == 0 or nu2 == 1:
        return 0  # no series is summed
    x = real(nu2) / (real(nu2) + (real(nu1) * real(f)))
    xp, a = _xp_and_a(x, nu1, nu2)
    return interme(nu2, a, None if nbchif is None else whole(nbchif, "nbchif", 0), x, xp, real(epsilon))


def _xp_and_a(x: Number, nu1: int, nu2: int) -> tuple[Number, Number]:
    """The statements for odd NU1 that come before the call of INTERME."""
    real = x.arithmetic
    last = (nu1 - 1) // 2
    limit_passes(last * (nu2 // 2), "the sum A")
    a = real(0)
    xp = x ** (real(nu2) / 2) * sqrt(1 - x)
    if nu2 % 2 == 0:
        for p in range(last, 0, -1):  # 2
            prod = real(1)
            for i in range(1, nu2 // 2):  # 1
                ri = real(2 * i)
                prod = prod * (real(2 * p) - 1 + ri) / ri
            a = a + (prod * (1 - x) ** (p - 1))
        return xp, a
    xp = xp * 2 / real(PI)
    if nu2 != 1:
        limit_passes(last * (last + nu2) // 2, "the sum A")
        for p in range(last, 0, -1):  # 7
            prod = real(1)
            for i in range(1, (nu2 - 3) // 2 + 1):  # 5
                ri = real(2 * i)
                prod = prod * ((real(2 * p) + ri) / (ri + 1))
            for i in range(1, p + 1):  # 6
                ri = real(2 * i)
                prod = prod * ri / (ri - 1)
            a = a + (prod * (1 - x) ** (p - 1))
    else:
        prods = list(products(real, lambda prod, ri: prod * (ri / (ri - 1)), last))  # 10
        for p in range(last, 0, -1):  # 11
            a = a + (prods[p] * (1 - x) ** (p - 1) / real(2 * p))
    return xp, a
