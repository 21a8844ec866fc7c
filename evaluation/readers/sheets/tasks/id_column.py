"""Which column names the tasks."""

import re
from itertools import pairwise

from evaluation.readers.sheets.grid import Column, Grid
from evaluation.readers.sheets.tasks.link_columns import resolved
from evaluation.readers.sheets.tasks.roles import Roles, names_from
from evaluation.readers.values.names import number_in
from evaluation.readers.values.vocabulary import means_none

_LIST = re.compile(r"^[\[{]|\d[,;] ?\w*\d$")


def find_ids(roles: Roles, columns: list[Column]) -> None:
    """Of the columns that could hold ids, the one that the lists refer to; else the one best headed."""
    count = len(roles.grid.rows)
    candidates = [column for column in columns if _id_rank(column, roles.grid)]
    candidates.sort(key=lambda column: -_id_rank(column, roles.grid))
    if not candidates:
        return
    best = candidates[0]
    if roles.links:
        best = max(candidates, key=lambda each: round(resolved(roles.links, names_from(each, count)), 1))
        referred = resolved(roles.links, names_from(best, count))
        by_row = resolved(roles.links, names_from(None, count))
        unfit = _id_rank(best, roles.grid) < 2 or any(len(cell.text) > 12 for cell in best.cells)
        if unfit and by_row > max(referred, 0.7):
            return
    roles.give("id", best)


def _id_rank(column: Column, grid: Grid) -> float:
    words = column.heading
    texts = [cell.text for cell in column.cells if cell.text]
    if not texts:
        return 0
    brief = all(len(text) <= 12 for text in texts)
    distinct = len(set(texts)) >= 0.8 * len(grid.rows)
    if words.role in ("task", "id", "number") and (not words.unknown or distinct):
        if words.role == "task":
            rank: float = 6 if words.says("id", "number") else 5 if brief else 2
        else:
            rank = 4.5 if words.role == "id" else 3
        if words.unknown and column.is_numeric and not _counts_up(column):
            return 0
        return rank - 0.9 * bool(words.unknown)
    if words.role == "description":
        return 1.5 * distinct
    if (
        words.role
        or words.unit
        or not distinct
        or any(_LIST.search(text) or means_none(text) for text in texts)
    ):
        return 0
    first = column is next(each for each in grid.columns if each.entries)
    if column.is_numeric:
        return 1.9 * (first and _numbers_tasks(column, grid))
    return 1.8 if first else 1.7 if brief and all(" " not in text for text in texts) else 1


def _numbers_tasks(column: Column, grid: Grid) -> bool:
    """Whether unknown numbers are ids, not times: they count up, are evenly spaced, or are referred to."""
    others = [each for each in grid.columns if each is not column and each.entries]
    if not any(each.is_numeric for each in others):
        return False
    if _counts_up(column):
        return True
    if not all(cell.text.isdecimal() and len(cell.text) < 10 for cell in column.entries):
        return False
    numbers = sorted({int(cell.text) for cell in column.entries})
    if len({later - earlier for earlier, later in pairwise(numbers)}) == 1:
        return True
    tasks = names_from(column, 0)
    lists = [each for each in others if len(each.entries) < len(each.cells) or not each.is_numeric]
    zeroed = [each for each in others if any(cell.text == "0" for cell in each.cells)]
    return resolved(lists + zeroed, tasks) > max(
        0.9, resolved(lists + zeroed, names_from(None, len(grid.rows))) - 0.01
    )


def _counts_up(column: Column) -> bool:
    keys = [[number_in(part) for part in cell.text.split(".")] for cell in column.entries]
    numbers = [[part for part in key if part is not None] for key in keys]
    return numbers == keys and numbers == sorted(numbers)
