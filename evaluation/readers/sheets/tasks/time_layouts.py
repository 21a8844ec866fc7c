"""What several columns of times are: models, a yamazumi's stations, stopwatch readings, or parts."""

import re
from statistics import fmean, median

from evaluation.readers.options import ReadOptions
from evaluation.readers.sheets.grid import Column, are_siblings
from evaluation.readers.sheets.tasks.derived_columns import equal, follows_from, without_spreads
from evaluation.readers.sheets.tasks.roles import Roles
from evaluation.readers.sheets.tasks.time_columns import by_model, is_aside, is_marks, model_of
from evaluation.readers.values.names import Names
from evaluation.readers.values.vocabulary import heading, is_station

Layouts = list[tuple[list[Column], str]]
"""Sets of time columns, each with its value of `times_are`."""

_NUMBER = re.compile(r"\d+(st|nd|rd|th|[ºª°])?|\b[IVX]+$")


def time_readings(roles: Roles, demanded: Names, options: ReadOptions) -> list[Roles]:
    """The readings of the times that the headers and the numbers leave open, all of one weight."""
    told = None if options.times_are == "tasks" else options.times_are
    if "times" in roles.settled:
        return [roles.plus(0, {}, times_are=told or "models")]
    named_rows = [row for row in roles.grid.rows if any(row[each.at].text for each in roles["id"])]
    tasks = roles.with_rows(named_rows) if 0 < len(named_rows) < len(roles.grid.rows) else roles
    free = tasks.free
    named = [each for each in free if each.header and demanded.find(model_of(each)) is not None]
    named = [each for each in named if not is_marks(each) and (each.is_numeric or not each.entries)]
    numeric = [
        each for each in free if each.is_numeric and roles.grid.header and not (named or roles.rows.demand)
    ]
    layouts = _by_station([each for each in numeric if each.header]) or _by_stopwatch(numeric, tasks)
    if not layouts:
        sets = by_model(free, named, tasks)
        if not named and (plain := without_spreads(sets[-1], True)) not in sets:
            sets.append(plain)
        layouts = [(each, "models") for each in sets]
    readings = []
    for columns, kind in layouts if named else _with_parts(layouts):
        times = [roles.grid.columns[each.at] for each in columns]
        readings.append(roles.plus(-0.5 * (not times), {"times": times}, times_are=told or kind))
    return readings


def _with_parts(layouts: Layouts) -> Layouts:
    """Times such as value-added, walking and waiting may add up. Manual and Auto may well be models."""
    for columns, kind in layouts:
        parts = [each for each in columns if each.heading.says("component")]
        if kind == "stations" and parts == columns:
            return [(columns, "parts")]
        if (
            layouts[1:]
            and columns[1:]
            and not any(map(model_of, columns))
            and all(each.heading.unit for each in columns)
        ):
            return [(columns, "parts"), *layouts[:-1]]
        if len(columns) > 1 and any(
            layouts[1:] or each.header.lower() not in ("manual", "auto") for each in parts
        ):
            return [(columns, "parts"), *layouts]
    return layouts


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
