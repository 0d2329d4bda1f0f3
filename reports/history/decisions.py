"""How often an algorithm turns a decision at the usual levels."""

from collections.abc import Callable, Iterable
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


def _against(study: Study, grids: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Each grid has its `level`, and the `threshold` that the result is compared with."""
    (table,) = measure_at([study.subject], study.truth, pd.concat(grids))
    table = pd.concat(judged(rows) for _, rows in table.groupby("level", sort=False)).reset_index(drop=True)
    got, truth, threshold = table["got"], table["truth"], table["threshold"]
    flipped = got.notna() & ((got <= threshold) != (truth <= threshold))
    return table.assign(flipped=flipped, distance=(truth / threshold - 1).abs())


def _by_statistic(study: Study, effort: Effort) -> pd.DataFrame:
    def grid(level: float) -> pd.DataFrame:
        threshold = level / study.sides
        return study.points(_near(threshold, effort), digits=7).assign(level=level, threshold=threshold)

    return _against(study, map(grid, LEVELS))


def _by_count(study: Study, effort: Effort) -> pd.DataFrame:
    above = [study.points([level]).assign(level=level, threshold=level) for level in LEVELS]
    return _against(study, [*above, *(grid.assign(k=grid["k"] - 1)[grid["k"] > 0] for grid in above)])


def _by_power(study: Study, effort: Effort) -> pd.DataFrame:
    columns = study.refined(2 * effort.fineness)
    grids = (
        study.points(columns, level=level).assign(level=level, threshold=WANTED_POWER) for level in LEVELS
    )
    return _against(study, grids)


def _by_critical_value(study: Study, effort: Effort) -> pd.DataFrame:
    cases = [(level, level, tail) for level in LEVELS for tail in _near(level, effort)]
    points = pd.DataFrame(cases, columns=[study.variable, "level", "position"])
    (table,) = measure_at([study.subject], study.truth, points)
    statistics = refcalc.batch(study.truth, table["position"].to_numpy())
    flipped = (statistics > table["got"]) != (statistics > table["truth"])
    return table.assign(flipped=flipped, distance=(table["position"] / table["level"] - 1).abs())


GRIDS: dict[str, tuple[Callable[[Study, Effort], pd.DataFrame], str]] = {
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
    table = grid(study, effort)
    near = f"{listed(map(percent, _distances(effort)))} above and below the level"
    description = description.format(near=near + (" (two-sided)" if study.sides == 2 else ""))
    flips = table[table["flipped"]]
    if flips.empty:
        return Decisions(description, table, None, 0)
    # The widest miss; of those about as wide, the most wrong.
    ranked = flips.assign(about=np.log10(flips["distance"]).round(2)).sort_values(["about", "relative_error"])
    widest = ranked.iloc[-1]
    return Decisions(description, table, example(widest, study.names), widest["level"])
