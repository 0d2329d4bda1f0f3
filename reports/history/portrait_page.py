"""The section of the report on one algorithm."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from reports.audits.wording import digits
from reports.history import figures
from reports.history.accuracy import PARTS, TRUSTED_DIGITS, Accuracy, Region
from reports.history.decisions import Decisions
from reports.history.measuring import Example
from reports.history.running import Portrait
from reports.history.wording import listed, number, percent
from reports.render import Block, Bullets, Command, Details, Heading, Paragraph, Strong, Table, Text, right

CLOSE_DIGITS = 6
MOST_ROWS_NAMED = 6


def portrait_blocks(portrait: Portrait) -> list[Block]:
    accuracy, decisions = portrait.accuracy, portrait.decisions
    study, faults = accuracy.study, accuracy.faults()
    relative, absolute = accuracy.worst("relative_error"), accuracy.worst("absolute_error")
    worst = f"by relative error, {relative}."
    worst += (
        " So too by absolute error."
        if absolute.place == relative.place
        else f" By absolute error, {absolute}."
    )
    examples = [relative, absolute, *(fault.example for fault in faults)]
    examples += [side for jump in portrait.jumps for side in (jump.before, jump.after)]
    examples += [decisions.example] if decisions and decisions.example else []
    return [
        Heading(study.title, 3, study.key),
        Paragraph(study.about),
        figures.digits_map(accuracy),
        Paragraph(Strong("Where to trust it: "), trust(accuracy)),
        Paragraph(Strong("Worst point found: "), worst),
        _split(accuracy),
        *_listing("Changes of method", list(_switches(portrait)), "there are none within the map."),
        *_listing(
            "Failures",
            [
                f"{f.kind} ({f.count_of_points} of {len(accuracy.points)} points): {f.example}."
                for f in faults
            ],
            "it never stops, underflows or errs by 10 % within the map.",
        ),
        *_decisions(decisions, study.key),
        Details("The trusted range, row by row", [_runs(accuracy)]),
        Details("Commands for the points above", _commands(examples)),
    ]


def _listing(title: str, items: Sequence[Text], otherwise: str) -> list[Block]:
    return (
        [Paragraph(Strong(f"{title}:")), Bullets(items)]
        if items
        else [Paragraph(Strong(f"{title}: "), otherwise)]
    )


def span(accuracy: Accuracy, first: int, last: int) -> str:
    return f"{number(accuracy.columns[first], 3)} to {number(accuracy.columns[last], 3)}"


def trust(accuracy: Accuracy) -> str:
    regions = accuracy.trusted()
    if not regions:
        return f"no stretch of the map has {TRUSTED_DIGITS} correct digits."
    parts = "; and from ".join(span(accuracy, r.first, r.last) + _rows_named(accuracy, r) for r in regions)
    return f"it has {TRUSTED_DIGITS} correct digits for {accuracy.study.axis} from {parts}."


def _rows_named(accuracy: Accuracy, region: Region) -> str:
    study = accuracy.study
    others = [row for index, row in enumerate(study.rows) if index not in region.rows]
    if not others:
        return ", in every row" if len(study.rows) > 1 else ""
    if len(others) <= min(MOST_ROWS_NAMED, len(region.rows)):
        return ", in every row but " + listed(f"({study.where(row)})" for row in others)
    if len(region.rows) <= MOST_ROWS_NAMED:
        return ", for " + listed(f"({study.where(study.rows[index])})" for index in region.rows)
    return f", in {len(region.rows)} of the {len(study.rows)} rows"


def _runs(accuracy: Accuracy) -> Table:
    study, levels = accuracy.study, (TRUSTED_DIGITS, CLOSE_DIGITS)
    runs = zip(*map(accuracy.trusted_runs, levels), strict=True)
    rows = [
        [
            "; ".join(study.where(row) or "all" for row, _ in members),
            *(span(accuracy, *run) if run else "nowhere" for run in pair),
        ]
        for pair, members in groupby(zip(study.rows, runs, strict=True), key=lambda member: member[1])
    ]
    caption = f"The longest stretch of {study.axis} with that many correct digits at every point of the map"
    return Table(
        ["Parameters", *(f"{level} digits" for level in levels)], rows, caption, f"{study.key}-trust"
    )


def _split(accuracy: Accuracy) -> Table:
    points = accuracy.points
    rows = [
        [
            name,
            digits(points[f"{prefix}digits"].median()),
            digits(points[f"{prefix}digits"].min()),
            percent((points[f"{prefix}digits"].dropna() >= TRUSTED_DIGITS).mean()),
            number(points[f"{prefix}absolute_error"].max(), 2),
        ]
        for prefix, name in PARTS.items()
    ]
    titles = right("Median digits", "Fewest", f"With {TRUSTED_DIGITS} digits", "Largest absolute error")
    caption = f"{accuracy.study.title}: the error split over {len(points):,} points"
    return Table(["Error", *titles], rows, caption, f"{accuracy.study.key}-split")


def _switches(portrait: Portrait) -> Iterator[Text]:
    for jump in portrait.jumps:
        yield (
            f"Where {jump.about}, the result jumps from {number(jump.before.got, jump.digits)} at "
            f"{jump.before.place} to {number(jump.after.got, jump.digits)} at the machine's next number. "
            f"The truth is {number(jump.after.truth, jump.digits)}."
        )
    for about, before, after in portrait.borders:
        yield (
            f"From {before.place} to {after.place} ({about}), the median goes from "
            f"{digits(before.median_digits)} to {digits(after.median_digits)} digits, and the largest "
            f"absolute error from {number(before.largest_error, 2)} to {number(after.largest_error, 2)}."
        )


def _decisions(decisions: Decisions | None, key: str) -> list[Block]:
    lead = Strong("Decisions: ")
    if decisions is None:
        return [Paragraph(lead, "its result is not a tail probability, so no test turns on it.")]
    rows: list[list[Text]] = [
        [percent(t.level), t.points, t.flipped, percent(t.widest) if t.flipped else "–", t.unanswered]
        for t in decisions.tallies
    ]
    table = Table(
        right("Level", "Points", "Flipped", "Widest miss", "No answer"),
        rows,
        decisions.grid,
        f"{key}-decisions",
    )
    if decisions.example is None:
        return [Paragraph(lead, "none flips."), table]
    return [
        Paragraph(
            lead, f"the widest miss is at the {percent(decisions.example_level)} level: {decisions.example}."
        ),
        table,
    ]


def _commands(examples: Sequence[Example]) -> list[Block]:
    return [Command(words) for words in dict.fromkeys(tuple(example.command) for example in examples)]
