"""CSV that a spreadsheet opens without running any of it."""

import csv
import io
import re
from collections.abc import Iterable
from typing import Any

_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠]")
_NUMBER = re.compile(
    r"[+-](?:(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?|\d+/\d+|0x[\da-f.]+(?:p[+-]?\d+)?|inf|infinity|nan)",
    re.IGNORECASE,
)


def safe_cell(value: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would take for a formula. Numbers are left alone."""
    if isinstance(value, str) and _FORMULA.match(value) and not _NUMBER.fullmatch(value):
        return "'" + value
    return value


def to_csv(header: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    for row in (header, *rows):
        writer.writerow(map(_field, row))
    return buffer.getvalue()


def frame_to_csv(frame: Any) -> str:
    """A pandas DataFrame without its index. Floats keep every digit."""
    safe = frame.copy(deep=False)
    for name in frame.columns:
        if frame[name].dtype.kind not in "biuf":
            safe[name] = frame[name].astype(object).map(_field)
    return str(safe.rename(columns=_field).to_csv(index=False, lineterminator="\n", na_rep="nan"))


def _field(value: Any) -> Any:
    # Before Python 3.13 a lone carriage return is not quoted, and would start a new row.
    return safe_cell(value).replace("\r\n", "\n").replace("\r", "\n") if isinstance(value, str) else value
