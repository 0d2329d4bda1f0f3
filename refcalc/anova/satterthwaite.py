"""Satterthwaite's approximation: a sum of mean squares, treated as one."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from flint import fmpq

from refcalc.stats.data import total

Estimator = Literal["first", "second"]


class MeanSquare(NamedTuple):
    value: fmpq
    df: fmpq  # 0 for a sum that is zero


def combine(
    coefficients: Mapping[str, int], squares: Mapping[str, MeanSquare], estimator: Estimator = "first"
) -> MeanSquare:
    """Σ lᵢ MSᵢ, with ν = (Σ lᵢ MSᵢ)² / Σ (lᵢ MSᵢ)²/νᵢ. The second estimator divides by νᵢ + 2 instead.

    A single mean square keeps its own degrees of freedom, which need no estimate.
    """
    parts = [(times * squares[name].value, squares[name].df) for name, times in coefficients.items()]
    if len(parts) == 1:
        return MeanSquare(*parts[0])
    extra = 2 if estimator == "second" else 0
    value, spread = total(part for part, _ in parts), total(part**2 / (extra + df) for part, df in parts)
    return MeanSquare(value, value**2 / spread if spread else fmpq(0))
