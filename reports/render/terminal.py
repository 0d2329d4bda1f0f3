"""Plain text, coloured and fitted to the window on a terminal. Figures and details are left out."""

import sys
from collections.abc import Iterator
from typing import Any

from reports.render import document as model
from reports.render.document import Document, Text, Tone, content, plain, printable, spans

UNLIMITED_WIDTH = 100_000  # in a pipe or a log, a line stays one line
_STYLES = {Tone.PLAIN: "", Tone.GOOD: "green", Tone.WARN: "yellow", Tone.BAD: "bold red"}


def print_document(document: Document) -> None:
    from rich.console import Console

    if sys.stdout.isatty():
        _show(document, Console())
    else:
        sys.stdout.write(to_text(document))


def to_text(document: Document) -> str:
    from rich.console import Console

    console = Console(width=UNLIMITED_WIDTH, height=25, color_system=None, force_jupyter=False)
    with console.capture() as capture:
        _show(document, console)
    return "".join(line.rstrip() + "\n" for line in capture.get().splitlines())


def _show(document: Document, console: Any) -> None:
    console.print(_styled(document.title, "bold"))
    if document.subtitle:
        console.print(_styled(document.subtitle, "dim"))
    if document.verdict:
        console.print(_styled(document.verdict.text, _STYLES[document.verdict.tone]))
    previous = None
    for block in document.blocks:
        if isinstance(block, model.Figure | model.Details):
            continue
        if not isinstance(previous, model.Heading):
            console.print()
        for part in _parts(block):
            # A command must survive being copied, so the window wraps it and we do not.
            console.print(part, soft_wrap=isinstance(block, model.Command | model.Listing))
        previous = block


def _parts(block: model.Block) -> Iterator[Any]:
    import rich.box
    import rich.table
    import rich.text

    match block:
        case model.Heading():
            yield _styled(block.text, "bold")
        case model.Paragraph():
            yield _styled(block.text)
        case model.Bullets():
            yield from (_styled(["- ", item]) for item in block.items)
        case model.Command() | model.Listing():
            yield from (rich.text.Text(f"  {line}") for line in printable(block.text).split("\n"))
        case model.Facts():
            grid = rich.table.Table.grid(padding=(0, 2))
            grid.add_column(style="dim")
            grid.add_column(overflow="fold")
            for label, cell in block.cells:
                grid.add_row(_styled(label), _styled(cell.text, _STYLES[cell.tone]))
            yield grid
        case model.Table():
            if block.caption:
                yield _styled(block.caption)
            rule = rich.box.Box("    \n    \n -  \n    \n    \n    \n    \n    \n", ascii=True)
            table = rich.table.Table(box=rule, show_edge=False, padding=(0, 1, 0, 0), pad_edge=False)
            for title, column in zip(block.flat_titles(), block.columns, strict=True):
                table.add_column(_styled(plain(title)), justify=column.align, overflow="fold")
            for row in block.rows:
                table.add_row(*(_styled(cell.text, _STYLES[cell.tone]) for cell in row))
            yield table


def _styled(text: Text, style: str = "") -> Any:
    import rich.text

    parts = [(content(span), "bold" if isinstance(span, model.Strong) else "") for span in spans(text)]
    return rich.text.Text.assemble(*parts, style=style)
