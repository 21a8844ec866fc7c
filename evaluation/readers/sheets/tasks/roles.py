"""What each column of a task list holds, and the question to ask where that is not clear."""

import tomllib
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from evaluation.errors import InputError
from evaluation.readers.cells import Row
from evaluation.readers.choices import Choice, offer
from evaluation.readers.draft import listed
from evaluation.readers.sheets.grid import Column, Grid
from evaluation.readers.sheets.tasks.rows import SortedRows

ROLES: dict[str, dict[str, str]] = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))


@dataclass
class Roles:
    """The columns of each role, under its name in `ROLES`. `settled` roles come from flags."""

    grid: Grid
    """The task rows only."""
    rows: SortedRows
    columns: dict[str, list[Column]] = field(default_factory=dict)
    settled: set[str] = field(default_factory=set)
    by_position: bool = False
    """Whether lists name tasks by their position among the rows."""
    times_are: str = "models"
    row_is: str = "task"

    def __getitem__(self, role: str) -> list[Column]:
        return self.columns.get(role, [])

    def give(self, role: str, *columns: Column) -> None:
        """The columns leave any role that they had."""
        self.columns = {
            key: [each for each in own if each not in columns] for key, own in self.columns.items()
        }
        self.columns[role] = [*self[role], *columns]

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

    def choice(self, role: str, columns: list[Column], wording: str = "", **options: Any) -> Choice:
        """The flag that gives these columns a role."""
        names = [self.grid.spelling(each) for each in columns]
        action = f"read {listed([each.label for each in columns], 5)} as {wording or ROLES[role]['wording']}"
        return Choice(action, {role: names[0] if role in ("id", "current", "when") else names} | options)

    def ask(self, error: InputError, *choices: Choice) -> InputError:
        """The error as a question, which shows the columns."""
        return offer(error, *choices, columns=self.grid.shown())
