"""The rules of a day, from a sheet or from flags: spacing rules, the batch limit, and ranking."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any

from evaluation.errors import InputError, unknown
from evaluation.readers.cells import Cell, Row, Table, filled
from evaluation.readers.draft import Draft
from evaluation.readers.orders.entries import (
    checked_ratio,
    is_ticked,
    ratio_in,
    rows_under,
    whole_in,
    words_of,
)
from evaluation.readers.values.names import at_flag, loose
from evaluation.readers.values.numbers import is_number

_HEADERS = {
    "option": r"options?|feature|ident|ausstattung|merkmal|opci[oó]n",
    "ratio": r"ratio|rule|spacing|regel|p ?/ ?q|n ?/ ?p",
    "most": r"(?:at )?most|max(?:imum)?(?: units| cars)?|limit|höchstens",
    "window": r"window(?: size| length)?|(?:in|of)(?: any| every)?|out of|per|fenster|von",
    "priority": r"prio(?:rity|rität|rité)?",
}
_PRIORITIES = {"high": "high", "hard": "high", "hoch": "high", "low": "low", "soft": "low", "niedrig": "low"}
_SETTINGS = {
    "batch_limit": r"(?:max(?:imum)? )?(?:(?:paint|colou?r) )?batch(?: limit| size| length)?",
    "ranked": r"ranked",
    "start": r"(?:first launch|start)(?: time| date| at)?",
    "time_zone": r"time ?zone|zeitzone",
    "time_unit": r"time unit|unit of time|zeiteinheit",
    "days": r"work(?:ing)? ?days|arbeitstage",
    "holidays": r"holidays?|feiertage",
}
_OF_ORDERS = ("batch_limit", "ranked")
_FLAGGED = r"(?is)(.+?)=([^=]*?)(?:[\s:,@]+(high|low))?\s*(?:$|(?<=[\dwh])[,;](?=[^=]*=))"


@dataclass(frozen=True)
class Rule:
    """A spacing rule, with the maker of an error at its place."""

    option: str
    most: int
    window: int
    priority: str
    error: Callable[[str], InputError]


def rules_in_flags(texts: list[str]) -> list[Rule]:
    """Each is `OPTION=MOST/WINDOW`, perhaps with `:low`; several may be joined by commas."""
    error, rules = at_flag("--spacing"), []
    for text in texts:
        while text:
            # The option ends at the last equals sign before a ratio, so it may hold commas and digits.
            match = re.match(_FLAGGED, text)
            if not match or not match[1].strip():
                raise error(f"write OPTION=MOST/WINDOW, as Sunroof=1/3 or Towbar=1/6:low; got {text!r}")
            rules.append(
                Rule(match[1].strip(), *ratio_in(match[2], error), (match[3] or "high").lower(), error)
            )
            text = text[match.end() :]
    return rules


def rules_in_table(table: Table, are_optional: bool) -> list[Rule] | None:
    """The rules under the headers Option and Ratio, or Option, Most and Window; None for any other table."""
    rows = rows_under(
        table, _HEADERS, lambda row: "option" in row and ("ratio" in row or {"most", "window"} <= row.keys())
    )
    return (
        None
        if rows is None
        else [_rule(row) for row in rows if not are_optional or len(filled(row.values())) > 1]
    )


def without_settings(table: Table, found: dict[str, Cell], has_calendar: bool) -> Table:
    """The table less its rows such as `Batch limit | 15`, whose values go into `found` by field."""
    fields = _SETTINGS if has_calendar else _OF_ORDERS
    kept = [row for row in table.rows if not _take_setting(row, fields, found)]
    return table if len(kept) == len(table.rows) else replace(table, rows=kept)


def apply_settings(found: dict[str, Cell], draft: Draft) -> None:
    """Write what `without_settings` found into the draft."""
    for field in filter(found.get, _OF_ORDERS):
        cell = found[field]
        draft.data[field] = is_ticked(cell) if field == "ranked" else whole_in(cell)
        draft.places[field] = (cell.place, cell.source.file)
        draft.notes.append(f"From {cell.place}: {field} {cell.text}.")


def spacing_entries(rules: list[Rule], options: list[str], is_open: bool) -> list[dict[str, Any]]:
    """The rules as an instance's `spacing`, with each option spelt as in `options`.

    Where the orders list their options by name (`is_open`), a rule may be for one that none has today.
    """
    spelt = {loose(option): option for option in reversed(options)} | {option: option for option in options}
    entries = []
    for rule in rules:
        named = rule.option if rule.option in spelt else rule.option.replace("=", ":")
        if (option := spelt.get(named) or spelt.get(loose(named))) is None:
            if not (options or is_open or ":" in rule.option):
                raise rule.error(f"no order or model has options, so there is none called {rule.option!r}")
            if not is_open or get_close_matches(loose(rule.option), map(loose, options), cutoff=0.85):
                hint = "; for one value of a column, write it as Engine:Hybrid" * (":" not in rule.option)
                raise rule.error(unknown("option", rule.option, dict.fromkeys(options)) + hint)
        entry = {"option": option or rule.option, "most": rule.most, "window": rule.window}
        entries.append(entry | {"priority": rule.priority})
    return entries


def _rule(cells: dict[str, Cell]) -> Rule:
    option = cells["option"]
    if not option.name():
        raise option.error("is blank, but a rule needs its option")
    if "most" in cells and "window" in cells:
        ratio = checked_ratio(
            whole_in(cells["most"], least=0), whole_in(cells["window"]), cells["most"].error
        )
    else:
        ratio = ratio_in(cells["ratio"].name(), cells["ratio"].error)
    priority = "high"
    if (cell := cells.get("priority")) and cell.text:
        if cell.text.casefold() not in _PRIORITIES:
            raise cell.error(f"a priority is high or low, got {cell.text[:60]!r}")
        priority = _PRIORITIES[cell.text.casefold()]
    return Rule(option.name(), *ratio, priority, option.error)


def _take_setting(row: Row, fields: Iterable[str], found: dict[str, Cell]) -> bool:
    cells = filled(row)
    if not cells or len(cells[0].text) > 200:
        return False
    label, *value = re.split(r"\s*[:=]\s*(?=\S)", cells[0].text, maxsplit=1)
    beside = [replace(cells[0], text=value[0])] if value else cells[1:]
    field = next((each for each in fields if re.fullmatch(_SETTINGS[each], words_of(label))), None)
    if field is None or (len(cells) > 3 and field != "holidays"):
        return False
    if field not in _OF_ORDERS:
        # Start may head a column, and Working days may count them.
        is_dated = [
            cell for cell in beside if re.search(r"\d[-/.: ]\w", cell.text) and not is_number(cell.text)
        ]
        if (
            not beside
            or is_number(beside[0].text)
            or (field in ("start", "holidays") and beside[0] not in is_dated)
        ):
            return False
        if is_dated[1:]:
            joined = (", " if field == "holidays" else " ").join(cell.text for cell in is_dated)
            beside = [replace(beside[0], text=joined, value=None)]
    for cell in beside[:1]:
        first = found.setdefault(field, cell)
        if (
            field == "start"
            and (":" in first.text) != (":" in cell.text)
            and " " not in first.text + cell.text
        ):
            found[field] = replace(
                cell, text=" ".join(sorted((first.text, cell.text), key=lambda text: ":" in text)), value=None
            )
        elif first.text != cell.text:
            raise cell.error(f"{label!r} differs from what {first.place} says")
    return True
