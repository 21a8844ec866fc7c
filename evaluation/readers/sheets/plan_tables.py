"""A plan from station sheets and a launch order, or from a table of tasks and stations."""

from collections.abc import Callable
from typing import Any

from evaluation.errors import InputError
from evaluation.precedence import predecessors_of
from evaluation.readers.cells import Cell, Table
from evaluation.readers.orders.columns import is_previous, launch_list
from evaluation.readers.sheets.grid import Grid
from evaluation.readers.sheets.plan_posts import Post, labelled_posts, posts_in
from evaluation.readers.sheets.plan_rows import Placed, assignments, is_report, launches, station_sheet
from evaluation.readers.sheets.stations import station_of, stations_named
from evaluation.readers.values.links import task_names
from evaluation.readers.values.listings import with_moved_to_sides
from evaluation.readers.values.names import Names, station_names


class PlanTables:
    """`placed` has the tasks at their stations, `units` the launch order, `sheets` the stations' labels."""

    def __init__(self, tables: list[Table], notes: list[str]) -> None:
        self.notes = notes
        self.sheets: dict[tuple[str, ...], Cell] = {}
        self.placed: list[Placed] = []
        self.posts: list[Post] = []
        self.launch_list: Grid | None = None
        """A table of orders. Whether its order numbers count depends on the instance."""
        self._units: list[dict[str, Cell]] = []
        rest = []
        for table in tables:
            if sheet := station_sheet(table):
                labels, placed = sheet
                label = labels["station"]
                key = tuple(each.text for each in labels.values())
                if self.sheets.setdefault(key, label) is not label:
                    raise label.error(f"station {label.text} is also in {self.sheets[key].place}")
                self.placed += placed
                self.posts += labelled_posts(table, label)
            elif is_report(table):
                self.posts += posts_in(table)
            elif not (table.source.hidden or is_previous(table)):
                rest.append(table)
        for table in rest:
            placed = [] if self.sheets else assignments(table)
            orders = None if placed else launch_list(table)
            units = [] if placed or orders else launches(table)
            if (placed and self.placed) or ((units or orders) and (self._units or self.launch_list)):
                raise table.error("is a second table of the plan; keep one")
            self.placed += placed
            self.posts += [] if units or orders else posts_in(table)
            self._units += units
            self.launch_list = orders or self.launch_list
        if not (self.placed or self._units or self.launch_list):
            raise InputError(
                "holds no plan; expected an export, the columns Task and Station, or a Model column"
            )

    @property
    def units(self) -> list[dict[str, Cell]]:
        """Each unit's model, and customer."""
        if self.launch_list is None:
            return self._units
        if not (units := launches(self.launch_list.table)):
            raise self.launch_list.table.error("has no Model column, and the line has no list of orders")
        return units

    def forget_launches(self) -> None:
        self._units, self.launch_list = [], None

    def is_per_model(self) -> bool:
        return any("model" in each.others for each in self.placed)

    def station_count(self) -> int:
        if self.sheets:
            labels = [*self.sheets.values(), *(each.station for each in self.placed if not each.in_place)]
        else:
            labels = [each.station for each in self.placed]
        if named := stations_named(labels):
            return len(self.sheets or named)
        numbered = station_names([])
        return max((station_of(cell, numbered) + 1 for cell in labels), default=0)


def name_in(cell: Cell, names: Names) -> str:
    """The known name that a cell spells."""
    return names.names[names.position(cell.name(), cell.error)]


def split_by(placed: list[Placed], by: str, names: Names) -> dict[str, list[Placed]]:
    """The rows of each model, or of each line."""
    parts: dict[str, list[Placed]] = {name: [] for name in names.names}
    for each in placed:
        if by not in each.others:
            raise each.task.error(f"this row names no {by}")
        parts[name_in(each.others[by], names)].append(each)
    return parts


def listing_of(
    placed: list[Placed],
    instance: Any,
    stations: Names,
    count: int,
    side_of: Callable[[int, Placed], str | None] | None = None,
) -> list[list[tuple[str, Placed]]]:
    """Per station, each task's name and row. Rows keep their order; others go where precedence allows.

    Rows of different sides, by `side_of`, have no order among them.
    """
    tasks = task_names([task.name for task in instance.tasks], [task.description for task in instance.tasks])
    predecessors = predecessors_of(instance.tasks)
    staying: list[list[tuple[int, Placed]]] = [[] for _ in range(count)]
    arriving: list[list[tuple[int, Placed]]] = [[] for _ in range(count)]
    for each in placed:
        entries = [(task, each) for task in tasks.positions(each.task.name(), each.task.error)]
        (staying if each.in_place else arriving)[station_of(each.station, stations)].extend(entries)
    listing = []
    for stay, arrive in zip(staying, arriving, strict=True):
        rows = dict(arrive + stay)
        sides: dict[str | None, list[int]] = {}
        for task, row in stay:
            sides.setdefault(side_of(task, row) if side_of else None, []).append(task)
        order = with_moved_to_sides([*sides.values()], [task for task, _ in arrive], predecessors)
        listing.append([(tasks.names[task], rows[task]) for task in order])
    return listing
