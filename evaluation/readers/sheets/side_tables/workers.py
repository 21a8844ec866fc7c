"""Workers: a row for each, with pace, skills and stations; and matrices of their skills or tasks."""

from dataclasses import replace

from evaluation.limits import MAX_WORKERS
from evaluation.readers.cells import Cell, Table, filled
from evaluation.readers.choices import Choice, offer
from evaluation.readers.draft import Draft, listed
from evaluation.readers.options import ReadOptions
from evaluation.readers.sheets.grid import Column
from evaluation.readers.sheets.records import Records, amounts_in
from evaluation.readers.sheets.side_tables import own_times
from evaluation.readers.sheets.stations import station_of
from evaluation.readers.sheets.tasks.task_list import TaskList
from evaluation.readers.values.entries import LEVELS, entries_in, ticked
from evaluation.readers.values.names import Names, loose
from evaluation.readers.values.sides import side_named
from evaluation.readers.values.vocabulary import heading, is_station

_PACE = ("pace", "speed", "rate")


def worker_cells(table: Table) -> list[Cell]:
    """The names in a table whose first header says Worker."""
    for at, cells in enumerate(map(filled, table.rows[:5])):
        if (cells[1:] or not table.rows[0][1:]) and heading(cells[0].text).says_just("worker"):
            return filled(row[table.rows[at].index(cells[0])] for row in table.rows[at + 1 :])
    return []


class Workers:
    """Reads the workers of a task list into `draft`. Several tables may describe the same people."""

    def __init__(self, found: TaskList, stations: Names, options: ReadOptions, draft: Draft) -> None:
        self._found, self._stations, self._options, self._draft = found, stations, options, draft
        self._needed = {loose(name) for _, name, _ in found.named("needs", Names([], "skill"), draft)}
        self._sides = ("left", "right") if options.layout == "two-sided" else ()
        self._today: dict[tuple[int, str | None], str] = {}

    def read(self, tables: list[Table]) -> None:
        found, draft, data = self._found, self._draft, self._draft.data
        for table in tables:
            self._read_table(Records(self._upright(table), "worker", self._options.decimal))
        own_times.read_own_times(
            own_times.meetings_in_list(found, data), found, found.roles.times_are == "workers"
        )
        if not data.get("workers"):
            if found.roles.columns.pop("needs", None):
                draft.notes.append("Tasks need skills, but no table lists the workers and theirs.")
            return
        skills = {loose(each): each for worker in data["workers"] for each in worker.get("skills", ())}
        for task, name, _ in found.named("needs", Names([*skills.values()], "skill"), draft):
            task.setdefault("needs", []).append(skills.get(loose(name), name))
            self._needed.add(loose(name))
        if idle := [name for key, name in skills.items() if key not in self._needed]:
            draft.notes.append(f"Skills that no task needs: {listed(idle)}.")
        if self._today:
            current = data.setdefault("current", {})
            current["workers"] = [
                {side: self._today.get((at, side)) for side in self._sides} or self._today.get((at, None))
                for at in range(max(len(current.get("balance", ())), max(at for at, _ in self._today) + 1))
            ]

    def _upright(self, table: Table) -> Table:
        """With a row for each worker, where the sheet has one for each task or skill."""
        top = next((at for at, row in enumerate(table.rows) if filled(row)[1:]), 0)
        corner, *turned = map(list, zip(*table.rows[top:], strict=True))
        words = [heading(cell.text) for cell in table.rows[top][:20]]
        if any(each.says_just("worker") and not each.says("task", "skill") for each in words):
            return table
        if words[0].says("worker") or not words[0].says_just("task", "skill"):
            down, across = (self._share_of_work(cells[1:]) for cells in (corner, table.rows[top]))
            if down <= across:
                return table
        rows = [row for row in turned if not heading(row[0].text).is_just("description", "time", "note")]
        return replace(table, rows=[[replace(corner[0], text="Worker"), *corner[1:]], *filter(filled, rows)])

    def _share_of_work(self, cells: list[Cell]) -> float:
        named = (
            loose(cell.text) in self._needed or self._found.names.find(cell.text) is not None
            for cell in cells
        )
        return sum(named) / max(len(filled(cells)), 1)

    def _read_table(self, records: Records) -> None:
        tasks, table = self._found.names, records.grid.table
        matrix = records.take_all(lambda each: loose(each.under("skill")) in self._needed)
        by_task = records.take_all(lambda each: tasks.find(each.header) is not None)
        pace = records.take(*_PACE, "factor")
        skills = records.take_all(
            lambda each: each.heading.says("skill") and not (each.is_ticks or each.is_numeric)
        )
        post, today = records.take("fixed", "post", unless=("current",)), records.take("station", "current")
        absent, present, side = records.take("absent"), records.take("available"), records.take("side")
        for each in (each for each in records.free if by_task and each.entries and not each.heading.meanings):
            tasks.position(each.header, each.top.error)
        spare = records.take_all(
            lambda each: (
                each.is_ticks
                and (each.heading.says("skill") or not each.heading.role or is_station(each.header))
            )
        )
        if spare and all(is_station(each.header) for each in spare):
            raise spare[0].top.error("skills go by task, not by station; give each task a column, or a skill")
        matrix += spare
        by_row = any(each.heading.says_just("task") for each in records.free)
        placed = today and heading(table.source.sheet or "").says("worker")
        if records.free and not (by_task or by_row or matrix or pace or skills or post or absent or placed):
            self._draft.notes.append(f"Not used: {table.title}, which gives no skills, pace, times or posts.")
            return
        records.join(self._draft, MAX_WORKERS, repeats=by_row or bool(skills and not (pace or post or today)))
        for worker, cell in (pair for column in skills for pair in records.entries(column, "skills")):
            worker["skills"] = list(dict.fromkeys(worker.get("skills", []) + entries_in(cell)))
        for column in matrix:
            for worker, cell in records.entries(column, "skills"):
                worker.setdefault("skills", []).extend(
                    [column.under("skill")] * (cell.text in LEVELS or ticked(cell))
                )
        for worker, cell in records.entries(absent, "absent"):
            worker["absent"] = heading(cell.text).says_just("absent") or ticked(cell)
        for worker, cell in records.entries(present if present and present.entries else None, "absent", True):
            worker["absent"] = not ticked(cell)
        meetings = own_times.meetings_by_row(records, tasks) + [
            own_times.Meeting(worker, task, cell, column.heading.unit)
            for column in by_task
            for task in tasks.positions(column.header, column.top.error)
            for worker, cell in records.entries(column, f"times.{tasks.names[task]}", True)
        ]
        said = self._read_stations(records, post, today, side) + own_times.read_own_times(
            meetings, self._found
        )
        records.describe(said + (self._read_pace(records, pace) if pace else ""))

    def _read_stations(
        self, records: Records, post: Column | None, today: Column | None, side: Column | None
    ) -> str:
        hands = {id(worker): side_named(cell.text) for worker, cell in records.entries(side, "side")}
        here = {}
        for worker, cell in records.entries(today, "today"):
            hand = hands.get(id(worker)) if self._sides else None
            if self._sides and hand not in self._sides:
                raise cell.error("needs a side on a two-sided line; add a column Side with L or R")
            at = here[worker["name"]] = station_of(cell, self._stations)
            if (first := self._today.setdefault((at, hand), worker["name"])) != worker["name"]:
                raise cell.error(f"{first} stands at {cell.text} already, and a station has one worker")
        for worker, cell in records.entries(post, "station"):
            if (
                cell.text.isdecimal()
                or self._stations.find(cell.text) is not None
                or not (post and post.is_ticks)
            ):
                worker["station"] = self._stations.names[station_of(cell, self._stations)]
            elif ticked(cell):
                if worker["name"] not in here:
                    raise cell.error("needs a station; a tick only keeps a worker at today's station")
                worker["station"] = self._stations.names[here[worker["name"]]]
        named = ((post, "fixed posts"), (today, "today's stations"))
        return "".join(f"; {column.label} gives {what}" for column, what in named if column)

    def _read_pace(self, records: Records, column: Column) -> str:
        """A time factor of 1.1 is slower, and a pace of 110% is faster. A bare pace of 1.1 may be either."""
        amounts = amounts_in(column, self._options.decimal)
        plain = all(
            "%" not in cell.text + cell.number_format and each <= 10 for cell, each in amounts.items()
        )
        if not self._options.pace and plain and column.heading.says("pace") and set(amounts.values()) - {1}:
            error = column.top.error(f"under {column.header!r}, 1.1 may be slower than standard or faster")
            raise offer(
                error,
                Choice("read it as slower", {"pace": "time"}),
                Choice("read it as faster", {"pace": "speed"}),
            )
        is_speed = self._options.pace == "speed" if self._options.pace else column.heading.says(*_PACE)
        for worker, cell in records.entries(column, "time_factor"):
            share = amounts[cell] / (100 if "%" in cell.text or amounts[cell] > 10 else 1)
            if not 0.1 <= share <= 10:
                raise cell.error(f"a pace or time factor lies between 10% and 1,000%, got {cell.text}")
            worker["time_factor"] = float(f"{1 / share:.10g}") if is_speed else share
        return f"; under {column.label}, more is {'faster' if is_speed else 'slower'}"
