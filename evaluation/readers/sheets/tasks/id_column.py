"""The columns that may name the tasks."""

import re
from collections.abc import Iterator
from itertools import groupby, pairwise

from evaluation.readers.sheets.grid import Column, Grid
from evaluation.readers.sheets.tasks.link_columns import Lists
from evaluation.readers.sheets.tasks.roles import Roles
from evaluation.readers.values.names import number_in
from evaluation.readers.values.vocabulary import means_none

_LIST = re.compile(r"^[\[{]|\d[,;] ?\w*\d$")


def id_readings(roles: Roles, columns: list[Column], referred: set[str]) -> Iterator[Roles]:
    """Positions, and each column that is headed or filled like ids. `referred` are the entries of arc tables.

    A column that only the lists vouch for has a rank of 0, and stands only in a reading with lists.
    """
    if "id" in roles.settled:
        yield roles.plus(0, {}, naming=(1, 1, 1))
        yield from [roles.plus(-0.2, {}, by_position=True, naming=(1, 0, 9))] * bool(roles["id"])
        return
    ranks = {each: _rank(each, roles.grid) for each in columns}
    numbering = [each for each in columns if ranks[each] and each.is_numeric and not each.heading.role]
    numbering = [each for each in numbering if _counts_up(each) or len(set(each.amounts)) == len(each.cells)]
    for column in columns:
        named = referred & {cell.text for cell in column.cells}
        if (
            len(named) > 1
            and _is_distinct(column)
            and not _is_position(column)
            and (ranks[column] or not column.is_numeric)
        ):
            ranks[column] += 6 * len(named) / len(referred) * (2 * len(named) > len(referred))
    roles = roles.plus(0, {"numbering": numbering})
    yield roles.plus(0, {}, naming=(0, 0, 1))
    ranked = sorted((each for each in columns if ranks[each]), key=lambda each: -ranks[each])[:4]
    for column in ranked:
        yield roles.plus(0.3 + ranks[column] / 2, {"id": [column]}, naming=(1, 1, ranks[column]))
    for column in ranked[:1]:
        if not roles.links or (ranks[column] >= 2 and all(len(cell.text) <= 12 for cell in column.cells)):
            yield roles.plus(0.1 + ranks[column] / 2, {"id": [column]}, by_position=True, naming=(1, 0, 1))
    for column in columns[:12]:
        plausible = not column.is_numeric or (roles.links and column.heading.role != "time")
        if not ranks[column] and plausible and _is_distinct(column) and not _is_position(column):
            yield roles.plus(-0.2, {"id": [column]}, naming=(1, 1, 0))


def _is_distinct(column: Column) -> bool:
    texts = [cell.text for cell in column.cells if cell.text]
    return len(set(texts)) >= 0.8 * len(texts) and 2 * len(texts) > min(len(column.cells), 6)


def _is_position(column: Column) -> bool:
    return all(cell.text == str(at) for at, cell in enumerate(column.entries, 1))


def _rank(column: Column, grid: Grid) -> float:
    words = column.heading
    texts = [cell.text for cell in column.cells if cell.text]
    if not texts:
        return 0
    brief = all(len(text) <= 12 for text in texts)
    distinct = len(set(texts)) >= 0.8 * len(grid.rows)
    if words.role in ("task", "id", "number") and (not words.unknown or distinct):
        rating = len(set(texts)) < len(texts) and any(0 < each < 1 for each in column.amounts)
        if column.is_numeric and (words.unknown or rating) and not _counts_up(column):
            return 0
        if words.role != "task":
            return (4.5 if words.role == "id" else 3) - 0.9 * bool(words.unknown)
        return (6 if words.says("id", "number") else 5 if brief else 2) - 0.9 * bool(words.unknown)
    if words.role == "description":
        return 1.5 * distinct
    if words.role or words.unit or any(_LIST.search(text) or means_none(text) for text in texts):
        return 0
    first = column is next(each for each in grid.columns if each.entries)
    if column.is_numeric:
        return 1.9 * (first and _numbers_tasks(column, grid))
    return _is_distinct(column) * (
        1.8 if first else distinct * (1.7 if brief and " " not in "".join(texts) else 1)
    )


def _numbers_tasks(column: Column, grid: Grid) -> bool:
    """Whether unknown numbers are ids, not times: they count up, are evenly spaced, or are referred to."""
    others = [each for each in grid.columns if each is not column and each.entries]
    if not any(each.is_numeric for each in others):
        return False
    steps = groupby(later - earlier for earlier, later in pairwise(column.amounts))
    if any(step >= 1 and len(list(run)) > 3 for step, run in steps):
        return True
    if not _is_distinct(column) or _counts_up(column):
        return _is_distinct(column)
    if not all(cell.text.isdecimal() and len(cell.text) < 10 for cell in column.entries):
        return False
    if len({later - earlier for earlier, later in pairwise(sorted(set(column.amounts) - {0}))}) == 1:
        return True
    lists = [each for each in others[:12] if not each.is_numeric or not all(each.amounts)]
    by_id, by_row = (
        max((Lists(ids, grid).of(each).share for each in lists), default=0) for ids in (column, None)
    )
    return by_id > max(0.9, by_row - 0.01)


def _counts_up(column: Column) -> bool:
    keys = [
        [number_in(part) for part in (cell.text.split(".") if number_in(cell.text) is None else [cell.text])]
        for cell in column.entries
    ]
    numbers = [[part for part in key if part is not None] for key in keys]
    return numbers == keys and numbers == sorted(numbers)
