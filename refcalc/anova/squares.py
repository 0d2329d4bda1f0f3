"""Rules II: the sums of squares, exactly, in time proportional to the number of observations."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from flint import fmpq

from refcalc.anova.design import Design
from refcalc.anova.factors import outer_first
from refcalc.anova.observations import Cell
from refcalc.anova.terms import Term, full_model
from refcalc.stats.data import between, spread, total

Span = frozenset[str]


def _uncorrected(
    names: Sequence[str], terms: Sequence[Term], totals: Mapping[Cell, fmpq], size: int
) -> dict[Span, fmpq]:
    """Σ (total² / observations) over the margin of each term, and over the grand total."""
    margins = {frozenset(names): totals}
    # Each margin is summed from one with a single factor more, so most cost far less than the cells do.
    for term in sorted(terms, key=lambda term: -len(term.span)):
        for name in term.factors:
            if term.span - {name} not in margins:
                position = [other for other in names if other in term.span].index(name)
                sums: dict[Cell, fmpq] = defaultdict(fmpq)
                for cell, value in margins[term.span].items():
                    sums[cell[:position] + cell[position + 1 :]] += value
                margins[term.span - {name}] = sums
    return {span: total(t * t for t in sums.values()) * len(sums) / size for span, sums in margins.items()}


def sums_of_squares(design: Design, cells: Mapping[Cell, list[fmpq]]) -> dict[str, fmpq]:
    """The sum of squares on each line of the table."""
    groups = list(cells.values())
    if len(design.factors) == 1:  # the groups may differ in size
        return {design.terms[0].name: between(groups), design.residual.name: total(map(spread, groups))}

    terms = full_model(design.factors)
    totals = {cell: total(responses) for cell, responses in cells.items()}
    by_span = _uncorrected(list(design.levels), terms, totals, sum(map(len, groups)))
    residual = total(y * y for responses in groups for y in responses) - by_span[design.residual.span]
    # Multiply out the symbolic product one (index - 1) at a time. Inner factors go first: an outer index
    # must not be differenced in a term where it stands in parentheses.
    for factor in reversed(outer_first(design.factors)):
        for term in terms:
            if factor.name in term.factors:
                by_span[term.span] -= by_span[term.span - {factor.name}]

    squares = {term.name: by_span[term.span] for term in terms} | {design.residual.name: residual}
    for guest, host in design.pooled.items():
        squares[host] += squares.pop(guest)
    return squares
