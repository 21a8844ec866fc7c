"""The workbook of a paced line's plan."""

from collections import Counter

from cli.exports.sheets.common import LAUNCH, MAX_UNIT_CELLS, MOVE, TOTALS_ONLY, TURN, rounded, station_sheet
from cli.exports.sheets.launches import launch_sheet, launched
from cli.files.workbooks import Row, Sheet
from cli.views.paced_stations import tasks_at
from evaluation.arrays import Floats
from evaluation.line import Plan
from evaluation.paced import PacedLine
from evaluation.paced.fields import SIDES
from evaluation.paced.operation import Operation
from evaluation.paced.tables import PacedTables

_UNIT_HEADERS = ("Position", "Model", "Time", "Start", "Utility work")
_REORDER = "To change the sequence, cut and insert rows of the launch list; then renumber or clear Position."


def advice(line: PacedLine) -> list[str]:
    """What the summary sheet says about editing the others."""
    instance, sides = line.instance, SIDES[line.instance.layout]
    turn = f"Side is {' or '.join(sides)}. A side's tasks are done from top to bottom." if sides else TURN
    launch = _REORDER if instance.orders else LAUNCH
    is_cut = not (line.tasks or instance.is_day or _has_room(line))
    return [MOVE, turn] * bool(line.tasks) + [launch] * instance.is_sequenced + [TOTALS_ONLY] * is_cut


def sheets(line: PacedLine, plan: Plan) -> list[Sheet]:
    """The launch order where it matters, then each station's tasks, or on a line without tasks its units."""
    run = line.operate(line.read_plans([plan]))
    launches = [launch_sheet(line, plan, run)] if line.instance.is_sequenced else []
    if not line.stations:
        return launches
    return launches + (_task_sheets(run) if line.tasks else _unit_sheets(run))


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


def _time_columns(line: PacedTables) -> dict[int, str]:
    """A header for each model, but one for all variants of a product that take the same times."""
    firsts: dict[tuple[str, bytes], int] = {}
    for at, model in enumerate(line.instance.models):
        times = line.times[at].tobytes() + line.variances[at].tobytes()
        firsts.setdefault((model.family or model.name, times), at)
    counts = Counter(family for family, _ in firsts)
    names = {
        at: family if counts[family] == 1 else line.model_names[at] for (family, _), at in firsts.items()
    }
    return {at: f"Time {name}" if line.models > 1 else "Time" for at, name in names.items()}


def _task_sheets(run: Operation) -> list[Sheet]:
    line, balances = run.line, tasks_at(run)
    sides, side_of, shown = SIDES[line.instance.layout], run.plans.side[0, 0], _time_columns(line)
    headers = ["Model", "Time"] if line.per_model else [*["Side"] * bool(sides), *shown.values()]

    def figures(balance: int, by_model: Floats) -> Row:
        if line.per_model:
            return [line.model_names[balance], *rounded([by_model[balance]])]
        return rounded(by_model[list(shown)])

    sheets = []
    for station, name in enumerate(line.station_names[: run.stations]):
        rows: list[Row] = []
        totals: list[Row] = []
        for balance, listing in enumerate(balances):
            for at in sorted(listing[station], key=side_of.__getitem__):
                task, side = line.instance.tasks[at], sides[side_of[at] :][:1]
                rows.append([task.name, task.description, None, *side, *figures(balance, line.times[:, at])])
            totals += [
                [None, label, None, *[None] * bool(sides), *figures(balance, loads)]
                for label, loads in _totals(run, station).items()
            ]
        sheets.append(station_sheet(name, ["Task", "Description", "Move to", *headers], rows, totals))
    return sheets


def _totals(run: Operation, station: int) -> dict[str, Floats]:
    """The figures `(models,)` under a station's tasks, by their labels."""
    line = run.line
    if line.two_sided:
        return {
            f"Load, {side}, with waiting{' and setups' * line.has_setups}": run.load[:, 0, place]
            for place, side in enumerate(SIDES["two-sided"], 2 * station)
        }
    totals = {"Load, with setups" if line.has_setups else "Load": run.full_load[:, 0, station]}
    if line.has_deviations:
        totals["Standard deviation"] = run.spread[:, 0, station]
    if confidence := line.instance.confidence:
        totals[f"Enough at a confidence of {confidence:g}"] = run.sure_load[:, 0, station]
    if (crew := run.crew[0, station]) > 1:
        totals[f"Load for each of {crew:.0f} operators, who take units in turn"] = run.load[:, 0, station]
    return totals


def _has_room(line: PacedTables) -> bool:
    return line.units * line.stations * len(_UNIT_HEADERS) <= MAX_UNIT_CELLS
