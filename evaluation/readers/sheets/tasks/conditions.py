"""Which orders need each task: from a column of conditions, or from ticks under options.

This waits for the orders, since the names that they carry are the evidence of what a column is.
"""

import re
from typing import Any

from evaluation.errors import InputError
from evaluation.paced.conditions import names_in, parse_condition, quoted
from evaluation.readers.choices import Choice, offer
from evaluation.readers.draft import Draft, listed
from evaluation.readers.sheets.grid import Column
from evaluation.readers.sheets.tasks.task_list import TaskList
from evaluation.readers.values.entries import EVERY, ticked
from evaluation.readers.values.names import loose

_BASE = (*EVERY, "base", "basic", "standard", "std", "basis", "serie")
_BETWEEN_NAMES = re.compile(r"(?i)\s*(?:\b(?:and|or|not)\b|[(),'])\s*")


def await_orders(found: TaskList, data: dict[str, Any], names_models: bool) -> None:
    """Show the orders' reader which names may matter, and let one time hold for any product that it finds."""
    roles = found.roles
    ticks = roles["option_columns"] + [each for each in roles.free if each.is_ticks]
    is_shared = len(found.models) == 1 and (
        roles["when"] or ticks or (names_models and found.models == ["A"])
    )
    for task, (row, *_) in zip(data.get("tasks", ()), found.rows, strict=False):
        names = (each.under("when") for each in ticks if row[each.at].text)
        task["when"] = "\n".join([*(row[each.at].text for each in roles["when"]), *names])
        if is_shared:
            task |= {field[:-1]: task.pop(field)[0] for field in ("times", "deviations") if field in task}


def read_conditions(found: TaskList, draft: Draft) -> None:
    """Give each task its `when`."""
    data, roles = draft.data, found.roles
    rates, models = data.get("take_rates", ()), data["models"]
    products = [each.get("family") or each["name"] for each in models] + [each.get("model") for each in rates]
    options = [name for each in models for name in (*each.get("options", ()), each.get("colour")) if name]
    options += [each["option"] for each in (*data.get("spacing", ()), *rates)]
    carried = {loose(name): name for name in filter(None, products + options)}
    if options and not (roles["when"] or "when" in roles.settled):
        _find_conditions(found, set(map(loose, options)), data)
    parts = _written(found, carried, draft)
    columns = _option_columns(found, carried, draft.notes)
    for task, (row, *_) in zip(data["tasks"], found.rows, strict=True):
        names = [name for name, column in columns.items() if ticked(row[column.at])]
        names *= not any(name.lower() in _BASE for name in names if loose(name) not in carried)
        kinds = ([name for name in names if (name in products) == is_product] for is_product in (True, False))
        own = list(
            dict.fromkeys(parts[task["name"]] + [" or ".join(map(quoted, each)) for each in kinds if each])
        )
        task.pop("when", None)
        if own:
            task["when"] = " and ".join(f"({each})" if own[1:] and " " in each else each for each in own)
    conditions = [task["when"] for task in data["tasks"] if "when" in task]
    named = (loose(name) in carried for each in conditions for name in names_in(each))
    if conditions and not (options or "orders" in data or any(named)):
        used = roles["when"] + roles["option_columns"]
        error = used[0].top.error("tasks depend on options, but no unit has any; add orders or take rates")
        raise offer(
            error, Choice("do every task on every unit", {"ignore": [*map(roles.grid.spelling, used)]})
        )
    for task in data["tasks"] if not (conditions or rates) else ():
        task |= {
            f"{field}s": [task.pop(field)] * len(models) for field in ("time", "deviation") if field in task
        }


def _written(found: TaskList, carried: dict[str, str], draft: Draft) -> dict[str, list[str]]:
    """Each task's conditions, as the columns of them spell these."""
    roles = found.roles
    parts: dict[str, list[str]] = {task["name"]: [] for task in draft.data["tasks"]}
    spaced = sorted((name for name in carried.values() if quoted(name) != name), key=len, reverse=True)
    # A name with a space needs no quotes where an order carries it.
    known = "|".join(["'[^']*'", '"[^"]*"', *(rf"(?<![^\s(]){re.escape(name)}(?![^\s)])" for name in spaced)])
    for task, cell in (pair for column in roles["when"] for pair in found.entries(column, "when", draft)):
        text = " ".join(cell.name().split())
        if text.lower() not in _BASE or loose(text) in carried:
            spelt = re.sub(
                known, lambda name: name[0] if name[0][0] in "'\"" else quoted(name[0]), text, flags=re.I
            )
            parts[task["name"]].append(spelt)
            try:
                parse_condition(spelt)
            except InputError as error:
                ignored = [roles.grid.spelling(each) for each in roles["when"]]
                raise offer(
                    cell.error(error.cause),
                    *[Choice("leave the column out", {"ignore": ignored})] * (len(carried) < 2),
                ) from None
    return parts


def _find_conditions(found: TaskList, options: set[str], data: dict[str, Any]) -> None:
    """Under any header, entries that mostly name the orders' options are conditions."""
    roles = found.roles
    guessed = [
        each for each in roles["description"] if not (each.heading.role or "description" in roles.settled)
    ]
    for column in (each for each in roles.free + guessed if not each.is_numeric or each.heading.says("when")):
        entries = [cell.text for cell in column.entries if cell.text.lower() not in _BASE]
        named = [loose(word) in options for text in entries for word in _BETWEEN_NAMES.split(text) if word]
        if len(entries) < len(column.cells) and 2 * sum(named) > len(named):
            roles.give("when", column)
            for task in data["tasks"] if column in guessed else ():
                task["description"] = ""


def _option_columns(found: TaskList, carried: dict[str, str], notes: list[str]) -> dict[str, Column]:
    """By option. A column is one if a flag or its header says so, or the orders carry its name."""
    roles = found.roles
    if "option_columns" not in roles.settled:
        named = [
            each
            for each in roles.free + roles["description"]
            if loose(each.header) in carried and each.header not in found.models
        ]
        ticks = [each for each in roles.free if each.is_ticks and each.header and each not in named]
        others = [each for each in ticks if each.header.lower() not in _BASE]
        roles.give("option_columns", *named, *(each for each in ticks if named and each not in others))
        unknown, sure = listed([each.header for each in others]), roles["option_columns"]
        if named and others:
            choices = (
                roles.choice("option_columns", sure + others),
                roles.choice("option_columns", sure, "the only options"),
            )
            raise roles.ask(others[0].top.error(f"no order carries {unknown}"), *choices)
        notes += [f"Ticks count as options only where orders carry their names: {unknown}."] * bool(
            others[1:]
        )
    if roles["option_columns"][1:]:
        notes.append("A task with ticks under several options is done where an order has any of them.")
    return {
        carried.get(loose(each.header)) or carried.get(loose(each.under("when")), each.under("when")): each
        for each in roles["option_columns"]
    }
