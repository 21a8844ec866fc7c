"""What the figures share: one style, panels, and writing them."""

import io
import math
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cli.files.output import write_output
from cli.terminal.console import printable, say

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
"""Okabe and Ito's, which stay apart for colour-blind readers."""
_DASHES = ("-", "--", "-.", ":")
_STYLE: Any = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.axisbelow": True,
    "grid.color": "0.9",
    "legend.frameon": False,
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "svg.hashsalt": "mmal",
    "text.usetex": False,
}


def text(words: object, width: int = 32) -> str:
    """A user's words, wrapped, and safe from being read as mathematics or hidden from a legend."""
    wrapped = textwrap.fill(printable(words), width, max_lines=3, placeholder="...").replace("$", r"\$")
    return f" {wrapped}" if wrapped.startswith("_") else wrapped


def line_style(number: int) -> dict[str, Any]:
    """Matplotlib's keywords for contender `number`, the same in every figure."""
    return {"color": COLOURS[number % len(COLOURS)], "linestyle": _DASHES[number % len(_DASHES)]}


def panels(figure: Figure, count: int, height: float = 2.3, share_y: bool = False) -> list[Axes]:
    """At most three abreast, on a figure as wide as a page's text."""
    columns = 2 if count == 4 else min(count, 3)
    rows = math.ceil(count / columns)
    figure.set_size_inches(7 if columns > 1 else 4.6, 0.6 + height * rows)
    grid = list(figure.subplots(rows, columns, squeeze=False, sharey=share_y).flat)
    for spare in grid[count:]:
        spare.remove()
    return grid[:count]


@contextmanager
def drawing(stem: Path, formats: Sequence[str]) -> Iterator[Figure]:
    """A figure that is written to `stem.svg` and the like when the block ends."""
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        figure = Figure(layout="constrained")
        yield figure
        for suffix in formats:
            content = io.BytesIO()
            undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(suffix)
            figure.savefig(content, format=suffix, dpi=200, metadata=undated)
            write_output(content.getvalue(), stem.with_name(f"{stem.name}.{suffix}"))
    if set(formats) - {"svg"} and any("missing from" in str(warning.message) for warning in caught):
        say(f"{stem.name}: the font lacks some letters of the labels; only SVG shows them all.")
