"""Reading that is particular to express lines."""

from typing import Any

from evaluation.line import Plan
from evaluation.readers.draft import Draft
from evaluation.readers.options import ReadOptions
from evaluation.readers.sheets.plan_rows import Placed
from evaluation.readers.sheets.plan_tables import PlanTables, listing_of, split_by
from evaluation.readers.values.names import Names, loose, station_names
from evaluation.readers.values.numbers import read_numbers


def apply_options(draft: Draft, options: ReadOptions) -> None:
    """Refuse the flags of paced lines."""
    options.refuse_paced(draft.data["kind"])


def plan_from(tables: PlanTables, instance: Any, as_current: bool) -> Plan:
    """Each line's stations, from the station sheets of a plan workbook."""
    lines = Names([line.name for line in instance.lines], "line")
    modes = {task.name: len(task.modes) for task in instance.tasks}
    found = {}
    for line, placed in zip(instance.lines, split_by(tables.placed, "line", lines).values(), strict=True):
        stations = station_names([str(at + 1) for at in range(line.stations)])
        found[line.name] = [
            [_step(name, each, modes[name]) for name, each in steps]
            for steps in listing_of(placed, instance, stations, line.stations)
        ]
    return {"lines": found}


def _step(name: str, placed: Placed, modes: int) -> dict[str, Any]:
    step: dict[str, Any] = {"task": name, "mode": 0, "factor": 1.0}
    if cell := placed.others.get("mode"):
        if loose(cell.name()) not in map(str, range(modes)):
            raise cell.error(f"task {name} has no mode {cell.text}; its modes count from 0 to {modes - 1}")
        step["mode"] = int(loose(cell.text))
    if cell := placed.others.get("factor"):
        step["factor"] = read_numbers([cell], "comma" if "," in cell.text else "point")[0]
    return step
