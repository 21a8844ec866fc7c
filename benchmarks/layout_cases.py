"""The public U-line and two-sided cases, and a check of plans that shares no code with the product."""

import csv
import re
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from benchmarks.salbp_cases import read_graph

Station = dict[str, list[str]]


class Case(NamedTuple):
    """`listed` and `bounds` have the stations, and for a two-sided case the operators too."""

    layout: str
    file: Path
    takt: int
    listed: tuple[int, ...]
    bounds: tuple[int, ...]

    @property
    def name(self) -> str:
        return f"{self.file.stem.partition('_')[0]} takt {self.takt}"


def cases_of(layout: str, folder: Path) -> list[Case]:
    """`folder` holds `scholl`, `u-lines` and `two-sided`."""
    table, graphs = ("u-lines", "scholl/graphs") if layout == "u" else ("two-sided", "two-sided")
    with (folder / table / "values.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    counts = [name for name in ("stations", "operators") if name in rows[0]]
    return [
        Case(
            layout,
            folder / graphs / row["file"],
            int(row["takt"]),
            tuple(int(row[name]) for name in counts),
            tuple(int(row[f"{name}_bound"]) for name in counts),
        )
        for row in rows
    ]


def checked_counts(case: Case, balance: list[Station]) -> tuple[int, ...]:
    """The plan's counts, as in `Case.listed`. Raises ValueError if the plan is not feasible."""
    graph = read_graph(case.file)
    listed = [int(task) for station in balance for tasks in station.values() for task in tasks]
    if sorted(listed) != sorted(graph.times):
        raise ValueError(f"{case.name}: the plan does not list every task once")
    if case.layout == "u":
        loads, counts = _u_loads(balance, graph.times, graph.arcs), [len(balance)]
    else:
        sides = dict(re.findall(r"(?m)^(\d+) +([LRE])\s*$", case.file.read_text()))
        loads = _side_loads(balance, graph.times, graph.arcs, sides)
        counts = [len(balance), len(loads)]
    if max(loads) > case.takt:
        raise ValueError(f"{case.name}: the plan has a load of {max(loads)}")
    return tuple(counts)


def _u_loads(balance: list[Station], times: dict[int, int], arcs: list[tuple[int, int]]) -> list[int]:
    way = [task for station in balance for task in station["entry"]]
    way += [task for station in reversed(balance) for task in station["exit"]]
    if any(way.index(str(first)) > way.index(str(second)) for first, second in arcs):
        raise ValueError("the plan breaks precedence")
    return [sum(times[int(task)] for task in station["entry"] + station["exit"]) for station in balance]


def _side_loads(
    balance: list[Station], times: dict[int, int], arcs: list[tuple[int, int]], sides: dict[str, str]
) -> list[int]:
    lists = [
        (at, side, tasks) for at, station in enumerate(balance) for side, tasks in station.items() if tasks
    ]
    if any(sides[task] not in ("E", side[0].upper()) for _, side, tasks in lists for task in tasks):
        raise ValueError("a task is on the wrong side")
    station_of = {int(task): at for at, _, tasks in lists for task in tasks}
    if any(station_of[first] > station_of[second] for first, second in arcs):
        raise ValueError("the plan breaks precedence")
    waits = [(first, second) for first, second in arcs if station_of[first] == station_of[second]]
    waits += [pair for *_, tasks in lists for pair in pairwise(map(int, tasks))]

    @cache
    def end(task: int) -> int:
        return times[task] + max((end(first) for first, second in waits if second == task), default=0)

    try:
        return [end(int(tasks[-1])) for *_, tasks in lists]
    except RecursionError:
        raise ValueError("tasks wait for each other in a circle") from None
