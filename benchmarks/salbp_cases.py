"""The public balancing instances, and a check of plans that shares no code with the product."""

import csv
import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple


class Case(NamedTuple):
    """Either `takt` or `stations` is given, and the other is minimised."""

    file: Path
    takt: int | None
    stations: int | None
    best_known: int
    proven: bool

    @property
    def name(self) -> str:
        return f"{self.file.stem} " + (f"takt {self.takt}" if self.takt else f"{self.stations} stations")


def cases_of(name: str, folder: Path) -> list[Case]:
    """The cases of a set. `folder` holds `scholl`, `otto` and `setups`."""
    if name.startswith("otto"):
        return [
            Case(folder / "otto" / row["file"], int(row["cycle_time"]), None, int(row["ub"]), _proven(row))
            for row in _rows(folder / "otto/optima.csv")
            if name == f"otto-{row['n_tasks']}"
        ]
    if name.startswith("setups"):
        return list(_setup_cases(folder / "setups", fewest=name == "setups-1"))
    return [
        Case(
            folder / "scholl/graphs" / row["file"],
            int(row["given_cycle_time"] or 0) or None,
            int(row["given_stations"] or 0) or None,
            int(row["ub"]),
            _proven(row),
        )
        for row in _rows(folder / "scholl/optima.csv")
        if name == (row["problem"].lower() if _proven(row) else "scholl-open")
    ]


def _setup_cases(folder: Path, fewest: bool) -> Iterator[Case]:
    """A published plan for a station count also shows how many stations suffice for its cycle time."""
    for row in _rows(folder / "type2_solutions.csv"):
        file, stations, cycle = folder / row["file"], int(row["stations_in_solution"]), int(row["cycle_time"])
        yield (
            Case(file, cycle, None, stations, False)
            if fewest
            else Case(file, None, stations, cycle, _proven(row))
        )


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def _proven(row: dict[str, str]) -> bool:
    return row["proven"] == "1"


class Graph(NamedTuple):
    times: dict[int, int]
    arcs: list[tuple[int, int]]
    forward: dict[tuple[int, int], int]
    backward: dict[tuple[int, int], int]


def read_graph(path: Path) -> Graph:
    text = path.read_text(encoding="latin-1")
    if path.suffix.lower() == ".in2":
        count, *numbers = map(int, re.findall(r"\d+", text.partition("-1")[0]))
        ends = numbers[count:]
        return Graph(
            dict(enumerate(numbers[:count], 1)), list(zip(ends[::2], ends[1::2], strict=True)), {}, {}
        )
    sections = dict(re.findall(r"<([^>]+)>([^<]*)", text))

    def lines(title: str) -> list[list[int]]:
        listed = sections.get(title, "").split("\n")
        return [[int(number) for number in re.findall(r"\d+", line)] for line in listed if line.strip()]

    return Graph(
        {task: time for task, time in lines("task times")},  # noqa: C416
        [(first, second) for first, second in lines("precedence relations")],
        {(first, second): time for first, second, time in lines("setup times forward")},
        {(first, second): time for first, second, time in lines("setup times backward")},
    )


def checked_value(case: Case, balance: list[list[str]]) -> int:
    """The plan's station count or cycle time. Raises ValueError if the plan is not feasible."""
    graph = read_graph(case.file)
    stations = [[int(task) for task in tasks] for tasks in balance]
    listed = [task for tasks in stations for task in tasks]
    if sorted(listed) != sorted(graph.times):
        raise ValueError(f"{case.name}: the plan does not list every task once")
    position = {task: place for place, task in enumerate(listed)}
    if any(position[first] > position[second] for first, second in graph.arcs):
        raise ValueError(f"{case.name}: the plan breaks precedence")
    cycle = max(
        sum(graph.times[task] for task in tasks)
        + sum(graph.forward.get(pair, 0) for pair in pairwise(tasks))
        + graph.backward.get((tasks[-1], tasks[0]), 0)
        for tasks in stations
        if tasks
    )
    if cycle > (case.takt or cycle) or len(stations) > (case.stations or len(stations)):
        raise ValueError(f"{case.name}: the plan has {len(stations)} stations and a cycle time of {cycle}")
    return len(stations) if case.takt else cycle
