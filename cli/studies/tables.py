"""Tables for a paper, as Markdown, LaTeX and CSV. Users' text stays text in each."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from rich.cells import cell_len

from cli.files.output import write_output
from cli.files.spreadsheet_text import csv_text
from cli.formatting import figure
from cli.terminal.console import printable


class Number(NamedTuple):
    """A value, with its spread where that is given. CSV holds both in full."""

    value: float
    spread: float | None = None
    best: bool = False
    digits: int = 4
    verdict: str | None = None
    """`better`, `same` or `worse` than a control."""


Cell = str | int | float | Number


@dataclass(frozen=True)
class Table:
    """A table's content, before any markup."""

    name: str
    """The stem of its files."""
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    spread: str = "IQR"
    """What the numbers' spreads are, for the headers of a CSV file."""

    def is_text(self, column: int) -> bool:
        """Whether a column holds no numbers, and so is set to the left."""
        return all(isinstance(row[column], str) for row in self.rows)


class _Style(NamedTuple):
    text: Callable[[str], str]
    bold: str
    undefined: str
    infinity: str
    minus: str
    power: str


_LATEX_SIGNS = {sign: f"\\{sign}" for sign in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "`": r"\textasciigrave{}",
}
_MARKDOWN_SIGNS = re.compile(r"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])")


def _one_line(text: str) -> str:
    return printable(" ".join(text.split()))


def _markdown_text(text: str) -> str:
    return _MARKDOWN_SIGNS.sub(r"\\\g<0>", _one_line(text))


def _latex_text(text: str) -> str:
    return re.sub("-(?=-)", "-{}", "".join(_LATEX_SIGNS.get(sign, sign) for sign in _one_line(text)))


_MARKDOWN = _Style(_markdown_text, "**{}**", "n/a", "inf", "-", "{}e{}")
_LATEX = _Style(_latex_text, r"\textbf{{{}}}", "--", r"$\infty$", "$-$", r"{}$\times10^{{{}}}$")


def _digits(value: float, digits: int, style: _Style) -> str:
    if math.isnan(value):
        return style.undefined
    sign, size = style.minus if value < 0 else "", abs(value)
    if math.isinf(size):
        return sign + style.infinity
    if size and not 1e-4 <= size < 1e15:
        mantissa, exponent = f"{size:.1e}".split("e")
        return sign + style.power.format(mantissa, int(exponent))
    return sign + figure(size, digits)


def _styled(cell: Cell, style: _Style) -> str:
    if isinstance(cell, str):
        return style.text(cell)
    if isinstance(cell, int):
        return f"{cell:,}"
    number = cell if isinstance(cell, Number) else Number(cell)
    text = _digits(number.value, number.digits, style)
    text = style.bold.format(text) if number.best else text
    known = number.spread is not None and not math.isnan(number.spread)
    text += f" ({_digits(number.spread or 0.0, 2, style)})" if known else ""
    return text + {"better": " +", "same": " =", "worse": f" {style.minus}"}.get(number.verdict or "", "")


def markdown(table: Table) -> str:
    """The table with its title and note, padded so that it reads as plain text too."""
    lines = [[_styled(cell, _MARKDOWN) for cell in row] for row in [table.header, *table.rows]]
    widths = [max(3, *map(cell_len, column)) for column in zip(*lines, strict=True)]
    left = [table.is_text(column) for column in range(len(widths))]
    lines.insert(
        1, ["-" * (width - 1) + ("-" if text else ":") for width, text in zip(widths, left, strict=True)]
    )

    def padded(text: str, column: int) -> str:
        gap = " " * (widths[column] - cell_len(text))
        return text + gap if left[column] else gap + text

    body = "".join(f"| {' | '.join(map(padded, line, range(len(line))))} |\n" for line in lines)
    note = f"\n{_markdown_text(table.note)}\n" if table.note else ""
    return f"### {_markdown_text(table.title)}\n\n{body}{note}"


def latex(table: Table) -> str:
    """A float that needs the booktabs package."""
    head, *body = (
        " & ".join(_styled(cell, _LATEX) for cell in row) + r" \\" for row in [table.header, *table.rows]
    )
    columns = "".join("l" if table.is_text(column) else "r" for column in range(len(table.header)))
    caption = _latex_text(f"{table.title}. {table.note}")
    start = [r"\begin{table}", r"\centering\small", rf"\caption{{{caption}}}", rf"\label{{tab:{table.name}}}"]
    tabular = [rf"\begin{{tabular}}{{{columns}}}", r"\toprule", head, r"\midrule", *body, r"\bottomrule"]
    return "\n".join([*start, *tabular, r"\end{tabular}", r"\end{table}", ""])


def csv(table: Table) -> str:
    """Plain values. A column with spreads or verdicts is followed by a column of them."""
    columns: list[list[object]] = []
    for at, heading in enumerate(table.header):
        cells = [row[at] for row in table.rows]
        columns.append(
            [heading, *(_plain(cell.value if isinstance(cell, Number) else cell) for cell in cells)]
        )
        spreads = [cell.spread if isinstance(cell, Number) else None for cell in cells]
        if any(spread is not None for spread in spreads):
            columns.append([f"{heading} {table.spread}", *map(_plain, spreads)])
        if any(verdicts := [cell.verdict if isinstance(cell, Number) else None for cell in cells]):
            columns.append([f"{heading} verdict", *verdicts])
    return csv_text(zip(*columns, strict=True))


def _plain(value: object) -> object:
    return (None if math.isnan(value) else float(value)) if isinstance(value, float) else value


FORMATS = {"markdown": ("md", markdown), "latex": ("tex", latex), "csv": ("csv", csv)}


def print_tables(tables: Sequence[Table], format: str = "markdown") -> None:
    """Write tables to stdout in one of `FORMATS`."""
    write_output("\n".join(map(FORMATS[format][1], tables)), None)


def write_tables(tables: Sequence[Table], folder: Path) -> None:
    """Write each table into `folder`, in every format."""
    for table in tables:
        for suffix, render in FORMATS.values():
            write_output(render(table), folder / f"{table.name}.{suffix}")
