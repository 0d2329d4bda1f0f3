"""The incomplete beta and gamma functions: the prefactor, and the side on which to run the fraction.

The fraction gives one tail as prefactor/F_0. It is run for the tail that lies beyond x as seen from a
point REACH past the mean, on the side of the larger shape, where it would otherwise converge slowly.
The choice is no part of the proof: `reciprocal_fraction` itself checks that l_1 > 0.
"""

from refcalc.fast.ball import ONE, Ball, add, exact, exact_sum, multiply, subtract
from refcalc.fast.compiling import inlined
from refcalc.fast.elementary import log, log_gamma
from refcalc.fast.fraction import Coefficients

# Any value below 3 keeps l_1 >= 3 - REACH positive; the larger, the fewer steps in the worst case.
REACH = 2.875

# These keep the entries of the fraction's matrices in range. The prefactor's error is about
# 2**-100·shape·log(shape), so beyond 1e9 or so only vanishing tails and their complements are settled.
LEAST_SHAPE = 2.0**-400
GREATEST_SHAPE = 2.0**40
GREATEST_GAMMA_ARGUMENT = 2.0**100


@inlined
def log_beta(a: float, b: float) -> Ball:
    return subtract(add(log_gamma(exact(a)), log_gamma(exact(b))), log_gamma(exact_sum(a, b)))


@inlined
def beta_log_prefactor(a: float, b: float, x: Ball, y: Ball, log_complete: Ball) -> Ball:
    """log(x^a y^b / B(a, b))."""
    return subtract(add(multiply(exact(a), log(x)), multiply(exact(b), log(y))), log_complete)


@inlined
def gamma_log_prefactor(a: float, x: Ball, log_complete: Ball) -> Ball:
    """log(x^a e^-x / Γ(a))."""
    return subtract(multiply(exact(a), log(x)), add(x, log_complete))


@inlined
def beta_side(a: float, b: float, x: Ball, y: Ball) -> tuple[bool, Coefficients]:
    """Whether the fraction gives I_x(a, b) rather than its complement, and its coefficients."""
    lower = x.high * (b + REACH) < y.high * (a + REACH)
    if not lower:
        a, b, x, y = b, a, y, x
    bx = multiply(exact(b), x)
    step = add(ONE, y)
    l1 = add(subtract(multiply(exact(a), y), bx), add(step, ONE))
    return lower, Coefficients(1.0, a, exact_sum(a, 1.0), y, add(add(exact(a), y), bx), l1, step)


@inlined
def gamma_side(a: float, x: Ball) -> tuple[bool, Coefficients]:
    """Whether the fraction gives P(a, x) rather than Q(a, x), and its coefficients."""
    if x.high < a + REACH:
        s = exact_sum(a, 1.0)
        return True, Coefficients(1.0, a, s, ONE, add(s, x), subtract(exact_sum(a, 3.0), x), exact(2.0))
    return False, Coefficients(0.0, 1.0, ONE, x, ONE, add(x, exact_sum(2.0, -a)), ONE)
