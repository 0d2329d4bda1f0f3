"""Write an audit's folder: the report, the summary, and every row."""

import json
from collections.abc import Sequence
from pathlib import Path

from reports.audits.outcome import Audit, Result
from reports.audits.report import document
from reports.audits.summary import FORMAT_VERSION
from reports.render import write_file, write_report
from reports.sweep import data
from reports.sweep.files import csv_header, csv_lines, replacing, write_parquet


def write_folder(audit: Audit, folder: Path, data_kind: str) -> Path:
    """Returns the path of the page."""
    by_function: dict[str, list[Result]] = {}
    for result in audit.results:
        by_function.setdefault(result.sweep.function.name, []).append(result)
    names = []
    for function, results in by_function.items() if data_kind != "none" else ():
        names.append(f"data.{data_kind}" if len(by_function) == 1 else f"data/{function}.{data_kind}")
        if data_kind == "csv":
            _write_csv(results, folder / names[-1])
        else:
            record = json.dumps({"format_version": FORMAT_VERSION, **audit.record})
            pieces = (
                data.piece(result.sweep, result.number, rows) for result in results for rows in result.parts()
            )
            with replacing(folder / names[-1]) as stream:
                write_parquet(stream, pieces, {"refcalc": record})
    write_file(folder / "summary.json", json.dumps(audit.summary(), indent=2, allow_nan=False) + "\n")
    return write_report(document(audit, names), folder)


def _write_csv(results: Sequence[Result], path: Path) -> None:
    """The workers have written the lines of each chunk already."""
    first = results[0]
    with replacing(path) as stream:
        stream.write(csv_header(data.column_names(first.sweep)))
        for chunk in range(first.sweep.chunks):
            stream.write(first.store.csv(first.sweep_number, chunk))
        for result in results:
            if result.finds is not None:
                stream.write(csv_lines(data.piece(result.sweep, result.number, result.finds)))
