"""The columns of a task list, by what they hold."""

from dataclasses import dataclass, field

from evaluation.readers.sheets.grid import Column, Grid
from evaluation.readers.values.links import task_names
from evaluation.readers.values.names import Names


@dataclass
class Roles:
    """The columns of each role, under its name in `ReadOptions`. `settled` roles need no further search."""

    grid: Grid
    columns: dict[str, list[Column]] = field(default_factory=dict)
    settled: set[str] = field(default_factory=set)
    by_position: bool = False
    """Whether lists name tasks by their position among the rows."""

    def __getitem__(self, role: str) -> list[Column]:
        return self.columns.get(role, [])

    def give(self, role: str, *columns: Column) -> None:
        self.columns.setdefault(role, []).extend(columns)

    @property
    def free(self) -> list[Column]:
        taken = {column for columns in self.columns.values() for column in columns}
        return [each for each in self.grid.columns if each not in taken and (each.header or each.entries)]

    @property
    def links(self) -> list[Column]:
        return self["predecessors"] + self["successors"]


def names_from(column: Column | None, count: int) -> Names:
    if column is None:
        return task_names([str(row + 1) for row in range(count)])
    return task_names(list(dict.fromkeys(cell.text for cell in column.cells if cell.text)))
