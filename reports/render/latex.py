"""Tables for LaTeX documents that load booktabs and longtable."""

import re
import unicodedata

from reports.render.document import Code, Strong, Table, Text, content, plain, spans

LONGEST_FLOAT = 40  # rows; a longer table breaks across pages
LONGEST_UNBROKEN_CELL = 40
LINE_CHARACTERS = 105  # about what a line holds at \footnotesize

_GREEK = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi".split()  # noqa: SIM905
_MATHEMATICS = {
    **dict(zip("αβγδεζηθικλμνξ", _GREEK, strict=True)),
    "π": "pi", "ρ": "rho", "σ": "sigma", "τ": "tau", "φ": "varphi", "χ": "chi", "ψ": "psi", "ω": "omega",
    "Γ": "Gamma", "Δ": "Delta", "Σ": "Sigma", "Φ": "Phi", "≤": "leq", "≥": "geq", "≠": "neq", "≈": "approx",
    "×": "times", "·": "cdot", "±": "pm", "∞": "infty", "→": "rightarrow", "√": "surd", "′": "prime",
}  # fmt: skip
_CHARACTERS = str.maketrans(
    {
        **{character: "\\" + character for character in "&%$#_{}"},
        **{character: f"$\\{name}$" for character, name in _MATHEMATICS.items()},
        # A row that starts with [ or * would be read as an option of the \\ before it.
        "[": "{[}", "]": "{]}", "*": "{*}",
        "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
        "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "`": r"\textasciigrave{}",
        "−": "$-$", "\u00a0": "~", "\u202f": r"\,",
    }
)  # fmt: skip
_SCRIPTS = {"^": re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+"), "_": re.compile("[₀-₉]+")}


def to_latex(table: Table) -> str:
    caption = [rf"\caption{{{_inline(table.caption)}}}"] if table.caption else []
    head = [r"\toprule", *_groups(table), _row([column.title for column in table.columns]), r"\midrule"]
    body = [*(_row([cell.text for cell in row]) for row in table.rows), r"\bottomrule"]
    columns = _column_types(table)
    if len(table.rows) > LONGEST_FLOAT:
        lines = [r"\begingroup\footnotesize", rf"\begin{{longtable}}{{{columns}}}"]
        lines += [*(line + r" \\" for line in caption), *head, r"\endfirsthead", *head, r"\endhead", *body]
        lines += [r"\end{longtable}", r"\endgroup"]
    else:
        lines = [r"\begin{table}", r"\centering\footnotesize", *caption, rf"\begin{{tabular}}{{{columns}}}"]
        lines += [*head, *body, r"\end{tabular}", r"\end{table}"]
    return "\n".join([r"% Needs \usepackage{booktabs,longtable}.", *lines, ""])


def _column_types(table: Table) -> str:
    """Columns of prose share what the others leave of the line."""
    widths = [
        max((len(plain(row[index].text)) for row in table.rows), default=0)
        for index in range(len(table.columns))
    ]
    prose = sum(width > LONGEST_UNBROKEN_CELL for width in widths)
    used = sum(width + 3 for width in widths if width <= LONGEST_UNBROKEN_CELL) + 3 * prose
    share = max(0.15, (1 - used / LINE_CHARACTERS) / max(prose, 1))
    return "".join(
        rf"p{{{share:.2f}\linewidth}}" if width > LONGEST_UNBROKEN_CELL else column.align[0]
        for column, width in zip(table.columns, widths, strict=True)
    )


def _groups(table: Table) -> list[str]:
    cells, rules, first = [], [], 1
    for title, span in table.groups:
        cells.append(rf"\multicolumn{{{span}}}{{c}}{{{_inline(title)}}}")
        if title:
            rules.append(rf"\cmidrule(lr){{{first}-{first + span - 1}}}")
        first += span
    return [" & ".join(cells) + r" \\", "".join(rules)] if cells else []


def _row(cells: list[Text]) -> str:
    return " & ".join(map(_inline, cells)) + r" \\"


def _inline(text: Text) -> str:
    commands: dict[type, str] = {Code: r"\texttt{%s}", Strong: r"\textbf{%s}"}
    return "".join(commands.get(type(span), "%s") % _escape(content(span)) for span in spans(text))


def _escape(text: str) -> str:
    text = re.sub("-(?=-)", "-{}", text.translate(_CHARACTERS))
    for mark, pattern in _SCRIPTS.items():
        for run in sorted(set(pattern.findall(text)), key=len, reverse=True):
            digits = unicodedata.normalize("NFKC", run).replace("−", "-")
            text = text.replace(run, f"${mark}{{{digits}}}$")
    return text
