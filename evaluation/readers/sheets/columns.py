"""Which column of a task list is which: by flags, then headers, then contents."""

from dataclasses import dataclass, field
from graphlib import CycleError

from evaluation.errors import InputError
from evaluation.precedence import topological_order
from evaluation.readers.durations import is_duration
from evaluation.readers.grid import Column, Grid
from evaluation.readers.names import Names, number_in
from evaluation.readers.options import COLUMN_OPTIONS, ReadOptions, flag_of
from evaluation.readers.sheets.links import readings, says_none, task_names

_BY_HEADER = {
    "predecessor": "predecessors",
    "successor": "successors",
    "fixed": "fixed",
    "barred": "barred",
    "together": "together",
    "apart": "apart",
}
_SAMPLE = 300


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


def find_roles(grid: Grid, options: ReadOptions, models: Names, has_arcs: bool) -> Roles:
    """Everything but the times. `models` are those that the demands name."""
    roles = Roles(grid)
    _from_flags(roles, options)
    spare = [each for each in roles.free if not each.header or models.find(each.heading.rest) is None]
    for column in spare:
        if (role := _role_of(column)) and role not in roles.settled:
            roles.give(role, column)
    if len(roles["current"]) > 1:
        stated = [column for column in roles["current"] if column.heading.says("current")]
        if len(stated) != 1:
            raise roles["current"][1].top.error("two columns give stations; choose with --current-column")
        roles.columns["current"] = stated
    if "id" not in roles.settled:
        _find_ids(roles, [column for column in roles.free if column in spare])
    tasks = names_from(roles["id"][0] if roles["id"] else None, len(grid.rows))
    if not roles.links and not roles.settled & {"predecessors", "successors"}:
        _find_links(roles, [column for column in roles.free if column in spare], tasks, has_arcs)
    elif roles["id"] and not _resolved(roles.links, tasks):
        roles.by_position = _resolved(roles.links, names_from(None, len(grid.rows))) > 0.7
    _continue_links(roles, tasks)
    if "description" not in roles.settled:
        _find_description(roles)
    return roles


def names_from(column: Column | None, count: int) -> Names:
    if column is None:
        return task_names([str(row + 1) for row in range(count)])
    return task_names(list(dict.fromkeys(cell.text for cell in column.cells if cell.text)))


def _from_flags(roles: Roles, options: ReadOptions) -> None:
    for role in COLUMN_OPTIONS:
        if (given := getattr(options, role)) is None:
            continue
        roles.settled.add(role)
        for name in [given] if isinstance(given, str) else given:
            if not roles.grid.find(name) and (role == "ignore" or name.lower() in ("row", "none")):
                continue
            column = roles.grid.named(name, flag_of(role))
            if any(column in columns for columns in roles.columns.values()):
                raise InputError(f"{column.label} is named twice", flag_of(role))
            roles.give(role, column)


def _role_of(column: Column) -> str | None:
    words = column.heading
    if words.role in ("predecessor", "successor"):
        counted = column.header.lower().startswith(("number of", "no. of", "no of", "# of", "anzahl"))
        if counted or words.says("total", "time", "station", "other"):
            return None
        return _BY_HEADER[words.role]
    if words.role in _BY_HEADER and (not words.unknown or words.says("station")):
        return _BY_HEADER[words.role]
    if words.is_just("station", "current") or (words.role == "station" and words.says("current")):
        return "current" if column.entries else None
    return None


def _find_ids(roles: Roles, columns: list[Column]) -> None:
    """Of the columns that could hold ids, the one that the lists refer to; else the one best headed."""
    count = len(roles.grid.rows)
    candidates = [column for column in columns if _id_rank(column, roles.grid)]
    candidates.sort(key=lambda column: -_id_rank(column, roles.grid))
    if not candidates:
        return
    best = candidates[0]
    if roles.links:
        best = max(candidates, key=lambda each: round(_resolved(roles.links, names_from(each, count)), 1))
        referred = _resolved(roles.links, names_from(best, count))
        by_row = _resolved(roles.links, names_from(None, count))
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
            rank = 6 if words.says("id", "number") else 5 if brief else 2
        else:
            rank = 4.5 if words.role == "id" else 3
        if words.unknown and column.is_numeric and not _counts_up(column):
            return 0
        return rank - 0.9 * bool(words.unknown)
    if words.role == "description":
        return 1.5 * distinct
    if words.role or not distinct:
        return 0
    first = next(each for each in grid.columns if each.entries)
    if column.is_numeric:
        others = any(each.is_numeric for each in grid.columns if each is not column)
        whole = all(text.isdigit() for text in texts)
        return 1.9 if column is first and others and (whole or _counts_up(column)) and not words.unit else 0
    return 1.8 if column is first else 1.7 if brief and all(" " not in text for text in texts) else 1


def _counts_up(column: Column) -> bool:
    keys = [[number_in(part) or 0 for part in cell.text.split(".")] for cell in column.cells if cell.text]
    return keys == sorted(keys)


def _references(column: Column, tasks: Names) -> tuple[list[tuple[int, int]], float]:
    """Pairs of a row and a task that it names, and the share of entries that name only tasks."""
    pairs, read, entries = [], 0, 0
    for row, cell in enumerate(column.cells[:_SAMPLE]):
        if not says_none(cell, tasks):
            entries += 1
            try:
                pairs += [(row, task) for task in readings(cell, tasks, quiet=True)[0]]
                read += 1
            except InputError:
                continue
    return pairs, read / max(entries, 1)


def _resolved(columns: list[Column], tasks: Names) -> float:
    return max((_references(column, tasks)[1] for column in columns), default=0)


def backward_share(pairs: list[tuple[int, int]], tasks: Names) -> float:
    """How many of the pairs name an earlier task second: by row or by id, whichever is more."""
    keys = [(number_in(name) or 0, len(name), name) for name in tasks.names]
    pairs = [pair for pair in pairs if pair[0] < len(keys)]
    by_row, by_id = sum(one > other for one, other in pairs), sum(keys[a] > keys[b] for a, b in pairs)
    return max(by_row, by_id if all(key[0] or key[1] < 3 for key in keys) else 0) / max(len(pairs), 1)


def _find_links(roles: Roles, columns: list[Column], tasks: Names, has_arcs: bool) -> None:
    """A column of predecessors under an unknown header: it names tasks, and some task has none."""
    found, doubtful = [], []
    by_row = names_from(None, len(roles.grid.rows))
    for column in columns:
        role = column.heading.role
        if role in ("time", "spread", "cost", "note", "model") or column.heading.unit:
            continue
        names = max((tasks, by_row), key=lambda names: _references(column, names)[1])
        pairs, share = _references(column, names)
        backward = backward_share(pairs, names)
        worded = role in ("before", "after", "from", "to")
        sure = worded or not all(map(is_duration, column.entries))
        has_start = any(says_none(cell, names) for cell in column.cells)
        if worded and not column.entries:
            continue
        if sure and (worded or (share > 0.5 and (has_start or backward > 0.7))):
            found.append((2 + worded + share, column, names, backward))
        elif has_arcs or role or not has_start:
            continue
        elif (
            share > 0.7
            and backward >= 0.8
            and 4 * max(task for _, task in pairs) + 4 >= min(len(column.cells), _SAMPLE)
        ):
            found.append((backward, column, names, backward))
        elif (share == 1 and _acyclic(pairs, len(column.cells))) or (sure and share > 0.25):
            doubtful.append(column)
    if not found:
        for column in doubtful[:1]:
            raise column.top.error(
                f"cannot tell whether {column.label} lists tasks; name it with --predecessors, --successors,"
                " --times or --ignore"
            )
        return
    _, column, names, backward = max(found, key=lambda each: (each[0] >= 2, each[3], -each[1].at))
    forward = backward < 0.15
    if forward and column.heading.role not in ("before", "to"):
        raise column.top.error(
            f"{column.label} names later tasks; say which they are with --successors {column.letter}"
            f" or --predecessors {column.letter}"
        )
    roles.give("successors" if forward else "predecessors", column)
    roles.by_position = names is by_row and names is not tasks


def _acyclic(pairs: list[tuple[int, int]], count: int) -> bool:
    before: list[list[int]] = [[] for _ in range(count)]
    for row, task in pairs:
        before[row].append(task)
    try:
        topological_order(before)
    except CycleError:
        return False
    return True


def _continue_links(roles: Roles, tasks: Names) -> None:
    """Lists that run on into columns with no header."""
    columns = roles.grid.columns
    for role in ("predecessors", "successors"):
        for left, column in zip(columns, columns[1:], strict=False):  # noqa: RUF007
            if left not in roles[role] or column.header or column not in roles.free:
                continue
            runs_on = all(
                says_none(cell, tasks) or not says_none(before, tasks)
                for before, cell in zip(left.cells, column.cells, strict=True)
            )
            if roles.grid.header is None and not runs_on:
                continue
            if (column.is_numeric and roles.grid.header is not None) or _references(column, tasks)[1] > 0.5:
                roles.give(role, column)


def _find_description(roles: Roles) -> None:
    worded = [column for column in roles.free if column.entries and not column.is_numeric]
    headed = [column for column in worded if column.heading.role in ("description", "task")]
    unknown = [
        column
        for column in worded
        if column.heading.role is None and 2 * len({cell.text for cell in column.entries}) > len(column.cells)
    ]
    roles.give("description", *(headed + unknown)[:1])
