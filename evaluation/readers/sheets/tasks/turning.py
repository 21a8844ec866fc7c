"""Task lists that run across the sheet, with a task to a column."""

from dataclasses import replace

from evaluation.readers.cells import Row, Table, filled
from evaluation.readers.sheets.grid import Grid, grids_of, header_roles
from evaluation.readers.sheets.station_times import are_tasks
from evaluation.readers.sheets.tasks.time_layouts import names_readings
from evaluation.readers.values.durations import is_duration
from evaluation.readers.values.vocabulary import heading

_IDS = ("task", "id", "number", "description")


def task_grids(table: Table, header_row: int | None, across: bool = False) -> list[tuple[Grid, float]]:
    """As `grids_of`. A list is turned first if it runs across the sheet, or is said to."""
    wide = [row for row in table.rows[:2000] if len(filled(row)) > 1]
    if len(table.rows) == 1 and len(table.rows[0]) > 3 and all(map(is_duration, filled(table.rows[0]))):
        table = replace(table, rows=[[cell] for cell in filled(table.rows[0])])
    elif wide and (across or (header_row is None and _runs_across(wide))):
        table = replace(table, rows=_turned(wide))
    elif header_row is None and (study := _cycles(wide)):
        table = replace(table, rows=_turned(study))
    return grids_of(table, header_row)


def _turned(rows: list[Row]) -> list[Row]:
    return [list(column) for column in zip(*rows, strict=True) if filled(column)]


def _runs_across(rows: list[Row]) -> bool:
    corner, *top = filled(rows[0])
    labels = [heading(filled(row)[0].text) for row in rows[1:40]]
    if len(rows) > 40 or len(top) < 2 or not labels:
        return False
    if heading(corner.text).is_just("model"):
        return are_tasks(
            [cell.text for cell in top if not heading(cell.text).says("demand", "share", "total")]
        )
    headed = any(each.is_just("time", "predecessor") for each in labels) or all(
        each.says("model") for each in labels
    )
    return heading(corner.text).role in _IDS and headed and all(len(header_roles(row)) < 2 for row in rows)


def _cycles(rows: list[Row]) -> list[Row]:
    """Of a stopwatch study with a numbered row for each cycle, those rows under the elements' names."""
    for at, (corner, *names) in enumerate(rows[:10]):
        listing = any(heading(cell.text).is_just("time", "predecessor", *_IDS) for cell in names[:80])
        if names_readings(corner.text) and not heading(corner.text).unknown and not listing:
            cycles = [
                [replace(row[0], text=f"Reading {number}", value=None), *row[1:]]
                for number, row in enumerate(rows[at + 1 :], 1)
                if row[0].text == str(number)
            ]
            return [[replace(corner, text="Element"), *names], *cycles] if cycles[1:] else []
    return []
