"""GitHub-flavoured Markdown."""

import html
import re
from collections.abc import Iterator, Mapping, Sequence
from urllib.parse import quote

from reports.render import document as model
from reports.render.document import Block, Document, Span, Text, content, plain, printable, spans

# An underscore between letters or digits is not emphasis, and names are full of them.
_MARKUP = re.compile(r"[\\`*\[\]<|~$#]|&(?=#?\w+;)|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.|@")
_BLOCK_MARKER = re.compile(r"^(\d*)((?<=\d)[.)](?=\s|$)|(?<!\d)(?:>|[-+](?=[-\s]|$)))")


def to_markdown(document: Document) -> str:
    parts = [f"# {_inline(document.title)}"]
    if document.subtitle:
        parts.append(_paragraph(document.subtitle))
    if document.verdict:
        parts.append(f"> {_paragraph(document.verdict.text)}")
    parts += _blocks(document.blocks, model.identifiers(document))
    return "\n\n".join(parts) + "\n"


def markdown_table(table: model.Table) -> str:
    rule = ["---:" if column.align == "right" else "---" for column in table.columns]
    rows = [[_inline(title) for title in table.flat_titles()], rule]
    rows += [[_inline(cell.text, in_table=True) for cell in row] for row in table.rows]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _blocks(blocks: Sequence[Block], names: Mapping[int, str]) -> Iterator[str]:
    for block in blocks:
        match block:
            case model.Heading():
                if block.anchor:
                    yield f'<a id="{names[id(block)]}"></a>'
                yield f"{'#' * block.level} {_inline(block.text)}"
            case model.Paragraph():
                yield _paragraph(block.text)
            case model.Bullets():
                yield "\n".join(f"- {_paragraph(item)}" for item in block.items)
            case model.Facts():
                yield "\n".join(f"- {_paragraph([label, ': ', cell.text])}" for label, cell in block.cells)
            case model.Table():
                if block.caption:
                    yield _paragraph(block.caption)
                yield markdown_table(block)
            case model.Figure():
                yield f"![{_inline(block.name)}](figures/{names[id(block)]}.svg)"
                if block.caption:
                    yield _paragraph(block.caption)
            case model.Command() | model.Listing():
                fence = _backticks(block.text, least=3)
                language = "sh" if isinstance(block, model.Command) else "text"
                yield f"{fence}{language}\n{printable(block.text)}\n{fence}"
            case model.Details():
                yield f"<details><summary>{html.escape(plain(block.summary))}</summary>"
                yield from _blocks(block.blocks, names)
                yield "</details>"


def _paragraph(text: Text) -> str:
    return _BLOCK_MARKER.sub(r"\1\\\2", _inline(text).strip())


def _inline(text: Text, in_table: bool = False) -> str:
    return "".join(_span(span, in_table) for span in spans(text) if content(span))


def _span(span: Span, in_table: bool) -> str:
    text = content(span)
    if isinstance(span, model.Code):
        fence = _backticks(text, least=1)
        padding = " " if "`" in text else ""
        return fence + padding + (text.replace("|", r"\|") if in_table else text) + padding + fence
    text = _MARKUP.sub(r"\\\g<0>", text)
    if isinstance(span, model.Strong):
        return re.sub(r"\S(.*\S)?", r"**\g<0>**", text)
    if isinstance(span, model.Link):
        return f"[{text}]({quote(span.target, safe='/#').lstrip('/')})"
    return text


def _backticks(text: str, least: int) -> str:
    """A run of backticks longer than any in the text."""
    return "`" * max([least, *(len(run) + 1 for run in re.findall("`+", text))])
