"""What `audit` and `check` print."""

import json
import sys
from collections.abc import Sequence

import typer

from reports.audits import blocks, wording
from reports.audits.outcome import Audit
from reports.audits.wording import Summary
from reports.render import Block, Bullets, Document, Facts, Heading, Paragraph, Verdict, print_document

_SHOWN = 5


def finish(audit: Audit, as_json: bool) -> None:
    """Print the result, and exit with status 1 if a gate failed."""
    summary = audit.summary()
    if as_json:
        print(json.dumps(summary, indent=2, allow_nan=False))
        if summary["passed"] is False:
            print(summary["verdict"].encode("unicode_escape").decode(), file=sys.stderr)
    else:
        print_document(_document(summary))
    comparison = audit.results[0].comparison
    if comparison is not None and comparison.written:
        print(f"baseline written: {comparison.path}", file=sys.stderr)
    if audit.report is not None:
        print(f"report: {audit.report}", file=sys.stderr)
    if not audit.passed:
        raise typer.Exit(1)


def _document(summary: Summary) -> Document:
    subjects = summary.get("subjects", [summary])
    body = _single(summary) if len(subjects) == 1 else _several(subjects)
    if worse := blocks.regressions(subjects, _SHOWN):
        body += [Heading("Regressions"), *worse]
    if summary["notes"]:
        body.append(Bullets(summary["notes"]))
    return Document(blocks.title(summary), Verdict(summary["verdict"], wording.tone(summary)), body)


def _single(summary: Summary) -> list[Block]:
    body: list[Block] = [blocks.facts(summary)]
    if worst := summary["worst_points"][:_SHOWN]:
        body += [Heading("Worst points"), blocks.points_table(summary, worst)]
        body += [Paragraph(remark)] if (remark := blocks.condition_remark(worst[0])) else []
        body.append(blocks.command(worst[0]))
    for kind, finding in blocks.findings(summary):
        examples = [point for point in finding["examples"] if point not in worst]
        if finding["examples"][0] in examples and kind != "not_offered":
            heading = Heading(f"{blocks.FINDING_TITLES[kind]}: {finding['count']:,}")
            body += [heading, blocks.points_table(summary, examples), blocks.command(examples[0])]
    return body


def _several(subjects: Sequence[Summary]) -> list[Block]:
    body: list[Block] = [blocks.comparison_table(subjects)]
    if pairs := blocks.baseline_facts(subjects):
        body.append(Facts(pairs))
    body.append(Heading("Worst points" + " of those most often wrong" * (len(subjects) > _SHOWN)))
    for each in sorted(subjects, key=wording.wrongness, reverse=True)[:_SHOWN]:
        body += [
            blocks.points_table(each, [each["worst"]], caption=each["subject"]),
            blocks.command(each["worst"]),
        ]
    return body
