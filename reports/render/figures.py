"""Figures in one colour-blind-safe style, drawn without pyplot."""

import io
import re
import threading
import warnings
from collections.abc import Sequence
from typing import Any

from reports.render.document import Figure, printable

# Okabe and Ito's palette, without its yellow, which is faint on white.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = ("o", "s", "^", "D", "v", "P", "X")

_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "text.parse_math": False,  # a user's `$` is a dollar sign
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#555555",
    "axes.axisbelow": True,
    "grid.color": "#e3e3e3",
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "lines.linewidth": 1.4,
    "lines.markersize": 4,
    "image.cmap": "viridis",
    "savefig.dpi": 200,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "svg.fonttype": "none",
    "svg.hashsalt": "refcalc",
}
# Without dates, the same figure is the same bytes.
_METADATA: dict[str, dict[str, None]] = {
    "svg": {"Date": None, "Creator": None, "Type": None, "Format": None},
    "pdf": {"CreationDate": None},
    "png": {},
}
_SUPERSCRIPTS = str.maketrans("-0123456789.", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹˙")
_settings_lock = threading.Lock()  # matplotlib's settings belong to the process


def render_figure(figure: Figure, formats: Sequence[str] = ("svg", "pdf")) -> dict[str, bytes]:
    """The figure's file in each format. The caller's matplotlib settings are neither used nor changed."""
    import matplotlib.figure
    import matplotlib.style
    from cycler import cycler

    style = {**_STYLE, "axes.prop_cycle": cycler(color=COLOURS)}
    files = {}
    with _settings_lock, matplotlib.style.context(["default", style]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        canvas = matplotlib.figure.Figure(figsize=figure.size, layout="constrained")
        figure.draw(canvas)
        _keep_text_literal(canvas)
        for suffix in formats:
            buffer = io.BytesIO()
            canvas.savefig(buffer, format=suffix, metadata=_METADATA[suffix])
            canvas.set_layout_engine("none")  # laying out is half the cost, and once is enough
            files[suffix] = buffer.getvalue()
    return files


def _keep_text_literal(canvas: Any) -> None:
    from matplotlib.text import Text
    from matplotlib.ticker import FixedFormatter, FuncFormatter, LogFormatterSciNotation

    class Powers(LogFormatterSciNotation):
        """Logarithmic ticks in Unicode, since mathtext is off."""

        def __call__(self, x: float, pos: int | None = None) -> str:
            label = re.sub(r"^\$\\mathdefault\{(.*)\}\$$", r"\1", super().__call__(x, pos))
            label = re.sub(r"\^\{(.*?)\}", lambda match: match[1].translate(_SUPERSCRIPTS), label)
            return label.replace(r"\times", "×").replace("-", "−")

    def literal(formatter: Any) -> Any:
        if isinstance(formatter, LogFormatterSciNotation):
            return Powers(labelOnlyBase=formatter.labelOnlyBase)
        if isinstance(formatter, FuncFormatter):
            return FuncFormatter(lambda x, pos: printable(str(formatter(x, pos))))
        if isinstance(formatter, FixedFormatter):
            return FixedFormatter([printable(str(label)) for label in formatter.seq])
        return formatter

    for axes in canvas.axes:
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(literal(axis.get_major_formatter()))
            axis.set_minor_formatter(literal(axis.get_minor_formatter()))
    for text in canvas.findobj(Text):
        text.set_text(printable(text.get_text()))
