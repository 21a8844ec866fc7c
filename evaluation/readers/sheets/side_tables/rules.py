"""The rules of a line, from columns of the task list or a table of their own."""

from dataclasses import replace

from evaluation.readers.cells import Cell, Row, Table, filled
from evaluation.readers.draft import Draft
from evaluation.readers.sheets.grid import grid_under, header_roles
from evaluation.readers.sheets.settings import setting_named
from evaluation.readers.sheets.stations import stations_in
from evaluation.readers.sheets.tasks.task_list import TaskList
from evaluation.readers.values.links import says_none, tasks_in
from evaluation.readers.values.names import Names
from evaluation.readers.values.vocabulary import heading

KINDS = ("fixed", "barred", "together", "apart")


class Rules:
    """Reads a task list's rules into `draft`."""

    def __init__(self, found: TaskList, stations: Names, draft: Draft) -> None:
        self._found, self._stations, self._draft = found, stations, draft

    def read_columns(self) -> None:
        for kind in ("fixed", "barred"):
            for task, cell in self._found.cells(kind):
                self._place(kind, task, [self._station_cell(kind, task, cell)])
        for kind in ("together", "apart"):
            self._read_partners(kind)

    def read_table(self, table: Table) -> list[Row]:
        """A rule to a row. Returns the rows that hold settings, such as a load cap."""
        start = next(
            (at for at, row in enumerate(table.rows) if _kind_in(row) or _is_setting(row)), len(table.rows)
        )
        headers = [at for at in range(start) if len(filled(table.rows[at])) > 1]
        if headers and header_roles(table.rows[headers[0]]):
            start = headers[0] + 1
        elif headers:
            raise filled(table.rows[headers[0]])[0].error("expected the headers Rule, Tasks and Stations")
        grid = grid_under(table, start - 1) if headers else None
        asides = {each.at for each in grid.having("note", "description")} if grid else set()
        at_stations = {each.at for each in grid.having("station")} if grid else set()
        settings = []
        for row in table.rows[start:]:
            cells = filled(cell for at, cell in enumerate(row) if at not in asides)
            if _is_setting(cells):
                if len(cells) != 2:
                    raise cells[0].error("takes one value, which holds for every model and station")
                settings.append(cells)
            elif cells:
                self._read_rule(cells, [row[at] for at in at_stations if row[at].text])
        self._draft.notes.append(f"Read {len(table.rows) - start} rules from {table.title}.")
        return settings

    def _read_rule(self, cells: Row, stations: Row) -> None:
        if not (label := _kind_in(cells)):
            raise cells[0].error("this row names no rule; write fixed, barred, together, apart or max load")
        kind = heading(label.text).role or ""
        rest = [cell for cell in cells if cell is not label and cell not in stations]
        if kind in ("fixed", "barred") and not stations:
            rest, stations = rest[:1], rest[1:]
        tasks = [task for cell in rest for task in tasks_in(cell, self._found.names)]
        if kind in ("together", "apart"):
            if stations:
                raise stations[0].error(f"a rule of the kind {kind} takes no station; add a rule fixed")
            self._group(kind, tasks, (rest or cells)[0])
            return
        if not tasks or not stations:
            raise label.error("this rule needs tasks and stations")
        for task in tasks:
            self._place(kind, task, stations)

    def _station_cell(self, kind: str, task: int, cell: Cell) -> Cell:
        """A tick under `Fixed` holds a task at today's station."""
        if cell.text.lower() in ("n", "false", "nein", "0"):
            return replace(cell, text="")
        today = (
            [each for owner, each in self._found.cells("current") if owner == task and each.text]
            if cell.text
            else []
        )
        ticks = (
            {each.text for column in self._found.roles[kind] for each in column.entries}
            if cell.text == "1"
            else set()
        )
        if (today and ticks == {"0", "1"}) or cell.text.lower() in ("x", "y", "yes", "ja", "true"):
            if kind != "fixed" or not today:
                raise cell.error("needs a station; a tick only fixes a task to its current station")
            return today[0]
        return cell

    def _place(self, kind: str, task: int, cells: Row) -> None:
        field = "stations" if kind == "fixed" else "barred"
        record = self._draft.data["tasks"][task]
        names = [self._stations.names[at] for cell in cells for at in stations_in(cell, self._stations)]
        if not names:
            return
        if kind == "fixed" and set(record.get(field, names)) != set(names):
            raise cells[0].error(
                f"task {record['name']} is already fixed to {' or '.join(record[field])};"
                " list all the stations it may use in one rule"
            )
        record[field] = list(dict.fromkeys(record.get(field, []) + names))
        self._draft.places[f"tasks[{task}].{field}"] = (cells[0].place, cells[0].source.file)

    def _read_partners(self, kind: str) -> None:
        """Each cell names other tasks, or else a group that its tasks all name."""
        names = self._found.names
        cells = [(task, cell) for task, cell in self._found.cells(kind) if not says_none(cell, names)]
        grouped = any("group" in column.header.lower() for column in self._found.roles[kind])
        if grouped or not any(
            names.find(entry) is not None for _, cell in cells for entry in names.split(cell.text)
        ):
            for label in dict.fromkeys(cell.name() for _, cell in cells):
                members = [(task, cell) for task, cell in cells if cell.text == label]
                self._group(kind, [task for task, _ in members], members[0][1])
            return
        for task, cell in cells:
            for other in tasks_in(cell, names):
                self._group(kind, sorted((task, other)), cell)

    def _group(self, kind: str, tasks: list[int], cell: Cell) -> None:
        groups = self._draft.data.setdefault(kind, [])
        group = [self._found.names.names[task] for task in tasks]
        if group not in groups:
            self._draft.places[f"{kind}[{len(groups)}]"] = (cell.place, cell.source.file)
            groups.append(group)


def _kind_in(row: Row) -> Cell | None:
    for cell in filled(row):
        words = heading(cell.text)
        negated = {"not", "cannot", "nicht", "t", "non", "pas"} & {word.lower() for word in words.unknown}
        if words.role in KINDS and len(words.unknown) < 2 and not negated and not words.says("number"):
            return cell
    return None


def _is_setting(row: Row) -> bool:
    cells = filled(row)
    return len(cells) > 1 and setting_named(cells[0].text) is not None
