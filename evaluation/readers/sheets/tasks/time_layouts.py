"""What several columns of times are: models, a yamazumi's stations, stopwatch readings, or parts."""

import re
from operator import eq
from statistics import fmean, median

from evaluation.readers.choices import Choice
from evaluation.readers.options import ReadOptions
from evaluation.readers.sheets.grid import Column, are_siblings
from evaluation.readers.sheets.tasks.derived_columns import equal, follows_from, without_spreads
from evaluation.readers.sheets.tasks.roles import Roles
from evaluation.readers.sheets.tasks.time_columns import by_model, is_aside, model_of
from evaluation.readers.values.names import Names
from evaluation.readers.values.numbers import is_number
from evaluation.readers.values.vocabulary import heading, is_station

Layouts = list[tuple[list[Column], str]]
"""Sets of time columns, each with its value of `times_are`."""

PARTS = ("value-added", "non-value-added", "walking")
_WORDING = {"readings": "stopwatch readings", "parts": "parts to add up", "workers": "workers' own times"}
_NUMBER = re.compile(r"\d+(st|nd|rd|th|[ºª°])?|\b[IVX]+$")


def find_times(roles: Roles, demanded: Names, options: ReadOptions, has_arcs: bool) -> None:
    """Give the times their role, if the headers and the numbers allow one reading only."""
    told = None if options.times_are == "tasks" else options.times_are
    if "times" in roles.settled:
        roles.times_are = told or "models"
        return
    layouts = {
        (tuple(roles.grid.columns[each.at] for each in columns), told or kind): None
        for columns, kind in _layouts(roles, demanded)
        if columns
    }
    choices = [
        roles.choice(
            "times", [*columns], _WORDING.get(kind, kind) if columns[1:] else "the times", **_flag(kind)
        )
        for columns, kind in list(layouts)[:6]
    ]
    if not layouts:
        numeric = [each for each in roles.free + roles.links + roles["current"] if each.is_numeric]
        choices = [roles.choice("times", [each], "the times") for each in numeric[:6]]
        raise roles.ask(roles.grid.table.error("found no column of task times"), *choices)
    (times, roles.times_are), *rivals = layouts
    if rivals:
        raise roles.ask(times[0].top.error("this list can be read in more than one way"), *choices)
    roles.give("times", *times)
    if not (options.times_are or demanded.names or roles.links or roles.rows.demand or has_arcs):
        _check_task_list(roles, choices[0])


def _flag(kind: str) -> dict[str, str]:
    return {} if kind == "models" else {"times_are": kind}


def _check_task_list(roles: Roles, choice: Choice) -> None:
    """With no precedence and no demands, something else must show that this is a task list."""
    grid, times = roles.grid, roles["times"]
    of_tasks = any(each.heading.says("task") for each in grid.columns if each not in times)
    timed = any(each.heading.says("time", "model", "trial") or each.heading.unit for each in times)
    wide = len(times) > max(len(grid.rows), 3) and roles.times_are == "models"
    if wide and not timed and (not of_tasks or times[0].header.isdecimal()):
        raise roles.ask(
            times[0].top.error("has more models than tasks, so the list may run across the sheet"),
            Choice("read each column as a task", {"times_are": "tasks"}),
            Choice("read them as models", {"times_are": "models"}),
        )
    is_turned = len({row[0].row for row in grid.rows}) < len(grid.rows)
    if of_tasks or is_turned or "id" in roles.settled or grid.header is None or len(grid.columns) == 1:
        return
    for each in roles.free + roles["id"]:
        of_models = each.heading.says("model") and "typ" not in each.header.lower()
        if of_models and len({cell.text for cell in each.entries}) == len(grid.rows):
            cause = f"has a row for each entry of {each.label}, and no column of tasks"
            raise roles.ask(each.top.error(cause), roles.choice("id", [each], "tasks"))
    # Only times are written as clocks, and only models share many numbers or are lettered.
    first, *others = times
    spelt = any(not is_number(cell.text) for cell in first.entries) or len(first.header) == 1
    shared = others and 3 * sum(map(eq, first.amounts, others[0].amounts)) >= len(grid.rows) > 3
    if not (timed or spelt or shared or first.heading.role or roles.times_are != "models"):
        raise roles.ask(
            first.top.error("no header says that the rows are tasks, or the numbers times"), choice
        )


def _layouts(roles: Roles, demanded: Names) -> Layouts:
    named_rows = [row for row in roles.grid.rows if any(row[each.at].text for each in roles["id"])]
    tasks = roles.with_rows(named_rows) if 0 < len(named_rows) < len(roles.grid.rows) else roles
    free = tasks.free
    named = [each for each in free if each.header and demanded.find(model_of(each)) is not None]
    if named := [each for each in named if not each.is_ticks and (each.is_numeric or not each.entries)]:
        return [(each, "models") for each in by_model(free, named, tasks)]
    numeric = [each for each in free if each.is_numeric and roles.grid.header and not roles.rows.demand]
    if layouts := _by_part(numeric) or _by_station([each for each in numeric if each.header]):
        return layouts
    workers = [each for each in numeric if each.heading.says("worker") and each.heading.unknown]
    if workers[1:] and not any(each.heading.role == "time" for each in numeric if each not in workers):
        return [(workers, "workers"), (workers, "readings")]
    if layouts := _by_stopwatch(numeric, tasks):
        return layouts
    sets = by_model(free, [], tasks)
    if not sets[0]:
        return [(tasks["workers"], "workers")]
    layouts = [(each, "models") for each in [*sets, without_spreads(sets[-1], True)]]
    columns = sets[-1]
    if columns[1:] and sets[1:] and all(each.heading.unit and not model_of(each) for each in columns):
        return [(columns, "parts"), *layouts[:-2]]
    # Manual and Auto may well be models.
    parts = [each for each in columns if each.heading.says("component")]
    doubted = any(sets[1:] or each.header.lower() not in ("manual", "auto") for each in parts)
    return [(columns, "parts")] * (doubted and len(columns) > 1) + layouts


def _by_part(numeric: list[Column]) -> Layouts:
    """Value-added work, waste and walking add up, unless a column gives their sum or any may be a model."""
    parts = [each for each in numeric if each.heading.says_just("manual", *PARTS)]
    rivals = (each for each in numeric if each not in parts and each.heading.role in (None, "time", "model"))
    return [(parts, "parts")] if parts[1:] and not any(rivals) else []


def _by_station(numeric: list[Column]) -> Layouts:
    """Nearly every row has one time. That is clear under stations' names, or if the times go in steps."""
    timed = [each for each in numeric if each.heading.role in ("time", "model")]
    columns = [each for each in numeric if not all(each.amounts) and not each.heading.says("spread", "cost")]
    others = [each for each in numeric if each not in columns and each.heading.role is None]
    if others or any(
        each.heading.says("model") or not (each.heading.says("total") or (each in columns and model_of(each)))
        for each in timed
    ):
        return []
    rows = zip(*(each.amounts for each in columns), strict=True)
    used = [[at for at, amount in enumerate(row) if amount] for row in rows if any(row)]
    alone = [row[0] for row in used if len(row) == 1]
    if len(columns) < 2 or len(alone) < max(0.6 * len(used), len(columns), 3):
        return []
    steps = alone == sorted(alone) and len(alone) == len(used)
    stations = all(is_station(each.header) for each in columns)
    named = are_siblings(columns[0].header, columns[1].header) or any(
        each.heading.says("component") for each in columns
    )
    clear = stations or (steps and not named)
    return [(columns, "stations")] + [(columns, "models")] * (not clear)


def _by_stopwatch(numeric: list[Column], roles: Roles) -> Layouts:
    """Numbered columns that nearly agree, and perhaps the time that was worked out from them."""
    families: dict[str, list[Column]] = {}
    family = ""
    places = {each.at for each in numeric}
    for each in numeric:
        if each.header or each.at - 1 not in places:
            family = _NUMBER.sub("", each.header).strip(" _#.").lower() if each.header else "?"
        families.setdefault(family, []).append(each)
    for family, series in sorted(families.items(), key=lambda each: -len(each[1])):
        stated = len(series) > 1 and names_readings(family)
        rows = [
            [each for each in row if each] for row in zip(*(each.amounts for each in series), strict=True)
        ]
        spanned = len(series) > 2 and heading(family).role == "time" and not series[1].header
        if stated or spanned or _look_like_readings(family, series, rows):
            break
    else:
        return []
    rest = [each for each in numeric if each not in series and not is_aside(each, numeric)]
    rest = [each for each in rest if not equal(each.amounts, [sum(row) for row in rows])]
    means = [each for each in rest if equal(each.amounts, [fmean(row or [0]) for row in rows])]
    standard = [each for each in rest if each.heading.says("standard") and not each.heading.says("spread")]
    timed = [each for each in rest if each.heading.role == "time"]
    preferred = [columns for columns in by_model(timed, [], roles) if len(columns) == 1]
    size = sum(fmean(row or [0]) for row in rows)
    unknown = [each for each in rest if each.header and not each.heading.role and each not in means]
    alike = [each for each in unknown if 0.8 * size < sum(each.amounts) < 1.6 * size]
    worked = standard or (preferred[0] if len(preferred) == 1 else timed) or means[:1] + alike
    layouts = [([each], "models") for each in worked or rest if worked or each.heading.role == "mean"]
    clear = stated or (means and len(series) > 3) or (timed and not follows_from(timed[0], series))
    return (layouts or [(series, "readings")]) + [(series, "models")] * (not clear)


def names_readings(header: str) -> bool:
    """Whether a header, less its number, is one of a stopwatch's readings."""
    return heading(header).says("trial") or bool(
        re.fullmatch(r"(?i)(cycle|ciclo|zyklus)s?\W*(no\W*)?", header)
    )


def _look_like_readings(family: str, series: list[Column], rows: list[list[float]]) -> bool:
    """Models skip tasks or share their times, where readings differ a little in nearly every row."""
    words = heading(family)
    if (
        len(series) < 3
        or family == "?"
        or words.meanings - {"time", "filler"}
        or re.search(r"(\b|_)(m|p|v|mod|prod)$", family)
    ):
        return False
    spreads = sorted(max(row) / min(row) - 1 for row in rows if len(row) > 1) or [0.0]
    skips = any(cell.text == "0" for each in series for cell in each.cells)
    return not skips and spreads[len(spreads) // 3] > 0 and median(spreads) <= 0.1 * len(series)
