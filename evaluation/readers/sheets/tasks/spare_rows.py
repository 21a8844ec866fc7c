"""Rows that turn out to be no tasks once the columns are known."""

import math
import re
from itertools import pairwise

from evaluation.readers.cells import Row, filled
from evaluation.readers.choices import Choice, offer
from evaluation.readers.sheets.tasks.roles import Roles
from evaluation.readers.sheets.tasks.rows import shape_of
from evaluation.readers.values.durations import rough_amount
from evaluation.readers.values.vocabulary import heading, means_none

_PLACEHOLDER = re.compile(r"<.*>|\[.*\]|\.{3}|\u2026")


def without_spare_rows(roles: Roles, has_arcs: bool, has_demand: bool) -> Roles:
    """Take out a template's unused rows, and demands with no label. Refuse numbers that nothing explains."""
    _refuse_stray_numbers(roles)
    _refuse_arcs(roles)
    named = {
        word for each in roles.links for cell in each.entries for word in re.split(r"[\s,;]+", cell.text)
    }
    ids, rows = roles["id"], []
    trailing = bool(roles["description"]) and not has_arcs
    for row in reversed(roles.grid.rows):
        name = row[ids[0].at].text if ids else ""
        nameless = (not name or (name == "0" and not ids[0].is_numeric)) and (ids or roles["description"])
        timeless = not any(_times(row, roles)) and not any(
            row[each.at].text.isalpha() for each in roles["times"]
        )
        if timeless and _is_bare(row, roles) and (nameless or (trailing and name not in named)):
            roles.rows.left_out.append(row)
        else:
            rows.append(row)
            trailing = False
    rows.reverse()
    summaries = _summaries(rows, roles, named) if ids and not has_arcs else []
    summaries += [row for row, below in pairwise(rows) if ids and _is_heading(row, below, roles, named)]
    roles.rows.left_out += summaries
    rows = [row for row in rows if row not in summaries]
    for row in roles.grid.above[-1:] if ids and not roles.rows.demand else ():
        over = filled(row) == [row[each.at] for each in roles["times"]] and not _is_sum(row, rows, roles)
        if over and rows and _is_demand(row, rows, roles, has_demand):
            roles.rows.demand.append(row)
    if not rows:
        raise roles.grid.table.error("holds no tasks")
    for row in [row for row in (rows[0], rows[-1]) if ids and len(rows) > 3 and _is_bare(row, roles)]:
        others = [each for each in rows if each is not row]
        if not row[ids[0].at].text and _is_demand(row, others, roles, has_demand):
            roles.rows.demand.append(row)
            rows = others
        elif not has_arcs and "id" not in roles.settled and row[ids[0].at].text not in named:
            _refuse_unknown_total(row, others, roles)
    if ids and not (has_arcs or named or "id" in roles.settled):
        _refuse_closing_figures(rows, roles)
    return roles.with_rows(rows)


def _times(row: Row, roles: Roles) -> list[float]:
    return [rough_amount(row[each.at]) for each in roles["times"]]


def _is_sum(row: Row, block: list[Row], roles: Roles) -> bool:
    sums = map(sum, zip(*(_times(each, roles) for each in block), strict=True))
    return len(block) > 1 and all(
        math.isclose(own, due, rel_tol=1e-3) for own, due in zip(_times(row, roles), sums, strict=True)
    )


def _summaries(rows: list[Row], roles: Roles, named: set[str]) -> list[Row]:
    """A project plan's summary rows: 2 over 2.1 and 2.2, or rows in no relation that add up those below."""
    ids = [row[roles["id"][0].at].text for row in rows]
    heads = [
        at
        for at, (name, following) in enumerate(pairwise(ids))
        if _opens(name, following)
        or (named and name not in named and all(means_none(rows[at][each.at].text) for each in roles.links))
    ][:200]
    tasks = [row for at, row in enumerate(rows) if at not in heads]
    found = [
        rows[start]
        for start, end in pairwise([*heads, len(rows)])
        if _is_sum(rows[start], rows[start + 1 : end] or tasks, roles)
    ]
    return found if 2 * len(found) > max(len(heads), 2) else []


def _is_heading(row: Row, below: Row, roles: Roles, named: set[str]) -> bool:
    """A section's code with no time, as A over A1, 2 over 2.1, 100 over 110, or II over 7."""
    code, first = (each[roles["id"][0].at].text for each in (row, below))
    if not code or code in named or filled(row[each.at] for each in roles["times"] + roles.links):
        return False
    return _opens(code, first) or (shape_of(first) == "9" and not code[0].isdigit())


def _opens(code: str, first: str) -> bool:
    stem = re.sub(r"(?<=.)(\.0*|00+)$", "", code)
    runs_on = stem == code and re.match(r"\d\d|\D[ a-z]", first[len(stem) - 1 :])
    return bool(code) and first != code and first.startswith(stem) and not runs_on


def _is_bare(row: Row, roles: Roles) -> bool:
    """Whether a row has nothing but an id, times, and a template's words such as `Task 7` or `<name>`."""
    columns = (
        each for role, own in roles.columns.items() if role not in ("id", "times", "ignore") for each in own
    )
    texts = (row[each.at].text for each in columns if not row[each.at].fault)
    return all(
        text == "0"
        or means_none(text)
        or _PLACEHOLDER.fullmatch(text)
        or (heading(text).role == "task" and heading(text).rest.isdecimal() and not any(_times(row, roles)))
        for text in texts
    )


def _is_longest(row: Row, others: list[Row], roles: Roles) -> bool:
    return max(_times(row, roles)) > max(max(_times(each, roles)) for each in others)


def _is_demand(row: Row, others: list[Row], roles: Roles, has_demand: bool) -> bool:
    """A number for every model: shares, or counts that stand apart from the tasks by size or place."""
    amounts, cell = _times(row, roles), row[roles["id"][0].at]
    if len(amounts) < 2 or not all(amounts) or roles.rows.demand or roles.times_are != "models":
        return False
    shares = abs(sum(amounts) - 1) < 0.011 or "%" in row[roles["times"][0].at].text
    placed = not 0 < cell.row - others[-1][0].row < 2 or not _is_bare(others[-1], roles)
    counts = all(each.is_integer() for each in amounts)
    if shares or has_demand or (counts and (placed or _is_longest(row, others, roles))):
        return True
    raise offer(
        cell.error("is blank, but every task needs an id"),
        Choice("take the row for the demands", {"demand": ",".join(f"{each:g}" for each in amounts)}),
        Choice("leave it out", {"ignore": [f"row{cell.row}"]}),
    )


def _refuse_unknown_total(row: Row, others: list[Row], roles: Roles) -> None:
    (ids,) = roles["id"]
    cell, shapes = row[ids.at], {shape_of(each[ids.at].text) for each in others if each[ids.at].text}
    if cell.text and not shapes & {"words", shape_of(cell.text)} and _is_longest(row, others, roles):
        raise offer(
            cell.error(
                f"{cell.text[:60]!r} is unlike the other ids and has the longest time, as a total would"
            ),
            Choice("leave the row out", {"ignore": [f"row{cell.row}"]}),
            Choice("read it as a task", {"id": roles.grid.spelling(ids)}),
        )


def _refuse_closing_figures(rows: list[Row], roles: Roles) -> None:
    """Where tasks go by their names, figures under the list show only by their size."""
    (ids,) = roles["id"]
    for at in range(max(4, len(rows) - 6), len(rows)):
        cell, own = rows[at][ids.at], _times(rows[at], roles)
        above = sum(sum(_times(row, roles)) for row in rows[:at])
        if cell.text and shape_of(cell.text) == "words" and sum(own) >= 0.999 * above > 0:
            demand = Choice("take it for the demands", {"demand": ",".join(f"{each:g}" for each in own)})
            rest = {"ignore": [f"row{row[0].row}" for row in rows[at:]]}
            raise offer(
                cell.error(f"{cell.text[:60]!r} would take as long as all tasks above it together"),
                Choice("end the list above it", rest),
                *[demand._replace(options=demand.options | rest)] * (len(own) > 1),
                Choice("read it as a task", {"id": roles.grid.spelling(ids)}),
            )


def _refuse_stray_numbers(roles: Roles) -> None:
    """With no headers, rows of bare numbers outside the list may be the times or the arcs."""
    rows = [cells for row in roles.grid.above + roles.rows.left_out if (cells := filled(row))]
    stray = [
        cells for cells in rows if all(re.fullmatch(r"[-\d.,;:> ()]*\d\)?", cell.text) for cell in cells)
    ]
    if len(stray) > 2 and roles.grid.header is None:
        raise stray[0][0].error(
            f"rows {stray[0][0].row} to {stray[-1][0].row} hold numbers that fit no column of the list;"
            " keep times and precedence in separate files or sheets, or add headers"
        )


def _refuse_arcs(roles: Roles) -> None:
    """A precedence matrix or a list of pairs, given in place of the task list."""
    columns, times = [each for each in roles.grid.columns if each.entries], roles["times"]
    if "times" in roles.settled or len(roles.grid.rows) < 3:
        return
    marks = {amount for each in times for amount in each.amounts} == {0, 1}
    pairs = list(zip(columns[0].amounts, columns[-1].amounts, strict=True))
    rising = all(0 < one < other <= len(pairs) + 2 and other.is_integer() for one, other in pairs)
    if marks or (rising and len(columns) == 2 and roles.grid.header is None):
        error = times[0].top.error("holds marks or pairs of tasks, rather than times")
        raise offer(error, Choice("read them as times", {"times": list(map(roles.grid.spelling, times))}))
