"""Telling a task list's tasks from its totals, headings and other rows."""

import math
import re
from bisect import bisect
from dataclasses import dataclass, field
from itertools import groupby

from evaluation.limits import MAX_TASKS
from evaluation.readers.cells import Cell, Row, Table, filled
from evaluation.readers.sheets.grid import Column, Grid
from evaluation.readers.sheets.settings import setting_named
from evaluation.readers.values.durations import is_duration, rough_amount
from evaluation.readers.values.vocabulary import heading, means_none

_MAX_ROWS = 20 * MAX_TASKS
_EXAMPLE = re.compile(r"(?i)(e\.g|ex\.|z\. ?b|example|beispiel|exemple|ejemplo|exemplo|esempio)\W*")
_SIGMAS = ("\u03a3", "\u2211")


@dataclass
class SortedRows:
    """A table's rows, by what they hold."""

    tasks: list[Row] = field(default_factory=list)
    demand: list[Row] = field(default_factory=list)
    settings: list[Row] = field(default_factory=list)
    left_out: list[Row] = field(default_factory=list)


def check_size(table: Table) -> None:
    """Refuse a list that is far too long before any work is spent on it."""
    firsts = {next((cell.text for cell in row if cell.text), "") for row in table.rows[:_MAX_ROWS]}
    if len(table.rows) > _MAX_ROWS or len(firsts) > 2 * MAX_TASKS:
        raise table.error(f"has {len(table.rows):,} rows, past the limit of {MAX_TASKS:,} tasks")


def sort_rows(grid: Grid, ignored: list[str]) -> SortedRows:
    """What can be told before the columns are known. A row's label is its first word."""
    rows = SortedRows(settings=list(grid.above))
    rows.demand = [row for row in grid.above if (cells := filled(row)) and _is_demand(cells[0], cells, True)]
    headers = [cell.text for cell in grid.header or ()]
    links = grid.having("predecessor", "successor", "before", "after")
    shapes = [_usual_shape(column) for column in grid.columns]
    body = [(row, cells) for row in grid.rows if (cells := filled(row))]
    ids = [each.at for each in grid.columns if each.heading.is_just("task", "id", "number")]
    usual = [_has_id(row, ids or [row.index(cells[0])], shapes) for row, cells in body]
    last_usual = max((at for at, (_, cells) in enumerate(body) if usual[at] and cells[1:]), default=len(body))
    while (
        len(body) > 1 and {cell.text for cell in body[-1][1] if not cell.fault} == {"0"} and body[-1][1][1:]
    ):
        rows.left_out.append(body.pop()[0])
    summed = False
    for at, (row, cells) in enumerate(body):
        label = next((cell for cell in cells if not is_duration(cell)), cells[0]) if ids else cells[0]
        alone = len(cells) == 1 < len(row) and not any(row[each.at] is label for each in links)
        linked = any(not means_none(row[each.at].text) and not is_duration(row[each.at]) for each in links)
        if (
            [cell.text for cell in row] == headers
            or f"row{label.row}" in ignored
            or (alone and at > last_usual)
            or (cells[1:] and all(means_none(cell.text) for cell in cells))
            or (at < 2 and _EXAMPLE.fullmatch(cells[0].text))
            or (not at and _numbers_columns(row, shapes))
        ):
            kind = rows.left_out
        elif usual[at] or is_duration(label) or (linked and not _is_total(label)):
            kind = rows.tasks
        elif _is_demand(label, cells, last_usual < len(body)):
            kind = rows.demand
        elif setting_named(label.text) and len(cells) > 1:
            kind = rows.settings
        elif _is_total(label) or alone or summed:
            kind, summed = rows.left_out, summed or (at > last_usual and not alone)
        else:
            kind = rows.tasks
        kind.append(row)
    totals = _totals(rows, ids, shapes, links) if len(rows.tasks) > 2 else set()
    rows.left_out += [rows.tasks[at] for at in totals]
    rows.tasks = [row for at, row in enumerate(rows.tasks) if at not in totals]
    return rows


def shape_of(text: str) -> str:
    """Equal for ids of one style, such as T1 and T12."""
    if re.fullmatch(r"[^\W\d]|[^\W\d\u3000-\uffff]{2}", text):
        return "letters"
    short = re.fullmatch(r"\D{0,12}\d[\w.,-]{0,12}", text)
    return re.sub(r"\d.*", "9", text.lower()) if short else "words"


def _numbers_columns(row: Row, shapes: list[str | None]) -> bool:
    """The row (1), (2), (3) that forms have under their headers."""
    texts = [cell.text for cell in row if cell.text]
    counts = [text.strip("()[]") for text in texts] == [str(at) for at in range(1, len(texts) + 1)]
    worded = any(cell.text and shape in ("words", "letters") for cell, shape in zip(row, shapes, strict=True))
    return counts and len(texts) > 2 and (worded or texts[0] != "1")


def _has_id(row: Row, columns: list[int], shapes: list[str | None]) -> bool:
    texts = [(row[at].text, shapes[at]) for at in columns if row[at].text]
    return any(shape == shape_of(text) != "words" and text not in _SIGMAS for text, shape in texts)


def _usual_shape(column: Column) -> str | None:
    shapes = [shape_of(cell.text) for cell in column.cells[:200] if cell.text]
    return max(dict.fromkeys(shapes), key=shapes.count, default=None)


def _is_total(label: Cell) -> bool:
    words = heading(label.text)
    if label.text in _SIGMAS or label.text.upper().startswith("=SUM("):
        return True
    if words.says("total"):
        return not words.says("other") and all(_is_aside(word) for word in words.unknown)
    return words.is_just("mean", "extreme") or (words.says("mean", "extreme") and words.is_just("time"))


def _is_aside(word: str) -> bool:
    return len(word) < 3 or word.isdigit() or word.lower() in ("content", "line", "all", "general")


def _is_demand(label: Cell, cells: Row, is_no_task: bool) -> bool:
    """Where tasks go by their names, `Mix` and `Quantity check` may be tasks."""
    words = heading(label.text)
    amounts = sum(bool(re.match(r"\d", cell.text)) for cell in cells)
    if words.role == "share":
        return not words.unknown and amounts > (not is_no_task)
    return words.role == "demand" and len(words.unknown) <= is_no_task and amounts > 0


def _totals(
    sorted_rows: SortedRows, ids: list[int], shapes: list[str | None], links: list[Column]
) -> set[int]:
    """The rows that hold the sums of all the others, or of the section over or under them."""
    rows = sorted_rows.tasks
    first = next((at for at in ids if shapes[at] not in (None, "words")), None)
    first = next(at for at, shape in enumerate(shapes) if shape) if first is None else first
    named = shapes[first] == "words"
    unlinked = [at for at, row in enumerate(rows) if all(means_none(row[each.at].text) for each in links)]
    odd = [at for at in unlinked if not (_words(rows[at]) if named else _has_id(rows[at], [first], shapes))][
        :200
    ]
    plain = [row for at, row in enumerate(rows) if at not in odd]
    breaks = sorted(row[0].row for row in [*sorted_rows.left_out, *(rows[at] for at in odd)])
    sections = {key: list(each) for key, each in groupby(plain, lambda row: bisect(breaks, row[0].row))}
    sizes = {}
    for at in odd:
        section = bisect(breaks, rows[at][0].row)
        blocks = plain, sections.get(section - 1, []), sections.get(section, [])
        share = 1 if re.search(r"\d", rows[at][first].text) else 0.5
        sizes[at] = max((len(each) for each in blocks if _sums(rows[at], each, -1, share)), default=0)
    found = {at for at in odd if sizes[at] and max(sizes.values()) > 1}
    kept = [at for at in range(len(rows)) if at not in odd]
    for at in set(kept[:1] + kept[-1:]).intersection(unlinked):
        words, others = _words(rows[at]), [row for row in plain if row is not rows[at]]
        said = any(map(_is_total, words))
        may_be = said or len(others) > 3 + (len(words) > named)
        if may_be and _sums(rows[at], others, first if words or ids else -1, 1):
            found.add(at)
    return found


def _words(row: Row) -> Row:
    return [cell for cell in row if not means_none(cell.text) and not is_duration(cell)]


def _sums(row: Row, block: list[Row], skipped: int, share: float) -> bool:
    """Whether this share of a row's numbers are the sums of their columns in the block."""
    amounts = [
        (at, own)
        for at, cell in enumerate(row[:50])
        if is_duration(cell) and at != skipped and (own := rough_amount(cell))
    ]
    hits = [
        math.isclose(own, sum(rough_amount(each[at]) for each in block), rel_tol=1e-3) for at, own in amounts
    ]
    # With no label, a large number that is no sum makes the row one of demands.
    large = not _words(row) and any(
        own > max(rough_amount(each[at]) for each in block or [row]) > 0 and not hit
        for (at, own), hit in zip(amounts, hits, strict=True)
    )
    return any(hits) and sum(hits) >= share * len(hits) and not (large and len(hits) == 2)


def check_widths(grid: Grid, links: list[Column]) -> None:
    """Refuse a text file's rows whose cells have shifted, as an unquoted `4,6` or `12,5` makes them."""
    source = grid.table.source
    if grid.header is None or not source.widths:
        ends = {source.widths[row[0].row] for row in grid.rows if source.delimiter == " "}
        if len(ends) > 1 and grid.columns[-1] not in links:
            raise grid.table.error("has rows of different lengths, and no headers to say what they hold")
        return
    width = source.widths[grid.header[0].row]
    named = [column for column in grid.columns if column.header]
    ends_in_links = bool(named) and named[-1] in links
    wide = [row for row in grid.rows if source.widths[row[0].row] > width]
    spills = any(cell.text and cell.column > width for row in wide for cell in row)
    padded = all(not _last_field(row) for row in grid.rows)
    for row in wide if spills else ():
        extra = [cell for cell in row if cell.column > width and cell.text]
        shifted = any(means_none(cell.text) or cell.text == "0" for cell in extra) or (
            not _last_field(row) and not padded and row[named[-1].at].text
        )
        if shifted or (extra and not ends_in_links):
            raise (extra or [row[named[-1].at]])[0].error(
                f"this row has {source.widths[row[0].row]} fields, but there are {width} headers;"
                f" put quotes round a list or number that holds {source.delimiter!r}"
            )
    for row in grid.rows if source.delimiter == " " else ():
        if source.widths[row[0].row] < width - ends_in_links:
            raise row[0].error("this row has fewer fields than there are headers; write - for a blank one")


def _last_field(row: Row) -> str:
    width = row[0].source.widths[row[0].row]
    return next((cell.text for cell in row if cell.column == width), "")
