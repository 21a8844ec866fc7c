"""The workbook of a paced line's plan."""

from collections import Counter
from typing import Any

from cli.exports.sheets.common import LAUNCH, MAX_UNIT_CELLS, MOVE, TOTALS_ONLY, TURN, rounded, station_sheet
from cli.exports.sheets.paced_floor import floor_advice, floor_sheets
from cli.files.workbooks import Row, Sheet
from cli.views.launch_list import day_line, launch_table
from evaluation.line import Plan
from evaluation.paced import PacedLine
from evaluation.paced.floor.line import FloorLine

_UNIT_HEADERS = ("Position", "Model", "Time", "Start", "Utility work")
_REORDER = "To change the sequence, cut and insert rows of the launch list; then renumber or clear Position."


def advice(line: PacedLine) -> list[str]:
    """What the summary sheet says about editing the others."""
    if isinstance(line, FloorLine):
        return floor_advice(line)
    if day_line(line.instance):
        return [MOVE, TURN] * bool(line.tasks) + [_REORDER if line.instance.orders else LAUNCH]
    if line.tasks:
        return [MOVE, TURN, LAUNCH]
    return [LAUNCH] if _has_room(line) else [LAUNCH, TOTALS_ONLY]


def sheets(line: PacedLine, plan: Plan) -> list[Sheet]:
    """The launch order, then each station's tasks, or on a line without tasks its units."""
    sequence = plan.get("sequence") or line.model_names * line.units
    launches = [[at + 1, name, *rounded([at * line.launch_interval])] for at, name in enumerate(sequence)]
    sheets = [Sheet("Launch order", ["Position", "Model", "Launch time"], launches, text_columns=(1,))]
    if is_day := day_line(line.instance) is not None:
        sheets = [_launch_list(line, plan)]
    if not line.stations:
        return sheets
    if isinstance(line, FloorLine):
        return sheets * line.instance.is_sequenced + floor_sheets(line, plan)
    detail = line.detail(plan)
    if line.tasks:
        return sheets + _task_sheets(line, plan["balance"], detail)
    if is_day or not _has_room(line):
        parts = (detail.unit_time, detail.unfinished, detail.idle)
        totals = zip(line.station_names, *(rounded(part.sum(axis=0)) for part in parts), strict=True)
        return [*sheets, Sheet("Totals", ["At", "Work", "Utility work", "Idle"], list(totals))]
    for station, name in enumerate(line.station_names):
        times = (part[:, station] for part in (detail.unit_time, detail.start, detail.unfinished))
        rows: list[Row] = [
            [*launch[:2], *rounded(row)] for launch, *row in zip(launches, *times, strict=True)
        ]
        sheets.append(station_sheet(name, _UNIT_HEADERS, rows, []))
    return sheets


def _launch_list(line: PacedLine, plan: Plan) -> Sheet:
    columns: dict[str, Any] = launch_table(line, plan)
    if line.launch_interval:
        columns["Launch time"] = rounded(at * line.launch_interval for at in range(line.units))
    return Sheet(
        "Launch list", list(columns), list(zip(*columns.values(), strict=True)), text_columns=(1, 2, 3, 4)
    )


def _time_columns(line: PacedLine) -> dict[int, str]:
    """A header for each model, but one for all variants of a product that take the same times."""
    firsts: dict[tuple[str, bytes], int] = {}
    for at, model in enumerate(line.instance.models):
        firsts.setdefault((model.family or model.name, line.times[at].tobytes()), at)
    counts = Counter(family for family, _ in firsts)
    names = {
        at: family if counts[family] == 1 else line.model_names[at] for (family, _), at in firsts.items()
    }
    return {at: f"Time {name}" if line.models > 1 else "Time" for at, name in names.items()}


def _task_sheets(line: PacedLine, balance: Any, detail: Any) -> list[Sheet]:
    tasks = {task.name: task for task in line.instance.tasks}
    models, shown = line.model_names, _time_columns(line)
    label = "Load, with setups" if line.has_setups else "Load"
    count = max(map(len, balance.values())) if isinstance(balance, dict) else len(balance)
    sheets = []
    for station, name in enumerate(line.station_names[:count]):
        loads = rounded(detail.load[:, station])
        rows: list[Row]
        totals: list[Row]
        if isinstance(balance, dict):
            headers = ["Model", "Time"]
            rows = [
                [task, tasks[task].description, None, model, tasks[task].times[at]]
                for at, model in enumerate(models)
                for listed in balance[model][station : station + 1]
                for task in listed
            ]
            totals = [[None, label, None, model, load] for model, load in zip(models, loads, strict=True)]
        else:
            headers = list(shown.values())
            rows = [
                [task, tasks[task].description, None, *(tasks[task].times[at] for at in shown)]
                for task in balance[station]
            ]
            totals = [[None, label, None, *(loads[at] for at in shown)]]
        sheets.append(station_sheet(name, ["Task", "Description", "Move to", *headers], rows, totals))
    return sheets


def _has_room(line: PacedLine) -> bool:
    return line.units * line.stations * len(_UNIT_HEADERS) <= MAX_UNIT_CELLS
