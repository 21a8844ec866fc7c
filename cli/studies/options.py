"""The flags that the research commands share."""

from pathlib import Path
from typing import Annotated

import typer

from cli.search.islands import flag
from evaluation.errors import InputError, unknown

FIGURE_FORMATS = ("svg", "pdf", "png")
TABLE_FORMATS = ("markdown", "csv", "latex")
WHERE = "Where to compute (the result is the same)"

OutOption = Annotated[Path | None, flag("--out", "DIR", "The campaign's folder. Default: one in campaigns/.")]
DryRunOption = Annotated[
    bool, typer.Option("--dry-run", help="Check everything and list the runs; run none.")
]
CoresOption = Annotated[
    int | None, flag("--workers", "N", "How many runs at once. Default: one per core.", WHERE)
]
FiguresOption = Annotated[str, flag("--figures", "A,B", "From svg, pdf and png, or none. Default: svg,pdf.")]
FormatOption = Annotated[str, flag("--format", "NAME", "For stdout: markdown (default), csv or latex.")]


def words(text: str | None) -> list[str]:
    """The entries of a flag's comma-separated list."""
    return [word.strip() for word in (text or "").split(",") if word.strip()]


def one_of(given: str, known: tuple[str, ...], what: str, place: str) -> str:
    """`given` in lower case; InputError at `place` unless it is known."""
    if given.lower() not in known:
        raise InputError(unknown(what, given, known), place)
    return given.lower()


def figure_formats(text: str) -> list[str]:
    """The file formats that `--figures` names; empty for `none`."""
    asked = [one_of(word, (*FIGURE_FORMATS, "none"), "format", "--figures") for word in words(text)]
    return [each for each in FIGURE_FORMATS if each in asked]


def table_format(text: str) -> str:
    """The format that `--format` names, by its full name."""
    return one_of({"md": "markdown", "tex": "latex"}.get(text, text), TABLE_FORMATS, "format", "--format")
