"""The workbook of a plan of the two-sided kind."""

from cli.exports.sheets.common import LAUNCH, MAX_UNIT_CELLS, TOTALS_ONLY, rounded, station_sheet
from cli.files.workbooks import Row, Sheet
from evaluation.line import Plan
from evaluation.two_sided import TwoSidedLine

_TIME_HEADERS = ("Start", "Left time", "Right time", "Left utility work", "Right utility work")


def advice(line: TwoSidedLine) -> list[str]:
    """What the summary sheet says about editing the others."""
    return [LAUNCH] if _has_room(line) else [LAUNCH, TOTALS_ONLY]


def sheets(line: TwoSidedLine, plan: Plan) -> list[Sheet]:
    """The launch order, then each unit's times at each mated station."""
    run = line.operate(plan)
    units = [[at + 1, unit["model"], unit["customer"]] for at, unit in enumerate(plan["sequence"])]
    launches = [[*unit, *rounded([at * line.launch_interval])] for at, unit in enumerate(units)]
    headers = ["Position", "Model", "Customer"]
    sheets = [Sheet("Launch order", [*headers, "Launch time"], launches, text_columns=(1, 2))]
    if not _has_room(line):
        sums = [rounded(side) for part in (run.unit_time, run.unfinished) for side in part[:, 0].sum(axis=0)]
        totals = list(zip(line.station_names, *sums, strict=True))
        return [*sheets, Sheet("Totals", ["At", *_TIME_HEADERS[1:]], totals)]
    headers += _TIME_HEADERS
    for station, name in enumerate(line.station_names):
        start, time, unfinished = (
            part[:, 0, ..., station] for part in (run.start, run.unit_time, run.unfinished)
        )
        rows: list[Row] = [
            [*unit, *rounded([start[at], *time[at], *unfinished[at]])] for at, unit in enumerate(units)
        ]
        sheets.append(station_sheet(name, headers, rows, []))
    return sheets


def _has_room(line: TwoSidedLine) -> bool:
    return line.units * line.stations * (3 + len(_TIME_HEADERS)) <= MAX_UNIT_CELLS
