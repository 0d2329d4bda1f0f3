"""A self-contained HTML page: styles, script and figures are all inside it."""

import re
from base64 import b64encode
from collections.abc import Mapping
from functools import cache
from typing import Any
from urllib.parse import quote

from reports.render.document import (
    Command,
    Document,
    Figure,
    Heading,
    content,
    identifiers,
    plain,
    printable,
    spans,
    walk,
)
from reports.render.figures import render_figure

LEAST_HEADINGS_FOR_CONTENTS = 3
# A longer cell is prose, and may wrap; a shorter one is a number or a name, and must not.
LONGEST_UNBROKEN_CELL = 28


def to_html(document: Document, *, fragment: bool = False, drawn: Mapping[int, bytes] | None = None) -> str:
    """The page, or with `fragment` its content alone, for a notebook.

    `drawn` maps the id() of each figure to its SVG, when the files are being written beside the page.
    """
    blocks = list(walk(document.blocks))
    images = drawn or {
        id(block): render_figure(block, ["svg"])["svg"] for block in blocks if isinstance(block, Figure)
    }
    names = identifiers(document)
    headings = [block for block in document.blocks if isinstance(block, Heading) and block.level <= 3]
    template = _environment().get_template("content.html" if fragment else "page.html")
    return str(
        template.render(
            document=document,
            contents=headings if len(headings) >= LEAST_HEADINGS_FOR_CONTENTS else [],
            name=lambda block: names[id(block)],
            image=lambda figure: b64encode(images[id(figure)]).decode(),
            beside_files=drawn is not None,
            has_commands=any(isinstance(block, Command) for block in blocks),
        )
    )


def _unbroken(text: str) -> Any:
    """Escape the text, and keep a browser from breaking a number at its exponent's minus sign."""
    from markupsafe import Markup, escape

    return Markup(re.sub(r"\b\d[\d.]*e-\d+", r'<span class="number">\g<0></span>', str(escape(text))))


@cache
def _environment() -> Any:
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("reports.render"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        spans=spans,
        content=content,
        unbroken=_unbroken,
        plain=plain,
        printable=printable,
        kind=lambda value: type(value).__name__,
        local=lambda target: quote(target, safe="/#").lstrip("/"),
        is_prose=lambda text: len(plain(text)) > LONGEST_UNBROKEN_CELL,
    )
    return environment
