"""Condition numbers, which tell a hard problem from a poor algorithm."""

import math
from collections.abc import Mapping
from typing import Any

from flint import arb, fmpq

from refcalc.core.certify import refine
from refcalc.core.exact import extended
from refcalc.core.function import Function
from refcalc.core.real import Real, is_infinite
from refcalc.errors import DomainError, PrecisionError

_STEP_BITS = 70
_STEP = fmpq(1, 2**_STEP_BITS)
_GOOD_BITS = _STEP_BITS + 30  # so that the quotient is right to 1e-9
_COUNTS = {"k"}  # a step function of these, whatever their domain admits


def condition_numbers(function: Function, point: Mapping[str, Any]) -> dict[str, float]:
    """|a/f · ∂f/∂a| for each continuous argument a: the ulps by which f moves when a moves by about one.

    These are difference quotients of certified values, with a relative step of 2⁻⁷⁰: estimates, not
    bounds. An argument is left out if its quotient is undefined or cannot be had within the budget.
    """
    try:
        centre = _tight(function, point)
    except (DomainError, PrecisionError):
        return {}
    numbers: dict[str, float] = {}
    if is_infinite(centre) or centre == 0:
        return numbers
    for parameter in function.parameters + function.optional:
        name = parameter.name
        if name not in point or parameter.domain.integer or name in _COUNTS:
            continue
        argument = extended(point[name])
        if isinstance(argument, float):
            continue
        for factor in (1 - _STEP, 1 + _STEP):  # one side may be outside the domain
            try:
                numbers[name] = _quotient(centre, _tight(function, {**point, name: argument * factor}))
                break
            except DomainError:
                continue
            except PrecisionError:
                break
    return {name: number for name, number in numbers.items() if not math.isnan(number)}


def _tight(function: Function, point: Mapping[str, Any]) -> Real:
    def decide(x: Real) -> Real | None:
        return x if isinstance(x, fmpq) or x.is_exact() or x.rel_accuracy_bits() >= _GOOD_BITS else None

    return refine(function.formula(**point), decide, _GOOD_BITS + 28)


def _quotient(centre: Real, moved: Real) -> float:
    def formula() -> Real:
        return abs((arb(moved) / arb(centre)).log() / _STEP)

    return refine(formula, float, _GOOD_BITS + 28)
