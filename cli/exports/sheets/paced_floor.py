"""The station sheets of a paced line with a layout, parallel operators or varying times."""

from cli.exports.sheets.common import LAUNCH, MOVE, TURN, rounded, station_sheet
from cli.files.workbooks import Row, Sheet
from evaluation.line import Plan
from evaluation.paced.fields import SIDES
from evaluation.paced.floor.line import FloorLine


def floor_advice(line: FloorLine) -> list[str]:
    """What the summary sheet says about editing the others."""
    sides = SIDES[line.instance.layout]
    turn = f"Side is {' or '.join(sides)}. A side's tasks are done from top to bottom." if sides else TURN
    return [MOVE, turn, *[LAUNCH] * line.instance.is_sequenced]


def floor_sheets(line: FloorLine, plan: Plan) -> list[Sheet]:
    """Each station's tasks, with their sides, and its loads."""
    instance, run = line.instance, line.operate(line.read_plans([plan]))
    sides, two_sided = SIDES[instance.layout], instance.layout == "two-sided"
    times = [f"Time {model}" for model in line.model_names] if line.models > 1 else ["Time"]
    headers = ["Task", "Description", "Move to", *["Side"] * bool(sides), *times]
    sheets = []
    for station, name in enumerate(line.station_names[: run.stations]):
        listed = plan["balance"][station]
        rows: list[Row] = [
            [task.name, task.description, None, *[side] * bool(sides), *task.times]
            for side, names in ([(side, listed[side]) for side in sides] or [("", listed)])
            for task in (instance.tasks[line.task_index[each]] for each in names)
        ]
        figures = {"Load": run.full_load[:, 0, station]}
        if two_sided:
            figures = {
                f"Load, {side}, with waiting": run.load[:, 0, 2 * station + at]
                for at, side in enumerate(sides)
            }
        elif line.has_deviations:
            figures["Standard deviation"] = run.spread[:, 0, station]
        if instance.confidence:
            figures[f"Enough at a confidence of {instance.confidence:g}"] = run.sure_load[:, 0, station]
        if (crew := run.crew[0, station]) > 1:
            figures[f"Load for each of {crew:.0f} operators, who take units in turn"] = run.load[
                :, 0, station
            ]
        totals: list[Row] = [
            [None, label, None, *[None] * bool(sides), *rounded(row)] for label, row in figures.items()
        ]
        sheets.append(station_sheet(name, headers, rows, totals))
    return sheets
