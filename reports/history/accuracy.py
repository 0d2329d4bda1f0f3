"""One algorithm over its map: the error and its two parts, the worst points, and where it can be trusted."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from refcalc.measures import NumberFormat, Truth, measure
from reports.history.measuring import (
    BEYOND_RANGE,
    LEFT_OUT,
    Example,
    cause,
    example,
    format_of,
    judged,
    measure_at,
    search,
)
from reports.history.studies import Effort, Study

TRUSTED_DIGITS = 3  # what a quoted probability usually has
PROBE, FOUND = -1, -2  # the `row` of a point that the plan adds, and of one that the search finds
PARTS = {"": "Total", "method_": "Method", "rounding_": "Rounding"}  # by the prefix of their columns


class Fault(NamedTuple):
    kind: str
    count_of_points: int
    example: Example


class Region(NamedTuple):
    """Rows of a map, and the first and last of a run of columns."""

    rows: Sequence[int]
    first: int
    last: int


@dataclass(frozen=True)
class Accuracy:
    study: Study
    form: NumberFormat
    columns: Sequence[float]
    table: pd.DataFrame  # the audit table, with the PARTS; `row` and `column` are negative off the map

    @cached_property
    def points(self) -> pd.DataFrame:
        return judged(self.table)

    def example(self, row: Any) -> Example:
        return example(row, self.study.names, self.study.fixed)

    def grid(self, values: Any) -> np.ndarray[Any, Any]:
        """A column of the table laid out as the map; NaN where the point could not be asked."""
        on_map = self.table["row"] >= 0
        cells = values.astype(float).mask(self.table["outcome"].isin(LEFT_OUT))[on_map]
        return np.asarray(cells).reshape(len(self.study.rows), len(self.columns))

    def worst(self, measure: str) -> Example:
        """Among the points with a result; of equal errors, that with the largest truth."""
        return self.example(self.points.sort_values([measure, "truth"], ascending=False).iloc[0])

    def mildest(self, rows: pd.DataFrame) -> Example:
        """The point that a user would meet first: nearest the median, or else furthest left on the map."""
        if self.study.quantile:
            remoteness = np.abs(np.log(rows["position"] / 0.5))
        else:
            remoteness = rows["column"].where(rows["column"] >= 0)
        return self.example(rows.loc[remoteness.fillna(np.inf).idxmin()])

    def main_error(self) -> str:
        """Which part costs more digits over the map."""
        both = self.points[["method_digits", "rounding_digits"]].dropna()
        return "method" if both["method_digits"].sum() < both["rounding_digits"].sum() else "rounding"

    def trusted(self) -> list[Region]:
        """The widest run of columns that is good in every row, then the largest good block."""
        good, count = ~(self.grid(self.table["digits"]) < TRUSTED_DIGITS), len(self.columns)
        blocks = [
            Region(rows, first, last)
            for first in range(count)
            for last in range(first + 1, count)
            if (rows := np.flatnonzero(good[:, first : last + 1].all(axis=1)).tolist())
        ]
        blocks.sort(key=lambda block: len(block.rows) * (block.last - block.first), reverse=True)
        everywhere = [block for block in blocks if len(block.rows) == len(good)][:1]
        return everywhere + [block for block in blocks[:1] if block not in everywhere]

    def trusted_runs(self, least_digits: int) -> list[tuple[int, int] | None]:
        """For each row, its longest run of columns with this many digits."""
        runs: list[tuple[int, int] | None] = []
        for good in self.grid(self.table["digits"]) >= least_digits:
            edges = np.flatnonzero(np.diff(np.concatenate([[False], good, [False]]))).reshape(-1, 2)
            first, end = max(edges.tolist(), key=lambda run: run[1] - run[0], default=(0, 0))
            runs.append((first, end - 1) if end else None)
        return runs

    def faults(self) -> list[Fault]:
        kinds = self.points.apply(_fault, axis=1)
        return [
            Fault(kind, len(rows), self.mildest(rows)) for kind, rows in self.points.groupby(kinds) if kind
        ]


def _fault(row: Any) -> str:
    if row["outcome"] != "measured":
        return "Stops: " + (cause(row["note"]).partition(":")[0] or row["outcome"])
    if row["false_zero"]:
        return "Returns 0 by its method" if row["wide"] == 0 else "Underflows or cancels to 0"
    if row["digits"] < 1:
        return "Silently impossible" if row["out_of_range"] else "Silently off by over 10%"
    return "Slightly out of range" if row["out_of_range"] else ""


def study_accuracy(study: Study, effort: Effort) -> Accuracy:
    columns = study.refined(effort.fineness * (1 if len(study.rows) > 1 else 4))
    points = _with(study.points(columns), pd.DataFrame(list(study.probes)), PROBE)
    if effort.search_seconds and study.level is None:  # a search would move x off the critical value
        finds = search(study.subject, study.truth, points, effort.search_seconds)
        points = _with(points, finds[[name for name in points if name in finds]], FOUND)
    table, wide = measure_at([study.subject, study.wide], study.truth, points)
    form = format_of(study.subject, study.truth)
    rounding = measure(table["got"].to_numpy(), Truth.given(wide["got"].to_numpy()), form)
    stopped = table["got"].isna() & wide["got"].notna()
    table = table.assign(
        # Where the truth itself underflows, zero is the right answer and there is nothing to measure.
        outcome=table["outcome"].mask((table["got"] == 0) & (table["truth"] == 0), BEYOND_RANGE),
        wide=wide["got"],
        method_digits=wide["digits"],
        method_absolute_error=wide["absolute_error"],
        rounding_digits=np.where(stopped, 0, rounding.digits),
        rounding_absolute_error=rounding.absolute,
    )
    return Accuracy(study, form, columns, table)


def _with(points: pd.DataFrame, extra: pd.DataFrame, row: int) -> pd.DataFrame:
    return pd.concat([points, extra.assign(row=row, column=-1)], ignore_index=True) if len(extra) else points
