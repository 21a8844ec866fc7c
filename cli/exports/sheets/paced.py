"""The workbook of a paced line's plan."""

from cli.exports.sheets.common import LAUNCH, MAX_UNIT_CELLS, MOVE, TOTALS_ONLY, TURN, rounded, station_sheet
from cli.exports.sheets.launches import launch_sheet, launched
from cli.exports.sheets.overview import changes_sheets, overview_sheet
from cli.exports.sheets.stations import StationSheets
from cli.exports.sheets.yamazumi import yamazumi_sheets
from cli.files.workbooks import Sheet
from cli.views.handover import handover
from evaluation.line import Plan
from evaluation.paced import PacedLine
from evaluation.paced.day_notes import drawn_note
from evaluation.paced.fields import SIDES
from evaluation.paced.operation import Operation
from evaluation.paced.tables import PacedTables

_POST = "To change who stands where, change the name under Worker on Overview, or on the station's sheet."
_UNIT_HEADERS = ("Position", "Model", "Time", "Start", "Utility work")
_REORDER = "To change the sequence, cut and insert rows of the launch list; then renumber or clear Position."


def advice(line: PacedLine) -> list[str]:
    """What the summary sheet says about editing the others."""
    instance, sides = line.instance, SIDES[line.instance.layout]
    turn = f"Side is {' or '.join(sides)}. A side's tasks are done from top to bottom." if sides else TURN
    launch = _REORDER if instance.orders else LAUNCH
    is_cut = not (line.tasks or instance.is_day or _has_room(line))
    of_tasks = [MOVE, turn] * bool(line.tasks) + [_POST] * bool(instance.workers)
    return (
        [drawn_note(line)] * bool(instance.take_rates)
        + of_tasks
        + [launch] * instance.is_sequenced
        + [TOTALS_ONLY] * is_cut
    )


def sheets(line: PacedLine, plan: Plan) -> list[Sheet]:
    """The whole line, the launch order where it matters, and each station's tasks, or else its units."""
    run = line.operate(line.read_plans([plan]))
    launches = [launch_sheet(line, plan, run)] if line.instance.is_sequenced else []
    if not line.stations:
        return launches
    if not line.tasks:
        return launches + _unit_sheets(run)
    floor = handover(line, plan)
    whole = [overview_sheet(run, floor), *yamazumi_sheets(floor), *changes_sheets(line, floor)]
    return [*whole, *launches, *map(StationSheets(run, floor).sheet, range(run.stations))]


def _unit_sheets(run: Operation) -> list[Sheet]:
    line = run.line
    if line.instance.is_day or not _has_room(line):
        parts = (run.busy, run.utility[0], run.total_idle)
        totals = zip(line.station_names, *(rounded(part[0]) for part in parts), strict=True)
        return [Sheet("Totals", ["At", "Work", "Utility work", "Idle"], list(totals))]
    units, sheets = launched(run).values(), []
    for station, name in enumerate(line.station_names):
        times = (rounded(part[:, 0, station]) for part in (run.unit_time, run.start[:-1], run.unfinished))
        sheets.append(station_sheet(name, _UNIT_HEADERS, list(zip(*units, *times, strict=True)), []))
    return sheets


def _has_room(line: PacedTables) -> bool:
    return line.units * line.stations * len(_UNIT_HEADERS) <= MAX_UNIT_CELLS
