"""A workbook with a task list for each model, joined into one list."""

import re
from collections import defaultdict

from evaluation.errors import InputError
from evaluation.readers.cells import Cell, Row, Source, Table
from evaluation.readers.draft import listed
from evaluation.readers.options import ReadOptions
from evaluation.readers.sheets.grid import Column, Grid
from evaluation.readers.sheets.tasks.roles import Roles
from evaluation.readers.sheets.tasks.rows import SortedRows
from evaluation.readers.values.durations import UNIT_NAMES, is_duration, rough_amount
from evaluation.readers.values.names import Names, loose
from evaluation.readers.values.vocabulary import heading

_VERSION = re.compile(
    r"\(\d\)|\b(19|20)\d\d\b|^[\d\W]*$|\b(sheet|tabelle|feuil|hoja|planilha|foglio|blad|arkusz|sayfa|лист"
    r"|data|table|v|ver|version|rev|copy|kopie|copia|old|new|alt|neu|draft|final|original|backup|test|example"
    r"|improved|proposed|propuest[oa]|mejorad[oa]|future|initial|optimi[sz]ed|balanced|kaizen|line|linie"
    r"|ligne|l[ií]n[eh]a|shift|day|night|week|kw|q|plant|zone|area|cell|case|scenario|problem|instance"
    r"|option|jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|ma[iy]|jun[ei]?|jul[iy]?|aug(ust)?|sep(tember)?"
    r"|o[ck]t(ober)?|nov(ember)?|de[cz](ember)?)\d*\b"
)
"""Sheets named so hold other states or parts of a line, more often than other models."""


def model_sheets(best: list[Table], lists: list[Table], headed: bool) -> list[Table]:
    """Of the task `lists`, those named as models; or the equally `best` ones, if their names may be."""
    named = [each for each in dict.fromkeys(lists + best) if heading(each.source.sheet or "").says("model")]
    if len(named) > 1 and set(best) <= set(named):
        return named
    best = [each for each in best if not heading(each.source.sheet or "").says("mean", "total")] or best
    names = _own_names(best)
    unfit = (
        _VERSION.search(name.lower().replace("_", " ")) or heading(name).meanings - {"study", "standard"}
        for name in names
    )
    return best if headed and len(best) > 1 and not any(unfit) else []


def _own_names(tables: list[Table]) -> list[str]:
    """The Oak of `Times_Oak`: each sheet's name less the words that all share."""
    words = [re.split(r"[\s_-]+", each.source.sheet or "") for each in tables]
    shared = set(words[0]).intersection(*words)
    kept = {word for word in shared if _VERSION.search(word.lower()) and word.lower() != "data"}
    return [" ".join(word for word in each if word not in shared - kept) or " ".join(each) for each in words]


def joined(readings: list[Roles], options: ReadOptions, demanded: Names) -> Roles:
    """Tasks are matched by id, or else by description. A model skips a task that its sheet lacks."""
    tables = [each.grid.table for each in readings]
    tasks = _matched(readings)
    if options.sheet is None and (doubt := _doubt(readings, tasks)):
        raise InputError(f"cannot tell which of {_titles(readings)} holds the task list: {doubt}")
    columns: list[Column] = []

    def gathered(parts: list[tuple[int, Column]], header: str | None = None) -> Column:
        """A column with each task's cell from the first of the parts that has the task."""
        top = parts[0][1].top
        blank = Cell(top.source, top.row, top.column)
        cells = [next((rows[at][each.at] for at, each in parts if at in rows), blank) for rows in tasks]
        columns.append(Column(len(columns), header or parts[0][1].header, top, cells))
        return columns[-1]

    own: dict[str, list[Column]] = defaultdict(list)
    for role in ("id", "description", "current", "when", "needs", "tools"):
        if parts := [(sheet, each) for sheet, roles in enumerate(readings) for each in roles[role][:1]]:
            own[role].append(gathered(parts))
    for sheet, (roles, name) in enumerate(zip(readings, _own_names(tables), strict=True)):
        whole, unit = tables[sheet].source.sheet or "", roles["times"][0].heading.unit
        name = whole if demanded.find(whole) is not None else name
        own["times"].append(
            gathered([(sheet, roles["times"][0])], f"{name} ({UNIT_NAMES[unit]})" if unit else name)
        )
        for role in ("predecessors", "successors", "fixed", "barred", "together", "apart"):
            own[role] += [gathered([(sheet, each)]) for each in roles[role]]
    for role in ("measures", "option_columns", "workers", ""):
        shared: dict[str, list[tuple[int, Column]]] = defaultdict(list)
        for sheet, roles in enumerate(readings):
            for each in roles[role] if role else roles.free:
                shared[each.header or each.letter].append((sheet, each))
        made = [gathered(parts) for parts in shared.values()]
        own |= {role: made} if role else {}
    body = [list(row) for row in zip(*(each.cells for each in columns), strict=True)]
    aside = [row for each in readings for row in each.rows.left_out + each.rows.settings]
    rows = SortedRows(body, left_out=[row for row in aside if any(map(is_duration, row))])
    demands = [next(filter(is_duration, row), row[0]) for each in readings for row in each.rows.demand[:1]]
    if len(demands) == len(readings):
        by_column = dict(zip(own["times"], demands, strict=True))
        rows.demand = [[by_column.get(each, demands[0]) for each in columns]]
    source = Source(tables[0].source.file, ", ".join(each.source.sheet or "" for each in tables))
    return Roles(Grid(Table(source, body), [], readings[0].grid.header, body, columns), rows, own, {"times"})


def _titles(readings: list[Roles]) -> str:
    return listed([each.grid.table.title for each in readings])


def _matched(readings: list[Roles]) -> list[dict[int, Row]]:
    """Each task's row on each sheet that has it."""
    tasks: dict[str, dict[int, Row]] = {}
    for sheet, roles in enumerate(readings):
        keys = roles["id"] or ([] if roles.links else roles["description"])
        if len(roles["times"]) > 1 or roles.by_position or not keys:
            raise InputError(
                f"cannot tell which of {_titles(readings)} holds the task list, and only lists with ids and"
                " one time column can be joined as models"
            )
        for row in roles.grid.rows:
            cell = row[keys[0].at]
            if not cell.text or tasks.setdefault(loose(cell.name()), {}).setdefault(sheet, row) is not row:
                raise cell.error("sheets are joined by this column, so each task needs a name of its own")
    return list(tasks.values())


def _doubt(readings: list[Roles], tasks: list[dict[int, Row]]) -> str | None:
    """Why the sheets may be other lines, or versions of one list, rather than models."""

    def texts(rows: dict[int, Row], role: str) -> set[str]:
        return {loose(row[each.at].text) for sheet, row in rows.items() for each in readings[sheet][role]} - {
            ""
        }

    common = [rows for rows in tasks if len(rows) > 1]
    if any(len(texts(rows, "description")) > 1 for rows in common):
        return "they describe one id as different tasks"
    if 2 * len(common) < min(len(each.grid.rows) for each in readings):
        return "they have few tasks in common"
    if heading(readings[0].grid.table.source.sheet or "").says("model"):
        return None
    times = [[rough_amount(row[readings[at]["times"][0].at]) for at, row in rows.items()] for rows in common]
    unlike = sum(max(each) > 2 * min(each) > 0 for each in times)
    if 3 * min(unlike, sum(len(texts(rows, "predecessors")) > 1 for rows in common)) > len(common):
        return "they give the tasks other predecessors and quite other times"
    if len({tuple(each.heading.role for each in roles.grid.columns) for roles in readings}) > 1:
        return "they have different columns"
    return (
        "they have nearly the same times"
        if 5 * sum(len(texts(rows, "times")) > 1 for rows in common) < len(common)
        else None
    )
