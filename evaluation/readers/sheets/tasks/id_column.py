"""The column that names the tasks: the one that its header, and the lists of other tasks, best vouch for."""

import re
from itertools import groupby, pairwise

from evaluation.readers.sheets.grid import Column
from evaluation.readers.sheets.tasks.link_columns import SURE, Lists, evidence_of_lists
from evaluation.readers.sheets.tasks.roles import Roles
from evaluation.readers.values.names import loose, number_in
from evaluation.readers.values.vocabulary import means_none

_LIST = re.compile(r"^[\[{]|\d[,;] ?\w*\d$")


def find_ids(roles: Roles, spare: list[Column], referred: set[str]) -> None:
    """With no such column, tasks go by position. `referred` are the entries of tables of arcs."""
    ranks = {each: _rank(each, roles) for each in spare if "id" not in roles.settled}
    for column in [each for each in ranks if ranks[each] and each.is_numeric]:
        if names := _names_in_routing(column, roles):
            ranks |= {column: 0, names: max(ranks.get(names, 0), 2)}
    ranked = roles["id"] or sorted(filter(ranks.get, ranks), key=lambda each: -ranks[each])[:4]
    unranked = [
        each
        for each in list(ranks)[:12]
        if not ranks[each] and _is_distinct(each, roles) and each.heading.role != "time"
        if not each.is_numeric or roles.links or each is spare[0]
    ]
    support = {each: _support(each, roles, spare, referred) for each in [*ranked, None, *unranked]}
    scores = {each: 4 * support[each] + 0.3 + ranks.get(each, 6) / 2 for each in ranked}
    scores |= {each: 4 * support[each] - 0.2 for each in unranked if support[each] > 0.7}
    best = max(scores, key=lambda each: scores[each], default=None)
    if best is not None and support[None] > 0.7 and 4 * support[None] > scores[best] * (not roles["id"]):
        # Lists name positions only where the ids explain none of them.
        roles.by_position = not support[best]
        is_code = ranks.get(best, 6) >= 2 and all(len(cell.text) <= 12 for cell in best.cells)
        best = best if roles["id"] or (is_code and roles.by_position) else None
    numbers = (each for each in ranked if each.is_numeric and not each.heading.role)
    roles.give(
        "numbering",
        *(each for each in numbers if _counts_up(each) or len({*each.amounts}) == len(each.cells)),
    )
    roles.give("id", *filter(None, [best]))


def _support(ids: Column | None, roles: Roles, spare: list[Column], referred: set[str]) -> float:
    """The share of the lists' entries, or of the arcs', that these ids explain."""
    lists = Lists(ids, roles.grid)
    columns = roles.links or [
        each
        for each in roles.free
        if each in spare and each is not ids and evidence_of_lists(each, spare, lists, bool(referred)) == SURE
    ]
    named = len(referred & {cell.text for cell in ids.cells}) if ids else 0
    shares = (lists.of(each).share - lists.of(each).strain for each in columns)
    return max([*shares, named / len(referred) if 2 * named > max(len(referred), 2) else 0])


def _is_distinct(column: Column, roles: Roles) -> bool:
    """Nearly every row has an entry of its own, at least among the rows of its model."""
    models = [each.cells for each in roles.free if each.heading.is_just("model") and each is not column][:1]
    rows = [
        tuple(cell.text for cell in row) for row in zip(column.cells, *models, strict=True) if row[0].text
    ]
    return len(set(rows)) >= 0.8 * len(rows) and 2 * len(rows) > min(len(column.cells), 6)


def _names_in_routing(steps: Column, roles: Roles) -> Column | None:
    """With a row for each task and model, step 2 of one model need not be step 2 of another."""
    models = [each for each in roles.free if each.heading.is_just("model")]
    worded = [each for each in roles.free + roles["current"] if not (each.is_numeric or each in models)]
    worded = [each for each in worded if models and each.entries and _is_distinct(each, roles)]
    for names in sorted(worded, key=lambda each: each.heading.role not in ("task", "description"))[:1]:
        rows = zip(steps.cells, names.cells, strict=True)
        pairs = {(step.text, loose(name.text)) for step, name in rows if step.text and name.text}
        numbers, tasks = (len({pair[at] for pair in pairs}) for at in (0, 1))
        if numbers < len(pairs) and (tasks < len(pairs) or steps.heading.role == "number"):
            return names
    return None


def _rank(column: Column, roles: Roles) -> float:
    """How strongly a column's header, or else its place and contents, say that it holds ids."""
    words, texts = column.heading, [cell.text for cell in column.cells if cell.text]
    distinct = _is_distinct(column, roles)
    full = distinct and len(texts) >= 0.8 * len(column.cells)
    brief = all(len(text) <= 12 for text in texts)
    if texts and words.role in ("task", "id", "number") and (not words.unknown or full):
        rating = len(set(texts)) < len(texts) and any(0 < each < 1 for each in column.amounts)
        if column.is_numeric and (words.unknown or rating) and not _counts_up(column):
            return 0
        of_task = 6 if words.says("id", "number") else 5 if brief else 2
        return {"id": 4.5, "number": 3}.get(words.role, of_task) - 0.9 * bool(words.unknown)
    if words.role == "description":
        return 1.5 * full
    if not texts or words.role or words.unit or any(_LIST.search(text) or means_none(text) for text in texts):
        return 0
    first, *others = (each for each in roles.grid.columns if each.entries)
    if column.is_numeric:
        return 1.9 * (
            column is first and any(each.is_numeric for each in others) and _numbers_rows(column, distinct)
        )
    return distinct * (1.8 if column is first else full * (1.7 if brief and " " not in "".join(texts) else 1))


def _numbers_rows(column: Column, distinct: bool) -> bool:
    """Whether unknown numbers count up or are evenly spaced, as times are not."""
    steps = groupby(later - earlier for earlier, later in pairwise(column.amounts))
    gaps = {later - earlier for earlier, later in pairwise(sorted(set(column.amounts) - {0}))}
    even = len(gaps) == 1 and all(cell.text.isdecimal() for cell in column.entries)
    return any(step >= 1 and len(list(run)) > 3 for step, run in steps) or (
        distinct and (even or _counts_up(column))
    )


def _counts_up(column: Column) -> bool:
    keys = [
        [number_in(part) for part in (cell.text.split(".") if number_in(cell.text) is None else [cell.text])]
        for cell in column.entries
    ]
    numbers = [[part for part in key if part is not None] for key in keys]
    return numbers == keys and numbers == sorted(numbers)
