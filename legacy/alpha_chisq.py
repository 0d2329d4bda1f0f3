"""The upper tail of chi-square: the ALGOL 60 procedure ALPHA CHISQ of Z. Režný and J. Jirkovský.

Aplikace matematiky 28(2), 1983, 153–155. The authors ran it in FORTRAN IV-PLUS on a PDP-11/34.
"""

from legacy.arithmetic import Number, Operand, exp, select, sqrt, whole

__all__ = ["alpha_chisq"]


def alpha_chisq(x: Operand, n: int, arithmetic: str = "dec-f") -> Number:
    """P(χ² > x) with n degrees of freedom: a recurrence up to n = 30, Wilson and Hilferty's formula above."""
    real = select(arithmetic)
    x, n = real(x), whole(n, "n", 1)
    if n <= 30:
        return _p(x, n)
    a = real("4.5") * n
    a = ((x / n) ** (real(1) / 3) - 1 + 1 / a) * sqrt(a)
    sign = (a > 0) - (a < 0)
    # REPAIRED: the available text closes the bracket after sign(a), which gives 0 and -0.68 for its checks.
    return real("0.5") * (1 + sign * (_p(a**2, 1) - 1))


def _p(x: Number, n: int) -> Number:
    real = x.arithmetic
    j = n - (n // 2) * 2
    if j == 0:
        f, a = real(1), real(0)
    else:
        b = f = real("0.79788456080") * sqrt(x)
        if x >= real("16.5"):
            a = real(0)
        else:
            a = 1 - b  # formula (3) lacks this leading 1 - in the available text; the procedure has it
            c, d, e = real(1), real(6), real(6)
            # REPAIRED: the available text tests abs(b) = 0.00005. The pass with c = 1 is unconditional.
            while c == 1 or abs(b) >= real("0.00005"):
                b = -b * c * x / d
                a = a - b
                e = e + 8
                d = d + e
                c = c + 2
    b = f * exp(-real("0.5") * x)
    for d in map(real, range(j + 2, n + 1, 2)):
        a = a + b
        b = b * x / d
    return a
