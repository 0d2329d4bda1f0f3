"""The claims of Režný and Jirkovský."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from reports.history.accuracy import Accuracy
from reports.history.claims.bounds import bounded
from reports.history.claims.verdicts import Claim
from reports.history.measuring import example, judged, measure_at
from reports.history.studies import Effort, Study
from reports.history.wording import number
from reports.render import Block, Command, Paragraph, Table, right

FOUR_DECIMALS = 5e-5
LARGE_DF = (31, 35, 40, 50, 70, 100, 150, 200, 300, 1000)


def claims(accuracies: Mapping[str, Accuracy], effort: Effort) -> list[Claim]:
    study = accuracies["alpha-chisq"].study
    return [replace(_odd(study, effort), blocks=_above_30(study, effort))]


def _odd(study: Study, effort: Effort) -> Claim:
    # The series is at its worst just before it is dropped, and dropping it is worst just after.
    spread, close = (
        np.linspace(0, 70, 70 * effort.fineness + 1),
        np.linspace(16, 16.5, 25 * effort.fineness + 1),
    )
    points = pd.DataFrame(product(np.union1d(spread, close).round(4), range(1, 30, 2)), columns=["x", "df"])
    table = judged(measure_at([study.subject], study.truth, points)[0])
    grid = "Every odd ν up to 29, with χ² evenly spaced from 0 to 70 and closely from 16 to 16.5."
    statement = "ALPHA CHISQ has four decimals for odd ν ≤ 30."
    return bounded("alpha-chisq-odd", study.source, statement, grid, table, FOUR_DECIMALS, study.names)


def _above_30(study: Study, effort: Effort) -> list[Block]:
    probabilities = np.linspace(0, 1, 25 * effort.fineness + 1)[1:-1].tolist()
    points = replace(study, rows=[{"df": df} for df in LARGE_DF]).points(probabilities)
    table = judged(measure_at([study.subject], study.truth, points)[0])
    largest = table.groupby("df")["absolute_error"].max()
    by_df = Table(
        right("ν", "Largest error", "Times the bound"),
        [[int(df), number(error, 2), f"{error / FOUR_DECIMALS:.1f}"] for df, error in largest.items()],
        "How much worse it is above 30",
        "alpha-chisq-above-30",
    )
    worst = example(table.loc[table["absolute_error"].idxmax()], study.names)
    remark = Paragraph(
        "Above ν = 30 the authors warn that the precision can be worse. At evenly spaced probabilities the "
        f"error reaches {largest.max() / FOUR_DECIMALS:.1f} times the bound: {worst}."
    )
    return [remark, Command(worst.command), by_df]
