"""Colours that must not follow each other, from a sheet or a flag."""

import re
from collections.abc import Callable, Collection
from typing import NamedTuple

from evaluation.errors import InputError
from evaluation.readers.cells import Cell, Table, filled
from evaluation.readers.orders.entries import name_key, names_in_list, rows_under, tick_in
from evaluation.readers.values.numbers import is_number
from evaluation.readers.values.vocabulary import means_none

_NEVER = r"never|forbid\w*|banned|prohibited|not allowed|verboten|\bnie\b|interdit"
_COLOUR = r"(?:colou?r|paint|farbe)s?"
_NOT = r"(?:never|not|(?:must|may|can) ?(?:not|never))(?: be)?(?: directly)?"
_HEADERS = {
    "first": rf"(?:from|first|previous|von)(?: {_COLOUR})?|{_COLOUR} (?:from|1)",
    "second": rf"(?:to|second|next|then|nach)(?: {_COLOUR})?|{_COLOUR} (?:to|2)",
    "colour": _COLOUR,
    "not before": rf"{_NOT} (?:followed by|before|precedes?)",
    "not after": rf"{_NOT} (?:after|follows?|preceded by)",
    "other": ".+",
}


class Change(NamedTuple):
    """Each of `first` is followed by each of `second`: never, or else at a cost."""

    first: str
    second: str
    is_banned: bool
    place: tuple[str, str | None]


def changes_in_table(table: Table, colours: Collection[str]) -> list[Change] | None:
    """None unless its headers, or else the `colours` in it, say that it is about changes of colour."""
    texts = [
        table.source.sheet or table.source.file or "",
        *(each.text for row in table.rows[:1] for each in row),
    ]
    bans = bool(re.search(_NEVER, " ".join(texts).casefold()))
    known, found = set(map(name_key, colours)), []

    def add(first: Cell, second: Cell, mark: Cell | None) -> None:
        is_banned = mark is None or re.fullmatch(_NEVER, mark.text.casefold()) or (bans and tick_in(mark))
        if not (is_banned or mark is None or is_number(mark.text) or means_none(mark.text) or bans):
            raise mark.error(
                f"{mark.text[:60]!r} may allow this change of colour or forbid it; write never, or nothing"
            )
        if is_banned or (mark and is_number(mark.text) and not bans):
            found.append(
                Change(first.name(), second.name(), bool(is_banned), (second.place, second.source.file))
            )

    rows = rows_under(
        table, _HEADERS, lambda row: "colour" in row and row.keys() & {"not before", "not after"}
    )
    for row in rows or ():
        for role in (role for role in row if role.startswith("not")):
            first, second = (row["colour"], row[role])[:: 1 if "before" in role else -1]
            add(first, second, None)
    if rows is not None:
        return found
    rows = rows_under(table, _HEADERS, lambda row: {"first", "second"} <= row.keys(), most_others=0)
    if rows and (
        re.search(_COLOUR, " ".join(texts).casefold()) or bans or name_key(rows[0]["first"].text) in known
    ):
        for row in rows:
            marks = [cell for role, cell in row.items() if role.startswith("other")]
            if not (marks or bans):
                raise table.error("may list allowed changes of colour or forbidden ones; call it Never after")
            add(row["first"], row["second"], None if bans and not any(map(_is_mark, marks)) else marks[0])
        return found
    for at, head in enumerate(table.rows[:5]):
        down = [row for row in table.rows[at + 1 :] if row[0].text]
        across = {name_key(cell.text) for cell in filled(head[1:])}
        if len(across & {name_key(row[0].text) for row in down}) > 1 and (across & known or bans):
            for first, *marks in down:
                for second, mark in zip(head[1:], marks, strict=True):
                    if name_key(second.text) != name_key(first.text) and second.text:
                        add(first, second, mark)
            return found
    return None


def _is_mark(cell: Cell) -> bool:
    return bool(cell.text) and tick_in(cell) is not None


def changes_in_flags(texts: list[str]) -> list[Change]:
    """Each is `FIRST=SECOND`, and either may be a list. `FIRST,SECOND` will do for one pair."""
    changes = []
    for text in texts:
        sides = next(
            (parts for mark in ("=", "-?>", ":", ",") if len(parts := re.split(mark, text)) == 2), [""]
        )
        if not all(map(str.strip, sides)):
            raise InputError(f"write FIRST=SECOND, as black=white,yellow; got {text!r}", "--never-after")
        changes.append(Change(sides[0].strip(), sides[1].strip(), True, ("--never-after", None)))
    return changes


def banned_pairs(
    changes: list[Change], colours: Collection[str], spelt: Callable[[str], str]
) -> list[list[str]]:
    """As an instance's `never_after`."""
    return [
        [spelt(first), spelt(second)]
        for change in changes
        if change.is_banned
        for first in names_in_list(change.first, colours)
        for second in names_in_list(change.second, colours)
    ]
