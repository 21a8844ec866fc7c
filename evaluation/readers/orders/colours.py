"""Colours that must not follow each other, from a sheet or a flag."""

import re
from collections.abc import Callable, Collection
from typing import NamedTuple

from evaluation.errors import InputError
from evaluation.readers.cells import Cell, Table
from evaluation.readers.draft import Draft, listed
from evaluation.readers.orders.entries import name_key, names_in_list, rows_under, tick_in, words_of
from evaluation.readers.orders.variants import Spellings
from evaluation.readers.sheets.table_kinds import name_of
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
    "aside": r"reason|why|notes?|comments?|remarks?",
    "mark": ".+",
}


class Change(NamedTuple):
    """Each of `first` is followed by each of `second`: never, or else at a cost."""

    first: str
    second: str
    is_banned: bool
    place: tuple[str, str | None]


def changes_in_table(table: Table, colours: Collection[str]) -> list[Change] | None:
    """None unless its headers, or else the `colours` in it, say that it is about changes of colour."""
    rows = rows_under(
        table, _HEADERS, lambda row: "colour" in row and row.keys() & {"not before", "not after"}
    )
    if rows is not None:
        pairs = [
            (row["colour"], row[role])[:: 1 if "before" in role else -1]
            for row in rows
            for role in row
            if "not" in role
        ]
        return [_change(first, second, True) for first, second in pairs]
    top = " ".join(cell.text for row in table.rows[:1] for cell in row).casefold()
    title, known = f"{words_of(name_of(table))} {top}", set(map(name_key, colours))
    bans, is_said = re.search(_NEVER, title), re.search(_COLOUR, top) or "never after" in title
    if not (marked := _marked_pairs(table, lambda cell: is_said or name_key(cell.text) in known)):
        return None
    changes = []
    for first, second, mark in marked:
        if mark is None and not bans:
            raise table.error("may list allowed changes of colour or forbidden ones; call it Never after")
        if (
            mark is None
            or re.fullmatch(_NEVER, mark.text.casefold())
            or (bans and tick_in(mark) is not False)
        ):
            changes.append(_change(first, second, True))
        elif is_number(mark.text) and not bans:
            changes.append(_change(first, second, False))
        elif not (bans or means_none(mark.text) or mark.text.casefold() in ("ok", "allowed")):
            raise mark.error(
                f"{mark.text[:60]!r} may allow this change or forbid it; write never, or nothing"
            )
    return changes


def _marked_pairs(table: Table, is_about: Callable[[Cell], object]) -> list[tuple[Cell, Cell, Cell | None]]:
    """From, to, and what is said of that change: in a list, or in a matrix whose rows come first."""
    if rows := rows_under(table, _HEADERS, lambda row: {"first", "second"} <= row.keys(), most_others=0):
        return [(row["first"], row["second"], row.get("mark")) for row in rows if is_about(rows[0]["first"])]
    for at, (_, *head) in enumerate(table.rows[:5]):
        down = [row for row in table.rows[at + 1 :] if row[0].text]
        if len({cell.text.casefold() for cell in head} & {row[0].text.casefold() for row in down}) > 1:
            if not is_about(down[0][0]):
                break
            cells = ((first, *pair) for first, *marks in down for pair in zip(head, marks, strict=True))
            return [
                each for each in cells if each[1].text and name_key(each[0].text) != name_key(each[1].text)
            ]
    return []


def _change(first: Cell, second: Cell, is_banned: bool) -> Change:
    return Change(first.name(), second.name(), is_banned, (second.place, second.source.file))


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


def set_bans(draft: Draft, changes: list[Change], spelt: Spellings) -> None:
    """Add to the draft's `never_after`."""
    places = {
        (spelt(first), spelt(second)): ban.place
        for ban in changes
        for first in names_in_list(ban.first, spelt.known) * ban.is_banned
        for second in names_in_list(ban.second, spelt.known)
    }
    if places:
        pairs = dict.fromkeys(map(tuple, draft.data.get("never_after", ()))) | places
        draft.data["never_after"], draft.places["never_after"] = (
            [*map(list, pairs)],
            next(iter(places.values())),
        )
        draft.places |= {f"never_after[{at}]": place for at, place in enumerate(pairs.values()) if place}
        draft.notes.append(f"Never directly: {listed([' after '.join(pair[::-1]) for pair in places])}.")
    for change in [each for each in changes if not each.is_banned][:1]:
        draft.notes.append(
            f"Not used: the changeovers between colours from {change.place[0]} on, since colour_changes"
            " counts every change as 1. Write never in place of a figure to rule that change out."
        )
