"""What the kinds' sheets share."""

from collections.abc import Iterable

from cli.files.workbooks import Row, Sheet

MOVE = "To move a task, write its new station under Move to, or cut and insert its row on another sheet."
TURN = "A station's tasks are done from top to bottom."
LAUNCH = "To change the launch order, change the names on its sheet."
TOTALS_ONLY = "A sheet for each station would make this workbook too large; mmal report draws every unit."

MAX_UNIT_CELLS = 400_000
"""Cells on the sheets that follow each unit through each station. Such a workbook can still be read back."""


def rounded(values: Iterable[float]) -> list[float]:
    """Without the last digits, which are the noise of floating point."""
    return [float(f"{value:.10g}") for value in values]


def station_sheet(
    name: str, headers: Row, rows: list[Row], totals: list[Row], line: str | None = None
) -> Sheet:
    """One station's sheet, labelled so that the plan reader finds its station and line."""
    labels: list[Row] = [*([["Line", line]] if line else []), ["Station", name]]
    title = f"{line[:20]} {name}" if line else f"Station {name}"
    return Sheet(title, headers, rows, labels, totals, text_columns=(0, 2) if "Move to" in headers else ())
