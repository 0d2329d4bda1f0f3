"""Report folders. Everything is rendered before anything is written."""

import os
import secrets
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO

from reports.errors import InputError
from reports.render.document import Document, Figure, Link, Paragraph, Table, Text, identifiers, walk
from reports.render.figures import render_figure
from reports.render.html import to_html
from reports.render.latex import to_latex
from reports.render.markdown import to_markdown


def write_report(
    document: Document,
    folder: str | os.PathLike[str],
    files: Mapping[str, str | bytes] | None = None,
    mapper: Callable[..., Iterable[Any]] = map,
) -> Path:
    """Write index.html, report.md, tables/, figures/ and the data `files`; return the page's path.

    `mapper` draws the figures; a report with many can pass a parallel `map`.
    """
    folder = report_folder(folder)
    contents = dict(files or {})
    if contents:
        links: list[Text] = [part for name in contents for part in (", ", Link(name, name))]
        document = replace(document, blocks=[*document.blocks, Paragraph("Data: ", links[1:], ".")])
    names = identifiers(document)
    blocks = list(walk(document.blocks))
    contents |= {f"tables/{names[id(b)]}.tex": to_latex(b) for b in blocks if isinstance(b, Table) and b.name}
    figures = [block for block in blocks if isinstance(block, Figure)]
    drawn = {}
    for figure, images in zip(figures, mapper(render_figure, figures), strict=True):
        drawn[id(figure)] = images["svg"]
        contents |= {f"figures/{names[id(figure)]}.{suffix}": image for suffix, image in images.items()}
    contents["report.md"] = to_markdown(document)
    contents["index.html"] = to_html(document, drawn=drawn)
    for name, content in contents.items():
        write_file(folder / name, content)
    return folder / "index.html"


def report_folder(folder: str | os.PathLike[str]) -> Path:
    """Refuse a place where no report can be written. Long commands ask before they start."""
    path = Path(folder)
    nearest = next(place for place in (path, *path.absolute().parents) if place.exists())
    if not nearest.is_dir():
        raise InputError(f"cannot write a report in {path}: {nearest} is a file, not a folder")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"cannot write a report in {path}: {nearest} is not writable")
    return path


@contextmanager
def drafting(path: Path) -> Iterator[BinaryIO]:
    """A stream whose content takes the place of `path`, in a folder that exists, if the block ends well."""
    draft = path.with_name(f".{secrets.token_hex(8)}.part")
    try:
        with draft.open("wb") as stream:
            yield stream
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_file(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replace the file whole or not at all."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with drafting(path) as stream:
            stream.write(content if isinstance(content, bytes) else content.encode(errors="backslashreplace"))
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error
