"""The task list itself."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from evaluation.limits import MAX_MODELS, MAX_TASKS
from evaluation.readers.cells import Cell, Row, filled
from evaluation.readers.choices import Choice, offer
from evaluation.readers.draft import Draft, listed
from evaluation.readers.options import ReadOptions
from evaluation.readers.sheets.grid import Column
from evaluation.readers.sheets.tasks.floor_columns import read_floor_columns
from evaluation.readers.sheets.tasks.roles import ROLES, Roles
from evaluation.readers.sheets.tasks.rows import check_widths, shape_of
from evaluation.readers.sheets.tasks.task_times import times_by_column, times_by_row
from evaluation.readers.values.durations import Durations, rough_amount
from evaluation.readers.values.entries import entries_in, refuse_struck, ticked
from evaluation.readers.values.links import Precedence, task_names
from evaluation.readers.values.names import Names, whole_number
from evaluation.readers.values.vocabulary import SECONDS_IN, means_none


@dataclass
class TaskList:
    """`rows` has each task's rows: several where a sheet gives one per model or per predecessor."""

    roles: Roles
    rows: list[list[Row]]
    names: Names
    models: list[str]
    durations: Durations
    precedence: Precedence
    noted: slice
    """Where `describe` writes among the draft's notes."""

    def describe(self, notes: list[str]) -> None:
        """Say which column was taken for what, in place of what was said before."""
        notes[self.noted] = lines = _described(self)
        self.noted = slice(self.noted.start, self.noted.start + len(lines))

    def cells(self, role: str) -> list[tuple[int, Cell]]:
        """Each task's number with each of its cells in the columns of a role."""
        columns = self.roles[role]
        if role == "current" and self.roles.times_are == "stations":
            return [
                (task, replace(each.top, text=each.header))
                for each in self.roles["times"]
                for task, (row, *_) in enumerate(self.rows)
                if rough_amount(row[each.at])
            ]
        return [
            (task, row[each.at]) for task, rows in enumerate(self.rows) for row in rows for each in columns
        ]

    def entries(self, column: Column, field: str, draft: Draft) -> Iterator[tuple[dict[str, Any], Cell]]:
        """Each task's record with its filled cells in a column, which become the place of its `field`."""
        for at, rows in enumerate(self.rows):
            for cell in (row[column.at] for row in rows if not means_none(row[column.at].text)):
                refuse_struck([cell])
                draft.places[f"tasks[{at}].{field}"] = (cell.place, cell.source.file)
                yield draft.data["tasks"][at], cell

    def named(self, role: str, known: Names, draft: Draft) -> Iterator[tuple[dict[str, Any], str, Cell]]:
        """Each task's tools or skills: from lists, and from ticks under a `known` name."""
        self.roles.give(
            role, *(each for each in self.roles.free if each.is_ticks and known.find(each.header) is not None)
        )
        for column in self.roles[role]:
            for task, cell in self.entries(column, role, draft):
                for name in [column.header] * ticked(cell) if column.is_ticks else entries_in(cell):
                    if name not in task.get(role, ()):
                        yield task, name, cell


def read_task_list(roles: Roles, options: ReadOptions, demanded: Names, draft: Draft) -> TaskList:
    """Put the tasks, less their precedence, and the models into `draft`."""
    check_widths(roles.grid, roles.links)
    _choose_current(roles)
    columns = roles["times"]
    if len(columns) > MAX_MODELS:
        raise columns[MAX_MODELS].top.error(f"{len(columns):,} models is past the limit of {MAX_MODELS}")
    by_model = _model_column(roles)
    _number_repeated_names(roles, by_model, draft.notes)
    groups = _group_rows(roles, by_model, draft.notes)
    stated = SECONDS_IN.get((options.time_unit or "").casefold().rstrip("."))
    durations = Durations(
        [(cell, each.heading.unit or stated) for each in columns for cell in each.cells], options.decimal
    )
    draft.unit = durations.unit
    if by_model:
        models, times = times_by_row(groups, by_model, columns[0], durations)
    else:
        models, times = times_by_column(groups, roles, demanded, durations)
        has_ticks = roles["option_columns"] or any(each.is_ticks for each in roles.free)
        if (roles["when"] or has_ticks) and len(models) == 1 < len(demanded.names):
            models, times = demanded.names, [row * len(demanded.names) for row in times]
    ids = [rows[0][roles["id"][0].at].name() if roles["id"] else str(at) for at, rows in enumerate(groups, 1)]
    if all(whole_number(name) or name.isdecimal() for name in ids):
        ids = [whole_number(name) or name for name in ids]
    words = [rows[0][each.at].text for each in roles["description"] for rows in groups]
    positions = [str(at + 1) for at in range(len(ids))]
    names = task_names(ids, positions * roles.by_position, words)
    tasks: list[dict[str, Any]] = [{"name": name, "times": row} for name, row in zip(ids, times, strict=True)]
    for at, task in enumerate(tasks):
        task["description"] = words[at] if words else ""
        first = filled(groups[at][0])[0]
        draft.places[f"tasks[{at}]"] = (first.place, first.source.file)
    draft.data |= {"models": [{"name": name, "demand": 1} for name in models], "tasks": tasks}
    noted = slice(len(draft.notes), len(draft.notes))
    found = draft.task_list = TaskList(
        roles, groups, names, models, durations, Precedence(names, draft.notes), noted
    )
    found.describe(draft.notes)
    draft.notes += read_floor_columns(roles, groups, durations, options, draft)
    for role in ("predecessors", "successors"):
        found.precedence.read(found.cells(role), role == "successors")
    return found


def _model_column(roles: Roles) -> Column | None:
    """The column that names each row's model or stopwatch reading, in a list with several rows per task."""
    if len(roles["times"]) > 1 or not roles["id"]:
        return None
    ids = [cell.text for cell in roles["id"][0].entries]
    for column in roles.free:
        # A `Type` is as often the kind of work, so it must repeat most tasks.
        least = 1.4 * len(set(ids)) if "typ" in column.header.lower() else len(set(ids))
        if column.heading.is_just("model", "trial") and len(ids) > least:
            roles.give(column.heading.role or "", column)
            return column
    return None


def _choose_current(roles: Roles) -> None:
    if len(columns := roles["current"]) > 1:
        roles.columns["current"] = [column for column in columns if column.heading.says("current")]
        if len(roles["current"]) != 1:
            choices = [roles.choice("current", [each]) for each in columns[:4]]
            raise roles.ask(columns[1].top.error("two columns give stations"), *choices)


def _number_repeated_names(roles: Roles, by_model: Column | None, notes: list[str]) -> None:
    """A few elements, such as a walk, may recur along a line. Where most recur, rows are no tasks."""
    if by_model or not roles["id"] or roles.links or "id" in roles.settled:
        return
    counts = Counter(cell.text for cell in filled(roles["id"][0].cells))
    repeated = [name for name, count in counts.items() if count > 1]
    if 0 < 2 * len(repeated) < len(counts) and all(shape_of(name) == "words" for name in repeated):
        roles.columns["description"] = roles.columns.pop("id")
        notes.append(f"Each row is a task of its own, though names recur: {listed(repeated, 4)}.")


def _group_rows(roles: Roles, by_model: Column | None, notes: list[str]) -> list[list[Row]]:
    groups: dict[str, list[Row]] = {}
    own = roles["times"] + roles["description"]
    key = ""
    for number, row in enumerate(roles.grid.rows):
        refuse_struck(row[column.at] for column in roles["id"] + own + roles.links)
        runs_on = bool(groups) and not filled(row[column.at] for column in own)
        if not roles["id"]:
            key = key if runs_on else str(number)
        elif (cell := row[roles["id"][0].at]).text:
            key = cell.name()
            if key in groups and not by_model and not (runs_on and cell.merged):
                first = groups[key][0]
                if not _agree(first, row, own) or _agree(first, row, roles.links):
                    error = cell.error(f"task {key} is already in cell {first[roles['id'][0].at].address}")
                    headed = roles["id"][0].header and not roles.links
                    flags = {"id": "row", "times": list(map(roles.grid.spelling, roles["times"]))}
                    raise offer(
                        error,
                        *[Choice("make each row a task", flags)] * bool(headed or shape_of(key) == "words"),
                    )
                notes.append(f"Row {cell.row} adds to the precedence of task {key}.")
        elif not runs_on and not (by_model and groups):
            error = cell.error("is blank, but every task needs an id")
            raise offer(error, Choice("leave the row out", {"ignore": [f"row{cell.row}"]}))
        groups.setdefault(key, []).append(row)
        if len(groups) > MAX_TASKS:
            raise row[0].error(f"the list goes on past the limit of {MAX_TASKS:,} tasks")
    return list(groups.values())


def _agree(one: Row, other: Row, columns: list[Column]) -> bool:
    return all(one[column.at].text == other[column.at].text for column in columns)


def _described(found: TaskList) -> list[str]:
    notes: list[str] = []
    roles, grid = found.roles, found.roles.grid
    source = grid.table.source
    models = f"{len(found.models)} models ({listed(found.models)})" if len(found.models) > 1 else "one model"
    headers = f"headers in row {grid.header[0].row}" if grid.header else "no headers"
    notes.append(
        f"Read {len(found.rows)} {roles.row_is}s for {models} from {grid.table.title}, with {headers}:"
    )
    if not roles["id"] or roles.by_position:
        notes.append("  ids: each task's position in the list, from 1 (--id-column)")
    times = {
        "readings": "times, as the mean of the readings",
        "stations": "times, each under today's station",
        "parts": "times, as the sum of the parts",
        "workers": "times, for each worker",
    }
    for role, rule in ROLES.items():
        if roles[role]:
            wording = times.get(roles.times_are, "times") if role == "times" else rule["wording"]
            notes.append(f"  {wording}: {listed([column.label for column in roles[role]])}")
    if unused := [column.label for column in roles.free if column.entries]:
        notes.append(f"  not used: {listed(unused)}")
    by_contents = {"id", "description", "times", "predecessors", "successors"} - roles.settled
    if any(column.heading.role is None for role in by_contents for column in roles[role]):
        notes.append(
            "  If a column is misread, name it with --id-column, --times, --predecessors or --ignore."
        )
    if "times" not in roles.settled and all(each.heading.role is None for each in roles["times"]):
        notes += [
            f"  {each.label} does not look like a model's times; if it is, list all models with --times."
            for each in roles.free
            if each.is_numeric and each.heading.role is None and each.header
        ]
    if hidden := [str(row[0].row) for row in grid.rows if row[0].row in row[0].source.hidden_rows]:
        notes.append(f"Hidden rows count as tasks: {listed(hidden)}.")
    if hidden := [column.label for column in roles["times"] if column.top.column in source.hidden_columns]:
        notes.append(f"Hidden columns count as models: {listed(hidden)}.")
    if note := found.durations.note():
        notes.append(note)
    return notes
