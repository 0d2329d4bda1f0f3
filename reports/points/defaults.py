"""The default axis of any argument, made from its domain, so that a new distribution needs nothing here.

The variable is placed by tail probability, from the centre down to the format's subnormals, and also at
fixed edges. Each parameter climbs a ladder from tiny to huge, with fewer rungs the more parameters there are.
"""

import math

import numpy as np

from refcalc.core.function import Function, Parameter
from refcalc.measures import NumberFormat
from refcalc.measures.shape import variable
from reports.points.axes import Axis, Listed, Tails
from reports.points.placement import quantile_functions

# By the number of parameters: one, two, three or more.
_POSITIVE = (
    (1e-10, 1e-3, 0.1, 0.5, 1, 2, 3, 4.5, 10, 30, 70, 171, 1000, 1e4, 1e6, 1e10),
    (1e-6, 0.1, 1, 2, 7.5, 70, 1000, 1e7),
    (0.1, 3, 70, 1e5),
)
_NON_NEGATIVE = (
    (0, 1e-10, 1e-3, 0.1, 0.5, 1, 2, 4.5, 10, 30, 171, 745, 1e4, 1e6, 1e10),
    (0, 1e-8, 0.5, 5, 80, 1e4),
    (0, 1e-6, 5, 1000),
)
_SIGNED = (-30, -1, 0, 2.5, 40)
_COUNTS = ((0, 1, 2, 5, 20, 171, 1000, 1e6, 1e9),) * 2 + ((1, 7, 50, 400, 5000, 1e5, 1e8),)
_UNIT = (0, 1e-12, 1e-3, 0.1, 0.5, 0.7, 0.999, 1 - 2**-23, 1)

_CENTRAL_TAILS = (0.45, 0.2, 0.025, 1e-3, 1e-7, 1e-15)
_DEPTHS = (0.12, 0.35, 0.65, 0.9, 0.975)  # shares of the way down to the least normal number
_ORDINARY = (1e-3, 0.01, 0.1, 0.3, 0.5, 0.9, 1, 1.001, 1.4616, 2, 2.001, 2.5, 3, 4.2, 6, 9.9, 15, 26, 27)
_LARGE = (33.3, 100.5, 170, 171.5, 172, 1000.25, 1e6 + 0.5, 1e15)


def default_axis(function: Function, parameter: Parameter, form: NumberFormat) -> Axis | Tails:
    parameters = len(function.parameters) - 1
    if parameter.name != variable(function):
        costly = any(each.name == "nc" for each in function.parameters)  # a noncentral law
        rank = 2 if costly else min(parameters, 3) - 1
        if function.family == "special" and parameter.domain.low < 0:
            return _within(parameter, (*_POSITIVE[rank], -0.5, -7.3))
        return _within(parameter, _ladder(parameter, rank))
    tails = _tail_probabilities(form, fine=parameters == 0)
    huge = 10.0 ** math.floor(0.975 * math.log10(form.largest))
    if quantile_functions(function):
        edges = (-1, 0, 1) if parameter.name == "k" else (-math.inf, -1, 0, 1 / huge, 1, huge, math.inf)
        return Tails(Listed(np.array(tails)), ("lower", "upper"), tuple(_within(parameter, edges).values()))
    low, high = parameter.domain.low, parameter.domain.high
    if math.isfinite(low) and math.isfinite(high):  # a probability, or the like: near each end, and near zero
        near_ends = [
            end + side * p for p in (0, *tails, 0.5) for end in {low, high, 0, 1} for side in (1, -1)
        ]
        return _within(parameter, tuple(near_ends))
    sizes = (0, *tails, *_ORDINARY, *_LARGE, huge, math.inf)
    return _within(parameter, tuple(sign * size + 0.0 for size in sizes for sign in (1, -1)))


def _ladder(parameter: Parameter, rank: int) -> tuple[float, ...]:
    domain = parameter.domain
    if domain.integer:
        return _COUNTS[rank]
    if domain.high == 1:
        return (*_UNIT, -0.5, -0.999, -1)  # a probability, or a correlation
    if domain.low < 0:
        return _SIGNED
    return _POSITIVE[rank] if domain.open_low else _NON_NEGATIVE[rank]


def _tail_probabilities(form: NumberFormat, fine: bool) -> list[float]:
    floor = -math.log10(form.least_normal)
    decades = range(2, math.ceil(floor), 2) if fine else [round(depth * floor) for depth in _DEPTHS]
    below_normal = math.floor((floor - math.log10(form.tiny)) / 2)
    central = [*_CENTRAL_TAILS, *(step / 64 for step in range(1, 33) if fine)]
    return sorted({*central, *(float(f"1e-{decade}") for decade in (*decades, below_normal))})


def _within(parameter: Parameter, values: tuple[float, ...]) -> Listed:
    domain = parameter.domain
    kept = [
        value
        for value in values
        if domain.low <= value <= domain.high
        and not (domain.open_low and value == domain.low)
        and not (domain.integer and value % 1)
        and (domain.infinite or math.isfinite(value))
    ]
    return Listed(np.unique(np.array(kept, dtype=np.float64)))
