"""One reading of a task list: its rows, what each column holds, and how well that agrees with itself."""

from dataclasses import dataclass, field, replace
from typing import Any

from evaluation.readers.cells import Row
from evaluation.readers.sheets.grid import Column, Grid
from evaluation.readers.sheets.tasks.rows import SortedRows
from evaluation.readers.values.links import task_names
from evaluation.readers.values.names import Names


@dataclass
class Roles:
    """The columns of each role, under its name in `ReadOptions`. `settled` roles come from flags."""

    grid: Grid
    """The task rows only."""
    rows: SortedRows
    weight: float = 0
    columns: dict[str, list[Column]] = field(default_factory=dict)
    settled: set[str] = field(default_factory=set)
    by_position: bool = False
    """Whether lists name tasks by their position among the rows."""
    times_are: str = "models"
    row_is: str = "task"
    arcs: frozenset[tuple[int, int]] = frozenset()
    """Pairs of an earlier and a later row, among the first rows."""
    share: float = 0
    """Of the entries in the lists, those that name tasks."""
    naming: tuple[float, ...] = ()
    """Of readings that differ only in their ids, the greatest is taken."""

    def __getitem__(self, role: str) -> list[Column]:
        return self.columns.get(role, [])

    def give(self, role: str, *columns: Column) -> None:
        self.columns[role] = [*self[role], *columns]

    def plus(self, weight: float, columns: dict[str, list[Column]], **fields: Any) -> "Roles":
        """A further reading, in which these columns leave any role that they had."""
        moved = {column for each in columns.values() for column in each}
        kept = {role: [each for each in own if each not in moved] for role, own in self.columns.items()}
        return replace(self, weight=self.weight + weight, columns=kept | columns, **fields)

    def with_rows(self, rows: list[Row]) -> "Roles":
        grid = self.grid.with_rows(rows)
        columns = {role: [grid.columns[each.at] for each in own] for role, own in self.columns.items()}
        return replace(self, grid=grid, columns=columns)

    @property
    def free(self) -> list[Column]:
        taken = {column for columns in self.columns.values() for column in columns}
        return [each for each in self.grid.columns if each not in taken and (each.header or each.entries)]

    @property
    def links(self) -> list[Column]:
        return self["predecessors"] + self["successors"]


def names_from(column: Column | None, count: int) -> Names:
    """The tasks by the ids in a column, or by their positions."""
    if column is None:
        return task_names([str(row + 1) for row in range(count)])
    return task_names(list(dict.fromkeys(cell.text for cell in column.cells if cell.text)))
