"""The plan of each study, read from studies.toml, and the points of its map."""

import tomllib
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from itertools import groupby, pairwise, product
from typing import Any

import numpy as np
import pandas as pd

import refcalc
from legacy import hp55
from refcalc.catalogue import lookup
from reports.history.wording import SYMBOLS, number, where

Point = Mapping[str, float]


@dataclass(frozen=True)
class Effort:
    name: str
    fineness: int  # steps between two named columns of a map; every other grid scales with it
    search_seconds: float  # for each study's worst point


DEFAULT = Effort("default", 2, 0)
THOROUGH = Effort("thorough", 8, 10)


@dataclass(frozen=True)
class Study:
    key: str
    source: str
    title: str
    about: str
    subject: str
    truth: str
    columns: Sequence[float]
    rows: Sequence[Point]
    variable: str = "x"
    label: str = ""
    quantile: str = ""
    level: float | None = None  # x is the critical value of the central F at this level
    fixed: Point = field(default_factory=dict)
    probes: Sequence[Point] = ()
    switches: Sequence[Mapping[str, Any]] = ()
    borders: Sequence[Mapping[str, Any]] = ()
    decision: str = ""
    sides: int = 1
    stated: Mapping[str, Any] = field(default_factory=dict)

    @property
    def wide(self) -> str:
        return f"{self.subject},arithmetic=wide"

    @property
    def axis(self) -> str:
        """What the columns are."""
        if not self.quantile:
            return self.label or SYMBOLS.get(self.variable, self.variable)
        return "lower tail probability" if self.quantile.endswith("ppf") else "upper tail probability"

    def where(self, point: Point) -> str:
        return where({name: value for name, value in point.items() if name not in self.fixed}, self.names)

    def name_rows(self, indices: Sequence[int]) -> str:
        """As "ν₁ = 2; ν₁ = 9 with ν₂ = 5, 19", where every row with ν₁ = 2 is among them."""
        if not self.rows[0]:
            return ""
        *leading, last = self.rows[0]

        def lead(index: int) -> str:
            return self.where({name: self.rows[index][name] for name in leading})

        sizes = Counter(map(lead, range(len(self.rows))))
        parts = []
        for shared, members in groupby(indices, key=lead):
            values = [number(self.rows[index][last]) for index in members]
            chosen = f"{SYMBOLS.get(last, last)} = {', '.join(values)}"
            whole = shared and len(values) == sizes[shared]
            parts.append(shared if whole else " with ".join(filter(None, (shared, chosen))))
        return "; ".join(parts)

    @property
    def names(self) -> dict[str, str]:
        names = {self.variable: self.label} if self.label else {}
        return names if self.level is None else names | {"x": "critical F"}

    def refined(self, fineness: int) -> list[float]:
        """The columns, with steps on a logarithmic scale between them."""
        between = (np.geomspace(a, b, fineness + 1)[:-1] for a, b in pairwise(self.columns))
        return [*(float(f"{value:.4g}") for steps in between for value in steps), self.columns[-1]]

    def points(self, columns: Sequence[float], digits: int = 5, level: float | None = None) -> pd.DataFrame:
        """Every row at every column. Placed statistics are cut to `digits`, so that examples are short."""
        cells = product(enumerate(self.rows), enumerate(columns))
        points = pd.DataFrame(
            {"row": row, "column": column, "position": position, **self.fixed, **shapes}
            for (row, shapes), (column, position) in cells
        )
        points[self.variable] = _place(self.quantile, points, digits) if self.quantile else points["position"]
        if self.level is not None:
            points["x"] = _place("f.isf", points.assign(position=level or self.level), digits)
        return points


def _place(quantile: str, points: pd.DataFrame, digits: int) -> list[float]:
    shapes = (points[parameter.name].to_numpy(float) for parameter in lookup(quantile).parameters[1:])
    values = refcalc.batch(quantile, points["position"].to_numpy(float), *shapes)
    return [float(f"{value:.{digits}g}") for value in values]


@cache
def studies() -> tuple[Study, ...]:
    plans = tomllib.loads((files(__package__) / "studies.toml").read_text(encoding="utf-8"))
    return tuple(_study(plan, plans["columns"]) for plan in plans["study"])


def _study(plan: dict[str, Any], named_columns: Mapping[str, list[float]]) -> Study:
    if isinstance(plan["columns"], str):
        plan["columns"] = named_columns[plan["columns"]]
    if "about" not in plan:
        plan["about"] = hp55.program(plan["subject"].removeprefix("hp55:")).summary
    plan["rows"] = [
        dict(zip(table, values, strict=True))
        for table in plan.get("rows", [{}])
        for values in product(*(np.atleast_1d(choices).tolist() for choices in table.values()))
    ]
    return Study(**plan)
