"""The lecture's formulas, worked as they stand on the barnacle data, beside the general analysis."""

import re
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from statistics import mean
from typing import Any

import refcalc
from legacy import laumon, power
from refcalc import anova
from reports.papers.published import Entry, Publication

LETTERS = {"A": "recruitment", "B": "shore", "C": "treatment"}
PRECISE = Fraction(1, 10**30)  # where one side is irrational


@dataclass(frozen=True)
class Outcome:
    as_printed: Fraction
    truth: Any
    repaired: Fraction | None = None
    tolerance: Fraction = Fraction(0)

    def agrees(self, value: Fraction | None) -> bool:
        return value is not None and bool(value - self.tolerance <= self.truth <= value + self.tolerance)


def _spelled_out(term: str) -> str:
    return re.sub("[ABC]", lambda letter: LETTERS[letter[0]], term)


def _exact(number: Any) -> Fraction:
    return (
        Fraction(number.text(50))
        if isinstance(number, refcalc.Value)
        else Fraction(*number.as_integer_ratio())
    )


class Barnacles:
    def __init__(self, publication: Publication) -> None:
        # An observation is its indices i, j, k, l and its response.
        self._rows = [
            (*cell[:3], rock, Fraction(y))
            for cell in publication.data["barnacles"]
            for rock, y in enumerate(cell[3:])
        ]
        self._columns = dict(
            zip([*LETTERS.values(), "rock", "density"], zip(*self._rows, strict=True), strict=True)
        )
        self.analysis = self._analyze()
        design = self.analysis.design
        self._counts = dict(zip("abcn", map(int, [*design.levels.values(), design.replicates]), strict=True))
        self._df = {e["term"]: self._count(e.printed) for e in publication.entries if e["kind"] == "df"}
        squares = (e for e in publication.entries if e["kind"] == "squares")
        self._ms = {e["term"]: self._squares(e.instead or e.printed) / self._df[e["term"]] for e in squares}

    def _analyze(self, **options: Any) -> Any:
        factors = ["recruitment", "shore(recruitment)", "treatment"]
        return anova.analyze(self._columns, "density", factors, "shore", **options)

    def _count(self, product: str) -> int:
        return prod(
            self._counts[letter] - bool(less) for letter, less in re.findall("([abcn])(-1)?", product)
        )

    def _squares(self, formula: str) -> Fraction:
        """Rules II.3 and II.4: each product of indices stands for a mean."""
        deviations = [Fraction(0)] * len(self._rows)
        for sign, indices in re.findall(r"([-+]?) ([ijkl]+|1)\b", formula):
            keys = [tuple(row[n] for n, index in enumerate("ijkl") if index in indices) for row in self._rows]
            groups: dict[object, list[Fraction]] = defaultdict(list)
            for key, row in zip(keys, self._rows, strict=True):
                groups[key].append(Fraction(row[-1]))
            for n, key in enumerate(keys):
                deviations[n] += mean(groups[key]) * (-1 if sign == "-" else 1)
        return sum((d * d for d in deviations), Fraction(0))

    def evaluate(self, entry: Entry) -> Outcome:
        if "term" in entry.data:
            return self._of_term(entry)
        if entry["kind"] in ("fixed_lambda", "random_lambda", "normal_power"):
            return self._of_power(entry["kind"])
        return self._of_satterthwaite(entry["kind"])

    def _of_term(self, entry: Entry) -> Outcome:
        row = self.analysis[_spelled_out(entry["term"])]
        if entry["kind"] == "squares":
            return Outcome(self._squares(entry.printed), row.ss, self._squares(entry.instead))
        if entry["kind"] == "p":
            dfn, dfd = map(self._count, entry.printed.split(","))
            return Outcome(_exact(laumon.classical(row.f, dfn, dfd, "wide")), row.p, tolerance=PRECISE)
        first, second = (self._ms[name] for name in re.findall(r"MS\[(.*?)\]", entry.printed))
        if entry["kind"] == "f":
            return Outcome(first / second, row.f)
        estimate = next(c.estimate for c in self.analysis.components if c.name == row.name)
        return Outcome((first - second) / self._count(entry.printed.rpartition("/")[2]), estimate)

    def _of_satterthwaite(self, kind: str) -> Outcome:
        n = self._counts["n"]
        parts = {"B × C": self._ms["B × C"] / n, "residual": -self._ms["residual"] / n}
        analysis = self._analyze(df_estimator="second") if kind == "second_df" else self.analysis
        component = next(c for c in analysis.components if c.name == _spelled_out("B × C"))
        extra, estimate = 2 * (kind == "second_df"), sum(parts.values(), Fraction(0))
        nu = estimate**2 / sum(part**2 / (self._df[name] + extra) for name, part in parts.items())
        if kind == "formula_2":
            return Outcome(nu / len(parts), component.df, nu)
        if kind == "interval":
            limit = estimate / _exact(refcalc.evaluate("chi2.isf", "0.025", nu))
            return Outcome(limit, component.lower, nu * limit, PRECISE)
        return Outcome(nu, component.df)

    def _of_power(self, kind: str) -> Outcome:
        a, b, c, n = self._counts.values()
        design = self.analysis.design
        ones = {term.name: 1 for term in design.terms}
        if kind == "fixed_lambda":
            lam = Fraction(a * b * n * (c - 1), 2 * (1 + n))
            return Outcome(lam, anova.power(design, "treatment", ones).noncentrality, 2 * lam)
        if kind == "random_lambda":
            return Outcome(Fraction(1 + c * n), anova.power(design, "shore", ones).expected_ratio)
        # Four groups of six have ν₁ = 3 and ν₂ = 20, and Φ = 2/3 makes λ = 6.
        one_way = anova.Design("A", levels={"A": 4}, replicates=6)
        truth = anova.power(one_way, "A", {"A": "2/3", "residual": 1}).power
        upper = _exact(power.power(_exact(refcalc.evaluate("f.isf", "0.05", 3, 20)), 3, 20, 6))
        return Outcome(1 - upper, truth, upper, Fraction(5, 1000))
