"""Laumon, Martin and Balland: the N of Tables 1 and 2, and the Q of Table 2."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import groupby

import refcalc
from legacy import laumon
from reports.papers.checks import REPRODUCED, TONES, Check, Findings, checks_table, judge
from reports.papers.laumon_series import Series
from reports.papers.published import Entry, Publication
from reports.render import Block, Cell, Details, Heading, Paragraph, Table, Text, right

Judged = tuple[Entry, Check]
NAMES = {"f": "F", "nu1": "ν₁", "nu2": "ν₂"}
VIEWS: dict[str, tuple[str, Callable[[Check], str]]] = {
    "printed": ("as printed", lambda check: check.printed),
    "truth": ("in exact arithmetic", lambda check: check.truth),
    "legacy": ("in DEC F-floating", lambda check: check.legacy),
}


def check(publication: Publication) -> Findings:
    epsilon = publication.data["epsilon"]
    judged = [(e, _check_n(e, epsilon) if e["value"] == "N" else _check_q(e)) for e in publication.entries]
    first, second = ([pair for pair in judged if pair[0]["table"] == table] for table in (1, 2))
    checks = [check for _, check in judged]
    return Findings(checks, [*_first_table(first, epsilon), *_second_table(second)])


def _check_n(entry: Entry, epsilon: str) -> Check:
    point, nbchif = (entry["f"], entry["nu1"], entry["nu2"]), entry.data.get("nbchif")
    series = Series(*point)
    exact = series.least_terms(epsilon, nbchif)
    note = (
        f"With half the ε it gives {series.least_terms(Fraction(epsilon) / 2, nbchif)}."
        if entry.instead
        else ""
    )
    return judge(
        entry, laumon.terms_needed(*point, nbchif, epsilon=epsilon), exact, decisive=exact, note=note
    )


def _check_q(entry: Entry) -> Check:
    point = entry["f"], entry["nu1"], entry["nu2"]
    return judge(entry, laumon.q(*point, entry["nbchif"]), refcalc.evaluate("f.sf", *point))


def _first_table(judged: Sequence[Judged], epsilon: str) -> list[Block]:
    moved = [check for _, check in judged if check.legacy != check.truth]
    shift = max((abs(int(c.legacy) / max(int(c.truth), 1) - 1) for c in moved), default=0)
    nbchif = max(entry.data.get("nbchif", 0) for entry, _ in judged)
    return [
        Heading("Table 1: the number of terms", 3),
        Paragraph(
            f"N is the least index at which the paper's bound on the remainder is at most ε = {epsilon} "
            f"(column *), or small enough for {nbchif} significant digits (column **). The bound in exact "
            "arithmetic decides the verdict, because the subroutine that chose N is not in the available "
            f"text. Rebuilt in 24-bit arithmetic, it moves {len(moved)} of the {len(judged)} cells, by at "
            f"most {shift:.2%}."
        ),
        *(_layout(judged, "laumon-table-1", "Table 1", view, ("N *", "N **")) for view in VIEWS),
        *_exceptions(judged),
    ]


def _second_table(judged: Sequence[Judged]) -> list[Block]:
    return [
        Heading("Table 2: small probabilities", 3),
        Paragraph(
            f"Q to {judged[0][0]['nbchif']} significant digits, with the N that this takes. The printed Q "
            "are truncated, not rounded, and are judged so, against the transcription in DEC F-floating."
        ),
        *(_layout(judged, "laumon-table-2", "Table 2", view, ("N", "Q")) for view in VIEWS),
        *_exceptions(judged),
    ]


def _exceptions(judged: Sequence[Judged]) -> list[Block]:
    checks = [check for _, check in judged]
    odd = [check for check in checks if check.verdict != REPRODUCED]
    return [*([checks_table(odd)] if odd else []), Details("Value by value", [checks_table(checks)])]


def _layout(judged: Sequence[Judged], name: str, title: str, view: str, pair: tuple[str, str]) -> Table:
    """The published layout: panels side by side, in each of which one argument varies down the rows."""
    caption, text = VIEWS[view]
    groups: list[tuple[str, int]] = []
    titles: list[str] = []
    columns: list[list[Text | Cell]] = []
    for _, members in groupby(judged, key=lambda member: member[0]["panel"]):
        entries, checks = zip(*members, strict=True)
        varying = next(key for key in NAMES if len({entry[key] for entry in entries}) > 1)
        fixed = ", ".join(f"{NAMES[key]} = {entries[0][key]}" for key in NAMES if key != varying)
        cells: list[Text | Cell] = [
            text(c) if c.verdict == REPRODUCED else Cell(text(c), TONES[c.verdict]) for c in checks
        ]
        labels: list[Text | Cell] = [str(entry[varying]) for entry in entries[::2]]
        own_labels = not columns or labels != columns[0]
        groups.append((fixed, 2 + own_labels))
        titles += [NAMES[varying], *pair] if own_labels else pair
        columns += [labels] * own_labels + [cells[::2], cells[1::2]]
    return Table(right(*titles), zip(*columns, strict=True), f"{title} {caption}", f"{name}-{view}", groups)
