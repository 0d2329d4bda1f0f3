"""Rules I: the terms of the model."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from refcalc.anova.factors import Factor, outer_first
from refcalc.errors import DomainError

MAX_TERMS = 4095  # twelve crossed factors


@dataclass(frozen=True)
class Term:
    """The effect of `factors` inside each combination of `within`. The residual has no factor of its own."""

    name: str
    factors: tuple[str, ...]
    within: tuple[str, ...]
    random: bool

    @cached_property
    def span(self) -> frozenset[str]:
        return frozenset(self.factors + self.within)


def _term(own: Sequence[Factor], factors: Sequence[Factor]) -> Term:
    outer = [factor for factor in factors if any(factor.name in inner.within for inner in own)]
    names, within = tuple(f.name for f in own), tuple(f.name for f in outer)
    name = f"{names[0]}({', '.join(within)})" if len(own) == 1 and within else " × ".join(names)
    return Term(name, names, within, any(factor.random for factor in (*own, *outer)))


def full_model(factors: Sequence[Factor]) -> list[Term]:
    """Every main effect, then every interaction of factors none of which is nested in another."""
    spans: list[frozenset[str]] = [frozenset()]
    for factor in outer_first(factors):
        spans += [span | {factor.name} for span in spans if span.issuperset(factor.within)]
        if len(spans) - 1 > MAX_TERMS:
            raise DomainError(f"the design has more than {MAX_TERMS} terms, the limit (12 crossed factors)")
    positions = []
    for span in spans[1:]:
        own = span.difference(*(factor.within for factor in factors if factor.name in span))
        positions.append([i for i, factor in enumerate(factors) if factor.name in own])
    positions.sort(key=lambda own: (len(own), own))
    terms = [_term([factors[i] for i in own], factors) for own in positions]
    if len({term.name for term in terms}) < len(terms):
        raise DomainError("a factor has the name of another term of the model; rename it")
    return terms


def residual_term(factors: Sequence[Factor]) -> Term:
    names = tuple(factor.name for factor in factors)
    name = "residual"
    while name in names:
        name += " error"
    return Term(name, (), names, random=True)
