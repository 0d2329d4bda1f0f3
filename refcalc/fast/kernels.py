"""The two entry points, one for each family. They are compiled apart, on first use."""

import numpy as np
from numba import types
from numpy.typing import NDArray

from refcalc.fast.ball import ZERO, Ball, exact
from refcalc.fast.compiling import inlined
from refcalc.fast.coverage import DENSITY
from refcalc.fast.elementary import log_gamma
from refcalc.fast.incomplete import beta_log_prefactor, beta_side, gamma_log_prefactor, gamma_side, log_beta
from refcalc.fast.laws import INSIDE, reduce_to_beta, reduce_to_gamma
from refcalc.fast.quantities import constant, density, probability
from refcalc.fast.rounding import settle

Floats = NDArray[np.float64]

# arguments has the rows variable, first shape, second shape, loc, scale; and results has nearest, high,
# low, radius, exponent, outcome. The last two are whole numbers far below 2**53.
SIGNATURE = types.void(types.int64, types.int64, types.boolean, types.float64[:, ::1], types.float64[:, :])


def gamma_kernel(law: int, quantity: int, logarithm: bool, arguments: Floats, results: Floats) -> None:
    last_a, log_complete = 1.0, ZERO
    for i in range(arguments.shape[1]):
        reduced = reduce_to_gamma(law, arguments[0, i], arguments[1, i], arguments[3, i], arguments[4, i])
        if reduced.place != INSIDE:
            value, exponent = constant(reduced, quantity, logarithm), 0
        else:
            if reduced.a != last_a:
                last_a, log_complete = reduced.a, log_gamma(exact(reduced.a))
            log_prefactor = gamma_log_prefactor(reduced.a, reduced.x, log_complete)
            if quantity == DENSITY:
                value, exponent = density(reduced, log_prefactor, logarithm)
            else:
                lower, coefficients = gamma_side(reduced.a, reduced.x)
                value, exponent = probability(
                    reduced, log_prefactor, lower, coefficients, quantity, logarithm
                )
        _store(results, i, value, exponent)


def beta_kernel(law: int, quantity: int, logarithm: bool, arguments: Floats, results: Floats) -> None:
    last_a, last_b, log_complete = 1.0, 1.0, ZERO
    for i in range(arguments.shape[1]):
        reduced = reduce_to_beta(
            law, arguments[0, i], arguments[1, i], arguments[2, i], arguments[3, i], arguments[4, i]
        )
        a, b, x, y = reduced.a, reduced.b, reduced.x, reduced.y
        if reduced.place != INSIDE:
            value, exponent = constant(reduced, quantity, logarithm), 0
        else:
            if a != last_a or b != last_b:
                last_a, last_b, log_complete = a, b, log_beta(a, b)
            log_prefactor = beta_log_prefactor(a, b, x, y, log_complete)
            if quantity == DENSITY:
                value, exponent = density(reduced, log_prefactor, logarithm)
            else:
                lower, coefficients = beta_side(a, b, x, y)
                value, exponent = probability(
                    reduced, log_prefactor, lower, coefficients, quantity, logarithm
                )
        _store(results, i, value, exponent)


@inlined
def _store(results: Floats, i: int, value: Ball, exponent: int) -> None:
    outcome, nearest, ball, exponent = settle(value, exponent)
    results[0, i] = nearest
    results[1, i] = ball.high
    results[2, i] = ball.low
    results[3, i] = ball.radius
    results[4, i] = exponent
    results[5, i] = outcome
