"""Claims that an absolute error stays within a bound."""

from collections.abc import Mapping

import pandas as pd

from reports.history.claims.verdicts import Claim, Evidence
from reports.history.measuring import example
from reports.history.wording import number


def bounded(
    key: str,
    source: str,
    statement: str,
    grid: str,
    table: pd.DataFrame,
    bound: float,
    names: Mapping[str, str] | None = None,
) -> Claim:
    """A point without a result counts against the claim."""
    errors = table["absolute_error"].fillna(float("inf"))
    lead = (
        f"The largest error is {number(errors.max(), 4)}, {number(errors.max() / bound, 3)} times the bound:"
    )
    evidence = Evidence.of(example(table.loc[errors.idxmax()], names), lead)
    test = f"A counterexample is off by more than {number(bound)}. {grid}"
    return Claim(key, source, statement, test, len(table), int((errors > bound).sum()), [evidence])
