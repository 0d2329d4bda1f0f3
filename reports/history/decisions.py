"""How often an algorithm turns a decision at the usual levels."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

import refcalc
from reports.history.measuring import Example, example, judged, measure_at
from reports.history.studies import Effort, Study
from reports.history.wording import listed, percent

LEVELS = (0.05, 0.01, 0.001)
DISTANCES = (1e-4, 1e-3, 1e-2, 1e-1)  # of the true p from the level, as shares of the level
WANTED_POWER = 0.8


class Tally(NamedTuple):
    level: float
    points: int
    flipped: int
    unanswered: int
    widest: float  # the largest distance from the threshold at which a decision flips


@dataclass(frozen=True)
class Decisions:
    grid: str
    table: pd.DataFrame  # the audit table, with `level`, `distance` and `flipped`
    example: Example | None
    example_level: float

    @property
    def tallies(self) -> list[Tally]:
        return [
            Tally(
                level,
                len(rows),
                int(rows["flipped"].sum()),
                int(rows["got"].isna().sum()),
                rows["distance"][rows["flipped"]].max(),
            )
            for level, rows in self.table.groupby("level", sort=False)
        ]


def _distances(effort: Effort) -> list[float]:
    count = (len(DISTANCES) - 1) * max(effort.fineness // 2, 1) + 1
    return np.geomspace(DISTANCES[0], DISTANCES[-1], count).tolist()


def _near(level: float, effort: Effort) -> list[float]:
    return [level * (1 + side * distance) for distance in _distances(effort) for side in (-1, 1)]


def _against(study: Study, points: pd.DataFrame, threshold: float) -> pd.DataFrame:
    table = judged(measure_at([study.subject], study.truth, points)[0])
    flipped = table["got"].notna() & ((table["got"] <= threshold) != (table["truth"] <= threshold))
    return table.assign(flipped=flipped, distance=(table["truth"] / threshold - 1).abs())


def _by_statistic(study: Study, level: float, effort: Effort) -> pd.DataFrame:
    threshold = level / study.sides
    return _against(study, study.points(_near(threshold, effort), digits=7), threshold)


def _by_count(study: Study, level: float, effort: Effort) -> pd.DataFrame:
    above = study.points([level])
    points = pd.concat([above, above.assign(k=above["k"] - 1)])
    return _against(study, points[points["k"] >= 0], level)


def _by_power(study: Study, level: float, effort: Effort) -> pd.DataFrame:
    return _against(study, study.points(study.refined(2 * effort.fineness), level=level), WANTED_POWER)


def _by_critical_value(study: Study, level: float, effort: Effort) -> pd.DataFrame:
    tails = np.array(_near(level, effort))
    (table,) = measure_at([study.subject], study.truth, pd.DataFrame({study.variable: [level] * len(tails)}))
    statistics = refcalc.batch(study.truth, tails)
    flipped = (statistics > table["got"]) != (statistics > table["truth"])
    return table.assign(flipped=flipped, distance=np.abs(tails / level - 1))


GRIDS: dict[str, tuple[Callable[[Study, float, Effort], pd.DataFrame], str]] = {
    "statistic": (_by_statistic, "For each row of the map, the statistics whose true p is {near}."),
    "count": (
        _by_count,
        "For each row of the map, the counts on either side of the level, in the lower tail.",
    ),
    "critical value": (
        _by_critical_value,
        "Statistics whose true p is {near}, compared with the critical value that the program gives.",
    ),
    "power": (
        _by_power,
        f"The decision is whether a test at the level has a power above {WANTED_POWER}, for each row of the "
        "map at twice as many noncentralities.",
    ),
}


def decide(study: Study, effort: Effort) -> Decisions | None:
    if not study.decision:
        return None
    grid, description = GRIDS[study.decision]
    table = pd.concat([grid(study, level, effort).assign(level=level) for level in LEVELS], ignore_index=True)
    near = f"{listed(map(percent, _distances(effort)))} above and below the level"
    description = description.format(near=near + (" (two-sided)" if study.sides == 2 else ""))
    flips = table[table["flipped"]]
    if flips.empty:
        return Decisions(description, table, None, 0)
    # The widest miss; of those about as wide, the most wrong.
    ranked = flips.assign(about=np.log10(flips["distance"]).round(2)).sort_values(["about", "relative_error"])
    widest = ranked.iloc[-1]
    return Decisions(description, table, example(widest, study.names), widest["level"])
