"""What the flags and the orders settle of a line's conditions, workers, measures and tools."""

import re
from typing import Any

from evaluation.errors import InputError
from evaluation.paced.conditions import names_in, quoted
from evaluation.readers.choices import Choice, offer
from evaluation.readers.draft import Draft, listed
from evaluation.readers.options import ReadOptions
from evaluation.readers.sheets.tasks.plant_columns import keep_unused
from evaluation.readers.values.entries import EVERY, ticked
from evaluation.readers.values.names import Names, at_flag, loose, measure_names
from evaluation.readers.values.numbers import parse_number

_BASE = (*EVERY, "base", "basic", "standard", "std", "basis", "serie")


def share_times(draft: Draft) -> None:
    """Where options decide the work, a list's one time holds for every product that the orders name."""
    roles = draft.task_list and draft.task_list.roles
    if not roles or "tasks" not in draft.data or len(draft.data["models"]) > 1:
        return
    if roles["when"] or roles["option_columns"] or any(each.is_ticks for each in roles.free):
        for task in draft.data["tasks"]:
            (task["time"],) = task.pop("times")
            if "deviations" in task:
                (task["deviation"],) = task.pop("deviations")


def finish_task_list(draft: Draft) -> None:
    """Settle the last columns of a sheet, now that it is known what the orders carry."""
    if found := draft.task_list:
        if "tasks" in draft.data:
            _set_conditions(draft)
            keep_unused(found, draft)
        found.describe(draft.notes)


def _set_conditions(draft: Draft) -> None:
    data, found = draft.data, draft.task_list
    products = [each.get("family") or each["name"] for each in data["models"]]
    products += [each["model"] for each in data.get("take_rates", ()) if each.get("model")]
    options = [
        name for each in data["models"] for name in (*each.get("options", ()), each.get("colour")) if name
    ]
    options += [each["option"] for each in (*data.get("spacing", ()), *data.get("take_rates", ()))]
    carried = {loose(name): name for name in products + options}
    spaced = sorted((name for name in carried.values() if quoted(name) != name), key=len, reverse=True)
    # A name with a space needs no quotes where an order carries it.
    known = re.compile(
        "|".join([r"""'[^']*'|"[^"]*\"""", *(rf"(?<![^\s(]){re.escape(name)}(?![^\s)])" for name in spaced)]),
        re.I,
    )
    columns = _option_columns(draft, carried)
    for task, rows in zip(data["tasks"], found.rows, strict=True):
        when = known.sub(
            lambda name: name[0] if name[0][0] in "'\"" else quoted(name[0]), task.pop("when", "")
        )
        when = "" if when.lower() in _BASE and loose(when) not in carried else when
        names = [name for name, column in columns.items() if ticked(rows[0][column.at])]
        names *= not any(name.lower() in _BASE for name in names if loose(name) not in carried)
        kinds = ([name for name in names if (name in products) == is_product] for is_product in (True, False))
        parts = [part for part in (when, *(" or ".join(map(quoted, kind)) for kind in kinds)) if part]
        if parts:
            task["when"] = " and ".join(f"({part})" if parts[1:] and " " in part else part for part in parts)
    conditions = [task["when"] for task in data["tasks"] if "when" in task]
    if conditions and not (options or "orders" in data or _name_any(conditions, carried)):
        column = (found.roles["when"] + found.roles["option_columns"])[0]
        error = column.top.error(
            "tasks depend on options, but no unit has any; add a sheet of orders or of take rates"
        )
        ignored = [
            found.roles.grid.spelling(each) for each in found.roles["when"] + found.roles["option_columns"]
        ]
        raise offer(error, Choice("do every task on every unit", {"ignore": ignored}))


def _name_any(conditions: list[str], carried: dict[str, str]) -> bool:
    try:
        return any(loose(name) in carried for each in conditions for name in names_in(each))
    except InputError:
        return True  # Validation names the cell and the word.


def _option_columns(draft: Draft, carried: dict[str, str]) -> dict[str, Any]:
    """By option. A column of ticks is one if a flag or its header says so, or the orders carry its name."""
    roles = draft.task_list.roles

    def name_of(column: Any) -> str:
        rest = column.header.partition(" ")[2]
        name = (
            rest.strip(":- ")
            if column.heading.says("when") and loose(column.header) not in carried and rest
            else column.header
        )
        return carried.get(loose(name), name)

    if "option_columns" not in roles.settled:
        named = [
            each
            for each in roles.free
            if loose(each.header) in carried and each.header not in draft.task_list.models
        ]
        roles.give("option_columns", *named)
        ticks = [each for each in roles.free if each.is_ticks and each.header]
        roles.give("option_columns", *(each for each in ticks if named and each.header.lower() in _BASE))
        if named and (others := [each for each in ticks if each in roles.free]):
            error = others[0].top.error(f"no order carries {listed([each.header for each in others])}")
            sure = roles["option_columns"]
            raise roles.ask(
                error,
                roles.choice("option_columns", sure + others),
                roles.choice("option_columns", sure, "the only options"),
            )
    if roles["option_columns"]:
        draft.notes.append("A task with ticks under several options is done where an order has any of them.")
    return {name_of(each): each for each in roles["option_columns"]}


def apply_plant_flags(draft: Draft, options: ReadOptions) -> None:
    """Absences and limits; and the installed tools, now that the line has its stations."""
    data = draft.data
    if options.absent and not data.get("workers"):
        raise InputError("needs workers, and the line has none", "--absent")
    workers = Names(draft.names("workers"), "worker")
    for text in options.absent or ():
        for at in workers.positions(text, at_flag("--absent")):
            data["workers"][at]["absent"] = True
            draft.places[f"workers[{at}].absent"] = (f"--absent {text}", None)
    for text in options.limit or ():
        name, _, amount = text.rpartition("=")
        if not name or (limit := parse_number(amount)) is None or limit < 0:
            raise InputError(f"write MEASURE=AMOUNT, as shelf=4.5; got {text!r}", "--limit")
        at = measure_names(draft.names("measures")).position(name.strip(), at_flag("--limit"))
        data["measures"][at]["limit"] = limit
        draft.places[f"measures[{at}].limit"] = (f"--limit {text}", None)
    stations = {each["name"]: each for each in data.get("stations", ())}
    for tool in data.get("tools", ()):
        names = list(dict.fromkeys(tool.pop("installed", ())))
        for name in stations.keys() & set(names):
            stations[name].setdefault("tools", []).append(tool["name"])
        if lost := [name for name in names if name not in stations]:
            why = "the line has no such station" if stations else "the stations are not given (--stations)"
            draft.notes.append(f"{tool['name']} does not count as installed at {listed(lost)}, since {why}.")
