"""The rows of a plan in a spreadsheet, before their names are looked up."""

from dataclasses import dataclass

from evaluation.readers.cells import Cell, Row, Table, filled
from evaluation.readers.sheets.grid import Column, Grid, grid_under, grids_of
from evaluation.readers.values.numbers import read_numbers
from evaluation.readers.values.vocabulary import heading, means_none


@dataclass
class Placed:
    """A task at a station. `in_place` says that its row also gives its turn there."""

    task: Cell
    station: Cell
    in_place: bool
    others: dict[str, Cell]
    """Its filled cells for model, line, mode, factor and side."""


_OTHERS = ("model", "line", "mode", "factor", "side")
READ_HEADERS = ("task", "move to", *_OTHERS)
"""The columns of a station sheet that say something of the plan."""
_REPORTS = ("Overview", "Changes")


def is_report(table: Table) -> bool:
    """Whether it is a sheet of an export that describes the plan, and has no tasks or orders to read."""
    sheet = table.source.sheet
    return sheet == "Summary" or (
        sheet in _REPORTS and [row[0].text for row in table.rows[:1]] == ["Instance"]
    )


def station_sheet(table: Table) -> tuple[dict[str, Cell], list[Placed]] | None:
    """An exported station sheet's labels (station, and line) and tasks; None for any other table."""
    labels: dict[str, Cell] = {}
    for at, row in enumerate(table.rows[:20]):
        cells = filled(row)
        if len(cells) == 2 and cells[0].text.lower() in ("station", "line"):
            labels[cells[0].text.lower()] = cells[1]
        elif len(cells) < 3 and cells and cells[0].text.lower().startswith("worker"):
            continue
        elif "station" in labels and any(cell.text.lower() == "task" for cell in cells):
            return labels, _tasks_under(table, at, labels)
        elif "station" in labels and cells and cells[0].text == "Position":
            return labels, []
    return None


def _tasks_under(table: Table, start: int, labels: dict[str, Cell]) -> list[Placed]:
    columns: dict[str, int] = {}
    for at, cell in enumerate(table.rows[start]):
        columns.setdefault(cell.text.lower(), at)
    placed = []
    for row in table.rows[start + 1 :]:
        task = row[columns["task"]]
        move = row[columns["move to"]] if "move to" in columns and row[columns["move to"]].text else None
        if task.struck:
            raise task.error("is struck through; delete the row, or write a station under Move to")
        if task.text:
            others = {name: row[columns[name]] for name in _OTHERS if name in columns}
            others = {name: cell for name, cell in (others | labels).items() if cell.text}
            placed.append(Placed(task, move or labels["station"], move is None, others))
        elif move:
            raise move.error("this row has no task to move")
    return placed


def assignments(table: Table) -> list[Placed]:
    """A table with a task and its station to a row, or a station and its tasks; empty for any other."""
    grid = grids_of(table)[0][0]
    tasks = sorted(grid.having("task", "id", "number"), key=_task_rank)
    stations = [each for each in grid.having("station", "current") if each.entries]
    if not tasks or not stations or grid.having("rule"):
        return []
    if len(stations) > 1:
        raise stations[1].top.error("two columns give stations; keep the one with the plan")
    others = {each.header.lower(): each.at for each in grid.columns if each.header.lower() in _OTHERS}
    task, station = tasks[0].at, stations[0].at
    return [
        Placed(row[task], row[station], False, {name: row[at] for name, at in others.items() if row[at].text})
        for row in grid.rows
        if row[task].text
        and row[task].text != tasks[0].header
        and not means_none(row[station].text)
        and not heading(row[station].text).is_just("total")
    ]


def _task_rank(column: Column) -> tuple[bool, bool]:
    return column.heading.role == "number", not column.heading.says("id", "number")


def launches(table: Table) -> list[dict[str, Cell]]:
    """Each unit's model, and customer, from a launch order; empty for any other table."""
    for at, row in enumerate(table.rows[:20]):
        words = [heading(cell.text) for cell in filled(row)]
        if any(each.is_just("model") for each in words):
            if any(each.role in ("task", "station", "demand", "share") for each in words):
                return []
            return _units(grid_under(table, at))
    return []


def _units(grid: Grid) -> list[dict[str, Cell]]:
    columns = {"model": next(each for each in grid.columns if each.heading.is_just("model"))}
    if customers := grid.find("customer"):
        columns["customer"] = customers
    rows: list[Row] = [row for row in grid.rows if any(row[each.at].text for each in columns.values())]
    check_launch_rows(rows, next(iter(grid.having("number")), None), [*columns.values()])
    return [{name: row[each.at] for name, each in columns.items()} for row in rows]


def check_launch_rows(rows: list[Row], positions: Column | None, names: list[Column]) -> None:
    """Refuse rows that are not sorted by their positions, or whose names are struck through."""
    cells = [row[positions.at] for row in rows if row[positions.at].text] if positions else []
    numbers = read_numbers(cells)
    for cell, number, earlier in zip(cells[1:], numbers[1:], numbers, strict=False):
        if number < earlier:
            raise cell.error(
                "the positions and the rows give different orders; sort the rows by position,"
                " or clear the positions to launch from top to bottom"
            )
    for cell in (row[each.at] for row in rows for each in names):
        if cell.struck:
            raise cell.error("is struck through; delete the row, or remove the line through it")
