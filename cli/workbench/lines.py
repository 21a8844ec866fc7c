"""Changes to the line itself, made as the flags of the same names make them."""

from math import gcd
from typing import Any

from cli.workbench.requests import ChangeLine
from evaluation.errors import InputError
from evaluation.kinds import parse_instance
from evaluation.paced import PacedInstance, PacedLine
from evaluation.readers import ReadOptions
from evaluation.readers.draft import Draft
from evaluation.readers.paced import apply_options
from evaluation.records import look_up


def line_of(data: dict[str, Any]) -> PacedLine:
    """The line of a paced instance in JSON form. Raises InputError."""
    instance = parse_instance(data)
    assert isinstance(instance, PacedInstance)
    return PacedLine(instance)


def changed_line(line: PacedLine, change: ChangeLine) -> tuple[PacedLine, list[str]]:
    """The new line, and notes on what else had to change. Raises InputError."""
    data, notes = line.instance.to_json(), []
    if change.demand is not None:
        notes += _set_demand(line, data, change.demand)
    if change.absent is not None:
        workers = {worker.name: number for number, worker in enumerate(line.instance.workers)}
        away = {look_up(workers, name, "worker", "absent") for name in change.absent}
        data["workers"] = [each | {"absent": at in away} for at, each in enumerate(data.get("workers", ()))]
    if change.objectives is not None:
        data["objectives"] = change.objectives
    if change.launch_interval:
        data["launch_interval"] = change.launch_interval
    if "operators" in change.model_fields_set:
        data["max_operators"] = change.operators
    if change.model_fields_set & {"takt", "stations"}:
        notes += _set_layout(data, change)
    return line_of(data), notes


def _set_demand(line: PacedLine, data: dict[str, Any], demand: dict[str, int]) -> list[str]:
    if line.instance.orders:
        raise InputError("the orders give the demand of this line")
    for name, units in demand.items():
        data["models"][look_up(line.model_index, name, "model", "demand")]["demand"] = units
    divisor = gcd(*(model["demand"] for model in data["models"]))
    for model in data["models"]:
        model["demand"] //= divisor
    return [f"Demands are divided by {divisor}, for the shortest sequence with that mix."] * (divisor > 1)


def _set_layout(data: dict[str, Any], change: ChangeLine) -> list[str]:
    given, before = change.model_fields_set, [dict(station) for station in data.get("stations", ())]
    takt = change.takt if "takt" in given else data.get("takt")
    stations = change.stations if "stations" in given else len(before) or None
    if not (takt or stations or data.get("max_operators")):
        raise InputError("a line needs a takt or a number of stations")
    if not takt and "takt" in data:
        data.setdefault("launch_interval", data.pop("takt"))
    options = ReadOptions(
        takt=takt,
        stations=stations,
        launch_interval=None if takt != data.get("takt") else data.get("launch_interval"),
        operators=None if takt or stations else data["max_operators"],
    )
    draft = Draft(data, [], "json")
    apply_options(draft, options)
    if not stations:
        return draft.notes
    # The flag makes all stations alike. Here those that stay keep their lengths, tools and limits.
    data["stations"][: len(before)] = before[:stations]
    return [note for note in draft.notes if not note.startswith("The stations differ")]
