"""A printable sheet for each station of a paced line with tasks. `floor` is the plan's hand-over."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from cli.exports.sheets.common import rounded, station_sheet
from cli.files.workbooks import Row, Sheet
from cli.formatting import figure
from cli.views.handover import averages, maxima, time_columns
from cli.views.plant import has_conditions, tools_text, worst_text
from evaluation.arrays import Floats
from evaluation.paced.operation import Operation
from evaluation.readers.cells import clean
from evaluation.readers.sheets.plan_rows import READ_HEADERS

Entry = dict[str, Any]
"""A page of the hand-over, or one of its tasks."""


class _Column(NamedTuple):
    header: str
    cell: Callable[[Entry], Any]


class StationSheets:
    """All have the same columns, so that a row can be moved from one to another."""

    def __init__(self, run: Operation, floor: dict[str, Any]) -> None:
        self._run, self._floor, self._groups = run, floor, time_columns(run.line)
        line, instance = run.line, run.line.instance
        columns = [
            _Column("Task", lambda task: task["name"]),
            _Column("Description", lambda task: clean(task["description"])),
            _Column("Move to", lambda _: None),
            *[_Column("Side", lambda task: task["side"] or task["leg"])] * (instance.layout != "straight"),
            *[_Column("Model", lambda task: task["model"])] * line.per_model,
        ]
        self._times = len(columns)
        columns += self._time_columns()
        self._average = len(columns)
        columns += [_Column("Average", lambda task: task["time"])] * floor["is_grouped"]
        self._share = len(columns) if floor["is_grouped"] else -1
        columns += [_Column("Share of units", lambda task: task["share"])] * floor["is_grouped"]
        columns += [_Column("When", lambda task: clean(task["when"] or ""))] * has_conditions(instance)
        self._measures = len(columns)
        columns += [_Column(_own(each.name), _entry("uses", each.name)) for each in instance.measures]
        for field, header in (("needs", "Skills"), ("tools", "Tools")):
            columns += [_Column(header, _listed(field))] * any(
                getattr(task, field) for task in instance.tasks
            )
        columns += [_Column(_own(header), _entry("columns", header)) for header in floor["own_columns"]]
        self._columns = columns + [_Column("New here", _origin)] * floor["has_today"]

    def sheet(self, station: int) -> Sheet:
        """Both sides of a two-sided station share a sheet."""
        line = self._run.line
        first = station * line.sides
        pages = self._floor["pages"][first : first + line.sides]
        tasks = [task | {"side": page["side"]} for page in pages for task in page["tasks"]]
        rows: list[Row] = [[_plain(column.cell(task)) for column in self._columns] for task in tasks]
        totals = [row for place, page in enumerate(pages, first) for row in self._totals(place, page)]
        sheet = station_sheet(pages[0]["station"], [column.header for column in self._columns], rows, totals)
        posts = [[_of_side("Worker", page), page["worker"]] for page in pages if line.workers.count]
        notes: list[Row] = [[None, note] for at in enumerate(pages, first) for note in self._notes(*at)]
        return replace(
            sheet,
            labels=[*sheet.labels, *posts],
            notes=[[], *notes] if notes else [],
            marked_rows=[at for at, task in enumerate(tasks) if task["is_new"]],
            number_formats={self._share: "0.0%"},
        )

    def _time_columns(self) -> list[_Column]:
        if self._run.line.per_model:
            return [_Column("Time", lambda task: next(time for time in task["times"] if time is not None))]
        return [_Column(f"Time {name}".strip(), _entry("times", at)) for at, name in enumerate(self._groups)]

    def _total(self, label: str, start: int, figures: list[Any]) -> Row:
        return [None, label, *[None] * (start - 2), *map(_plain, figures)]

    def _totals(self, place: int, page: Entry) -> list[Row]:
        line, rows = self._run.line, []
        for turn, (label, loads) in enumerate(_loads(self._run, place, page).items()):
            if line.per_model:
                rows += [
                    self._total(label, self._times - 1, [*each])
                    for each in zip(line.model_names, loads, strict=True)
                ]
                continue
            if self._floor["is_grouped"]:
                means = averages(line, self._groups, loads).tolist() if len(self._groups) > 1 else [None]
                mean = line.demand @ loads / line.units
                rows += [self._total(f"{label}, on average", self._times, [*means, mean])] * (turn == 0)
                label += ", at worst"
            rows.append(self._total(label, self._times, maxima(self._groups, loads).tolist()))
        for label, key in (("In all", "amount"), ("Limit", "limit")):
            if any(each[key] is not None for each in page["measures"]):
                rows.append(
                    self._total(
                        _of_side(label, page), self._measures, [each[key] for each in page["measures"]]
                    )
                )
        return rows

    def _notes(self, place: int, page: Entry) -> list[str]:
        worker, floor = page["worker"], self._floor
        notes = [f"The {floor['pace_name']} is {figure(floor['pace'])}."] * (page["side"] != "right")
        if worker and page["time_factor"] != 1:
            notes.append(
                f"The times are those of {worker}, whose time factor is {figure(page['time_factor'])}."
            )
        if page["worker_is_new"]:
            notes.append(f"{worker} is new here.")
        if floor["is_grouped"] and page["tasks"]:
            notes.append(f"{_of_side('Worst variant', page)}: {worst_text(self._run, place)}")
        if page["tools"]:
            notes.append(f"{_of_side('Tools', page)}: {tools_text(page['tools'])}")
        return notes + [
            clean(f"No longer here: {each['name']} {each['description']}") + f", now at {each['to']}"
            for each in page["leaving"]
        ]


def _loads(run: Operation, place: int, page: Entry) -> dict[str, Floats]:
    """The figures `(models,)` under a place's tasks, by their labels."""
    line = run.line
    if line.two_sided:
        return {f"Load, {page['side']}, with waiting{' and setups' * line.has_setups}": run.load[:, 0, place]}
    totals = {"Load, with setups" if line.has_setups else "Load": run.full_load[:, 0, place]}
    if line.has_deviations:
        totals["Standard deviation"] = run.spread[:, 0, place]
    if confidence := line.instance.confidence:
        totals[f"Enough at a confidence of {confidence:g}"] = run.sure_load[:, 0, place]
    if (crew := page["operators"]) > 1:
        totals[f"Load for each of {crew} operators, who take units in turn"] = run.load[:, 0, place]
    return totals


def _entry(part: str, key: str | int) -> Callable[[Entry], Any]:
    def cell(task: Entry) -> Any:
        value = task[part][key] if isinstance(key, int) else task[part].get(key)
        return clean(value) if isinstance(value, str) else value

    return cell


def _listed(field: str) -> Callable[[Entry], str]:
    return lambda task: ", ".join(task[field])


def _origin(task: Entry) -> str | None:
    return f"from {task['was_at']}" if task["was_at"] else "new" if task["is_new"] else None


def _own(header: str) -> str:
    """A user's header, apart from those by which the sheet is read back."""
    return f"{header} (own)" if header.lower() in READ_HEADERS else header


def _of_side(label: str, page: Entry) -> str:
    return f"{label}, {page['side']}" if page["side"] else label


def _plain(value: Any) -> Any:
    return rounded([value])[0] if isinstance(value, float) else value
