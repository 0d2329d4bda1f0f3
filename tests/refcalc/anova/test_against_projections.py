"""Random designs, against linear algebra that knows nothing of the rules.

A term's sum of squares is y'Qy, where Q projects on what its indicator columns add to those before it.
Its expectation is then tr(QV) + μ'Qμ, for the covariance V and mean μ of the model.
"""

import random
from fractions import Fraction
from itertools import combinations, product
from math import prod

import pytest
from flint import fmpq, fmpq_mat

from refcalc import anova


class Experiment:
    def __init__(self, seed):
        self.draw = draw = random.Random(seed)
        while True:
            self.above = {}
            for name in "ABCD"[: draw.randint(2, 4)]:
                parents = [other for other in self.above if draw.random() < 0.35]
                self.above[name] = set(parents).union(*(self.above[parent] for parent in parents))
            self.levels = {name: draw.choice([2, 2, 3, 4]) for name in self.above}
            self.replicates = draw.choice([2, 2, 3])
            if prod(self.levels.values()) * self.replicates <= 54:
                break
        self.random = [name for name in self.above if draw.random() < 0.55]
        self.specs = [f"{f}({','.join(sorted(up))})" if up else f for f, up in self.above.items()]
        draw.shuffle(self.specs)
        cells = product(*map(range, self.levels.values()))
        self.rows = [dict(zip(self.levels, cell, strict=True)) for cell in cells] * self.replicates
        draw.shuffle(self.rows)
        subsets = (frozenset(s) for size in range(5) for s in combinations(self.levels, size))
        self.spans = [span for span in subsets if all(self.above[name] <= span for name in span)]

    def matrix(self, entry):
        return fmpq_mat([[entry(r, s) for s in self.rows] for r in self.rows])

    def covariance(self, span, centred=()):
        """Of effects with unit variance, after subtracting their mean over each `centred` factor."""
        return self.matrix(
            lambda r, s: prod((int(r[f] == s[f]) - fmpq(f in centred, self.levels[f]) for f in span), start=1)
        )

    def projections(self):
        size = len(self.rows)
        self.identity = fmpq_mat(size, size, [int(i == j) for i in range(size) for j in range(size)])
        left, found = self.identity, {}
        for span in self.spans:
            reduced, rank = (self.covariance(span) * left).rref()
            basis = fmpq_mat(reduced.tolist()[:rank])
            found[span] = basis.transpose() * (basis * basis.transpose()).inv() * basis
            left = left - found[span]
        return found | {"residual": left}

    def columns(self, unique):
        def label(row, name):
            return "/".join(str(row[f]) for f in [*sorted(self.above[name])] * unique + [name])

        return {name: [label(row, name) for row in self.rows] for name in self.levels}


def trace(a, b):
    return sum(x * y for x, y in zip(a.entries(), b.entries(), strict=True))  # both are symmetric


def key(term):
    return term.span if term.factors else "residual"


@pytest.mark.parametrize("seed", range(40))
def test_a_random_design(seed):
    trial = Experiment(seed)
    projections = trial.projections()
    y = [Fraction(trial.draw.randint(-(10**6), 10**6), 1000) for _ in trial.rows]
    column = fmpq_mat([[fmpq(v.numerator, v.denominator)] for v in y])
    restricted = seed % 4 < 2
    data = trial.columns(unique=seed % 2) | {"y": y}
    result = anova.analyze(data, "y", trial.specs, trial.random, restricted=restricted)
    design = result.design

    assert {key(term) for term in design.terms} == projections.keys() - {frozenset()}
    assert sum(row.ss for row in result.rows) == result.total_ss == sum((v - result.mean) ** 2 for v in y)
    for term in design.terms:
        assert result[term].df == trace(projections[key(term)], trial.identity)
        assert str(result[term].ss) == str((column.transpose() * projections[key(term)] * column)[0, 0])

    symbolic = anova.Design(trial.specs, trial.random, restricted=restricted)
    letters = {symbolic.levels[name]: count for name, count in trial.levels.items()} | {"n": trial.replicates}
    table = design.intermediate_table()
    for source in design.terms:
        second_moment = moment(trial, source, restricted, result[source].df)
        for term in design.terms:
            coefficient = trace(projections[key(term)], second_moment) / result[term].df
            assert design.expected_mean_square(term).get(source.name, 0) == coefficient
            formula = symbolic.expected_mean_square(term).get(source.name, 0)
            assert (formula if isinstance(formula, int) else formula(**letters)) == coefficient
            if term.factors and term.span <= source.span:  # Rule III.7 on the intermediate table
                entries = zip([*design.levels, None], table[source.name], strict=True)
                assert prod(entry for name, entry in entries if name not in term.factors) == coefficient

    for term in design.terms[:-1]:
        own = design.expected_mean_square(term)[term.name]
        for form in ("positive", "denominator"):
            ratio = design.ratio(term, form)
            for source in design.terms:
                top, bottom = (
                    sum(c * design.expected_mean_square(name).get(source.name, 0) for name, c in side.items())
                    for side in (ratio.numerator, ratio.denominator)
                )
                assert top - bottom == (own if source == term else 0)
        assert min(design.ratio(term).denominator.values()) > 0 < min(design.ratio(term).numerator.values())
        assert design.ratio(term, "denominator").numerator == {term.name: 1}

    estimates = {component.name: component.estimate for component in result.components}
    for name in estimates:
        assert result[name].ms == sum(c * estimates[k] for k, c in design.expected_mean_square(name).items())


def moment(trial, term, restricted, df):
    """E(uu') for the effects u of a term, scaled so that its parameter is 1."""
    if not term.factors:
        return trial.identity
    own = term.span.difference(*(trial.above[name] for name in term.span))
    if term.span.intersection(trial.random):
        return trial.covariance(term.span, own.difference(trial.random) if restricted else ())
    noise = fmpq_mat([[trial.draw.randint(-(10**9), 10**9)] for _ in trial.rows])
    effects = trial.covariance(term.span, own) * noise
    distinct = {
        tuple(row[f] for f in term.span): u for row, u in zip(trial.rows, effects.entries(), strict=True)
    }
    return effects * effects.transpose() * df / sum(u * u for u in distinct.values())


def test_the_designs_are_varied():
    trials = [Experiment(seed) for seed in range(40)]
    designs = [anova.Design(trial.specs, trial.random) for trial in trials]
    assert any(not design.ratio(term).exact for design in designs for term in design.terms[:-1])
    assert any(len(trial.above[f]) == 2 and not trial.above["B"] for trial in trials for f in trial.above)
    assert any(trial.above[f] for trial in trials for name in trial.above for f in trial.above[name])
    assert any(f not in t.random and t.above[f].intersection(t.random) for t in trials for f in t.above)
