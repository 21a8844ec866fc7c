"""Lower bounds, and the plain packing problems that some lines come down to."""

from math import ceil

import numpy as np

from evaluation.arrays import TOLERANCE, Flags, Floats
from evaluation.errors import InputError
from evaluation.paced.floor.crews import crews_for, deciding_times
from evaluation.paced.line import PacedLine
from evaluation.precedence import topological_order
from evaluation.records import parse
from operators.paced.grid import SCALES, grid_for
from operators.packing.bounds import bins_needed

_CAPACITY = 10**9
_MOST_MEASURES = 8


def packed_line(line: PacedLine) -> PacedLine | None:
    """A line whose packings are exactly this line's feasible balances, if there is one.

    With parallel operators and one measure of time, a long task fills all but one of its station's operators,
    and two long tasks never fit one station. So each stands for what it leaves to the last operator.
    """
    instance = line.instance
    if (
        instance.layout == "two-sided"
        or instance.confidence
        or (instance.layout == "u" and instance.together)
    ):
        return None
    if not instance.parallel:
        return line
    if not instance.takt or instance.max_load or not (line.by_mix or line.models == 1):
        return None
    takt, times = instance.takt * line.units, line.demand @ line.times
    crews = crews_for(deciding_times(line), instance.takt)
    rests = np.minimum(times - (crews - 1) * takt, takt).tolist()
    long = [name for name, crew in zip(line.task_names, crews, strict=True) if crew > 1]
    data = instance.to_json()
    fields = {key: data[key] for key in data.keys() & {"name", "layout", "stations", "together"}} | {
        "objectives": ["cycle_time"],
        "takt": takt,
        "models": [{"name": "mix", "demand": 1}],
        "tasks": [
            task | {"times": [rest], "deviations": None}
            for task, rest in zip(data["tasks"], rests, strict=True)
        ],
        "apart": instance.apart + [long] * (len(long) > 1),
    }
    try:
        return PacedLine(parse(type(instance), fields))
    except InputError:
        return None


def fewest(line: PacedLine) -> tuple[int, int]:
    """Lower bounds on the stations and on the operators."""
    instance, shares = line.instance, _shares(line)
    people = max([1, *map(len, instance.apart)])
    stations = max(people, int(line.allowed.argmax(axis=1).max()) + 1)
    if not len(shares):
        return stations, people
    if instance.parallel:
        crew = int(crews_for(deciding_times(line).max(), instance.takt or np.inf))
        people = max(people, crew, ceil(shares.sum(axis=1).max()))
        return max(stations, ceil(people / crew)), people

    def bins(tasks: Flags) -> int:
        sizes = (np.minimum(shares[:, tasks].T, 1.0) * _CAPACITY).astype(np.int64)
        return bins_needed(sizes, np.full(len(shares), _CAPACITY))

    people = max(people, bins(np.ones(line.tasks, bool)))
    chain = 1 if instance.layout == "u" else _chain_stations(line, shares)
    if instance.layout != "two-sided":
        return max(stations, people, chain), max(people, chain)
    left, right = (bins(line.task_sides == side) for side in (0, 1))
    people = max(people, left + right, chain)
    return max(stations, ceil(people / 2), left, right, chain), people


def least_load(line: PacedLine, goal: str, stations: int) -> float:
    """A lower bound on `takt`, `cycle_time` or `peak_load`, with at most this many stations."""
    instance, two_sided = line.instance, line.instance.layout == "two-sided"
    sure = goal == "takt" and instance.confidence is not None
    by_mix = goal == "cycle_time" or (goal == "takt" and line.by_mix and not sure)
    times = (line.demand @ line.times / line.units)[None] if by_mix else line.times
    variances = line.safety**2 * line.variances if sure else np.zeros(times.shape)
    people, crew = instance.max_operators or np.inf, 1.0
    if instance.parallel:
        crew = float(crews_for(deciding_times(line).max(), instance.takt)) if instance.takt else people
    people = min(people, stations * crew * (1 + two_sided))
    loads = [
        (times.sum(axis=1) + np.sqrt(variances.sum(axis=1))).max() / people,
        (times + np.sqrt(variances)).max() / crew,
        *(times[:, line.task_sides == side].sum(axis=1).max() / stations for side in (0, 1)),
    ]
    scale = grid_for(line).scale
    if instance.parallel or sure or scale not in SCALES:
        return float(max(loads))
    scale *= line.units if by_mix and line.models > 1 else 1
    return ceil(max(loads) * scale * (1 - TOLERANCE)) / scale


def _shares(line: PacedLine) -> Floats:
    """`(measures, tasks)`: the least share of one operator that each task takes, by the tightest limits."""
    instance = line.instance
    measures = [(line.demand @ line.times / line.units, line.mixed_limit)]
    measures += [(times, line.load_limit) for times in line.times]
    if instance.confidence and instance.takt:
        sure = line.times if instance.parallel else _sure_times(line, instance.takt)
        measures += [(times, instance.takt) for times in sure]
    shares = [
        times / (limit + 2 * TOLERANCE * max(1, limit)) for times, limit in measures if np.isfinite(limit)
    ]
    return np.array(sorted(shares, key=lambda row: -row.sum())[:_MOST_MEASURES])


def _sure_times(line: PacedLine, takt: float) -> Floats:
    """`(models, tasks)`: times with a part of the margin of safety that is sure to add up.

    A station's deviation is its variance over its deviation, and so no less than its variance over the
    largest deviation that any station can have. The tasks that vary most for their time reach that.
    """
    order = np.argsort(-line.variances / np.maximum(line.times, 1e-100), axis=1)
    work, variance = (
        np.take_along_axis(table, order, axis=1).cumsum(axis=1) for table in (line.times, line.variances)
    )
    too_long = work + line.safety * np.sqrt(variance) > takt * (1 + 2 * TOLERANCE)
    most = np.where(too_long, variance, variance[:, -1:]).min(axis=1, keepdims=True)
    return line.times + line.safety * line.variances / np.sqrt(np.maximum(most, 1e-100))


def _chain_stations(line: PacedLine, shares: Floats) -> int:
    """The stations that the longest chain of precedence takes, as a task is never split."""
    finish = np.zeros((line.tasks, len(shares)))
    for task in topological_order(line.predecessors):
        start = finish[line.predecessors[task]].max(axis=0, initial=0.0)
        fits = start + shares[:, task] <= np.floor(start) + 1
        finish[task] = np.where(fits, start, np.ceil(start)) + np.minimum(shares[:, task], 1.0)
    return ceil(finish.max())
