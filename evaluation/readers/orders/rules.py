"""Spacing rules, from a sheet or from flags."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

from evaluation.errors import InputError, unknown
from evaluation.readers.cells import Cell, Table, filled
from evaluation.readers.orders.entries import (
    checked_ratio,
    ratio_in,
    rows_under,
    whole_in,
)
from evaluation.readers.values.names import at_flag, loose

_HEADERS = {
    "option": r"options?|feature|ident|ausstattung|merkmal|opci[oó]n",
    "ratio": r"ratio|rule|spacing|regel|p ?/ ?q|n ?/ ?p",
    "most": r"(?:at )?most|max(?:imum)?(?: units| cars)?|limit|höchstens",
    "window": r"window(?: size| length)?|(?:in|of)(?: any| every)?|out of|per|fenster|von",
    "priority": r"prio(?:rity|rität|rité)?",
}
_PRIORITIES = {"high": "high", "hard": "high", "hoch": "high", "low": "low", "soft": "low", "niedrig": "low"}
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
