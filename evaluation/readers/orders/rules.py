"""The rules of a day, from a sheet or from flags: spacing rules, the batch limit, and ranking."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any

from evaluation.errors import InputError, unknown
from evaluation.readers.cells import Cell, Row, Table, filled
from evaluation.readers.draft import Draft
from evaluation.readers.orders.entries import checked_ratio, is_ticked, ratio_in, whole_in
from evaluation.readers.values.names import at_flag, loose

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
}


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
    for text in (part for each in texts for part in re.split(r"(?i)(?<=[\dwh])[,;](?=[^=]*=)", each)):
        match = re.fullmatch(r"(?is)(.+)=(.*?)(?:[\s:,@]+(high|low))?\s*", text)
        if not match or not match[1].strip():
            raise error(f"write OPTION=MOST/WINDOW, as Sunroof=1/3 or Towbar=1/6:low; got {text!r}")
        option = match[1].strip().replace("=", ":")
        rules.append(Rule(option, *ratio_in(match[2], error), (match[3] or "high").lower(), error))
    return rules


def rules_in_table(table: Table) -> list[Rule] | None:
    """The rules under the headers Option and Ratio, or Option, Most and Window; None for any other table."""
    for at, row in enumerate(table.rows[:20]):
        columns = {
            role: index
            for index, cell in reversed(list(enumerate(row[:50])))
            for role, pattern in _HEADERS.items()
            if re.fullmatch(pattern, _words(cell.text))
        }
        if "option" in columns and ("ratio" in columns or {"most", "window"} <= columns.keys()):
            rows = ({role: each[index] for role, index in columns.items()} for each in table.rows[at + 1 :])
            return [_rule(cells) for cells in rows if any(cell.text for cell in cells.values())]
    return None


def without_settings(table: Table, found: dict[str, Cell]) -> Table:
    """The table less its rows such as `Batch limit | 15`, whose values go into `found` by field."""
    kept = [row for row in table.rows if not _take_setting(row, found)]
    return table if len(kept) == len(table.rows) else replace(table, rows=kept)


def apply_settings(found: dict[str, Cell], draft: Draft) -> None:
    """Write what `without_settings` found into the draft."""
    for field, cell in found.items():
        draft.data[field] = is_ticked(cell) if field == "ranked" else whole_in(cell)
        draft.places[field] = (cell.place, cell.source.file)
        draft.notes.append(f"From {cell.place}: {field} {cell.text}.")


def spacing_entries(
    rules: list[Rule], options: list[str], is_open: bool, notes: list[str]
) -> list[dict[str, Any]]:
    """The rules as an instance's `spacing`, with each option spelt as in `options`.

    Where the orders list their options by name (`is_open`), a rule may be for one that none has today.
    """
    spelt = {loose(option): option for option in options} | {option: option for option in options}
    entries = []
    for rule in rules:
        if (option := spelt.get(rule.option) or spelt.get(loose(rule.option))) is None:
            if not (options or is_open or ":" in rule.option):
                raise rule.error(f"no order or model has options, so there is none called {rule.option!r}")
            if not is_open or get_close_matches(loose(rule.option), map(loose, options), cutoff=0.85):
                hint = "; for one value of a column, write it as Engine:Hybrid" * (":" not in rule.option)
                raise rule.error(unknown("option", rule.option, dict.fromkeys(options)) + hint)
            notes.append(f"No order has {rule.option}, so its rule changes nothing.")
        entry = {"option": option or rule.option, "most": rule.most, "window": rule.window}
        entries.append(entry | {"priority": rule.priority})
    return entries


def _rule(cells: dict[str, Cell]) -> Rule:
    option = cells["option"]
    if not option.name():
        raise option.error("is blank, but a rule needs its option")
    if option.struck:
        raise option.error("is struck through; delete the row, or remove the line through it")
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
    return Rule(option.text, *ratio, priority, option.error)


def _take_setting(row: Row, found: dict[str, Cell]) -> bool:
    cells = filled(row)
    if not 0 < len(cells) < 4 or len(cells[0].text) > 60:
        return False
    label, *value = re.split(r"\s*[:=]\s*(?=\S)", cells[0].text, maxsplit=1)
    beside = [replace(cells[0], text=value[0])] if value else cells[1:]
    for field, pattern in _SETTINGS.items():
        if re.fullmatch(pattern, _words(label)):
            for cell in beside[:1]:
                if (first := found.setdefault(field, cell)).text != cell.text:
                    raise cell.error(f"{label!r} differs from what {first.place} says")
            return True
    return False


def _words(text: str) -> str:
    return " ".join(re.sub(r"\(.*\)|[_:.]", " ", text[:80]).casefold().split())
