"""A plan on its line, as the arrays that a simulation reads."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from evaluation.arrays import TOLERANCE, Floats, Ints
from evaluation.errors import InputError
from evaluation.jit import argument
from evaluation.line import Instance, Plan
from evaluation.paced import PacedInstance, PacedLine
from evaluation.paced.operation import Operation, earlier_turn
from evaluation.simulation.draws import TaskTimes, gamma_slope

Flow = Literal["utility", "stop", "unpaced"]

MAX_HELD = 10_000
"""Units in one buffer or station."""
_MOST_FAILURES = 100
"""For each unit at one station. More than that is a mistake of units."""


@dataclass(frozen=True, eq=False)
class SimulatedLine:
    """Arrays are `(stations,)`. A station that never fails has an infinite `mtbf`."""

    flow: Flow
    names: list[str]
    interval: float
    window: Floats
    """Of one operator: the line's, times the `crew`."""
    crew: Ints
    buffer: Ints
    mtbf: Floats
    mttr: Floats
    work: Floats
    """The mean time of a unit."""
    times: TaskTimes
    first_pass: TaskTimes
    """The `previous` units and then one pass, with the changeovers that `overload` counts."""

    @property
    def stations(self) -> int:
        return len(self.names)

    @property
    def places(self) -> int:
        return self.times.fixed.shape[1]

    @property
    def units(self) -> int:
        """In one pass of the sequence."""
        return len(self.times.sequence)

    @property
    def is_random(self) -> bool:
        return bool(len(self.times.task) or (self.work / self.mtbf).any())

    @property
    def capacity(self) -> int:
        """About how many units can affect each other: those on the line, or under `utility` at a station."""
        held = self.crew + self.buffer if self.flow == "unpaced" else np.ceil(self.window / self.interval)
        return int(held.max() if self.flow == "utility" else held.sum())

    @property
    def least_cycle(self) -> float:
        """The line cannot finish units at a shorter mean interval."""
        if self.flow != "unpaced":
            return self.interval
        return float((self.work * (1 + self.mttr / self.mtbf) / self.crew).max())

    @cached_property
    def effort(self) -> float:
        """What one unit costs to simulate: its places and its random task times."""
        gammas = np.diff(self.times.first[:: self.places])
        return self.places + float(gammas[self.times.sequence].mean() + (self.work / self.mtbf).sum())


def simulated_line(
    instance: Instance,
    plan: Plan,
    flow: Flow,
    *,
    buffer: int | None = None,
    mtbf: float | None = None,
    mttr: float | None = None,
    cv: float | None = None,
) -> SimulatedLine:
    """`buffer`, `mtbf` and `mttr` replace every station's own, and `cv` every task's deviations."""
    line = PacedLine(checked(instance))
    run = line.operate(line.read_plans([plan]))
    crew = argument(run.crew[0, :: line.sides], np.int64)
    interval = line.launch_interval or float(run.takt[0])
    window = np.where(run.window > 0, run.window, interval)[:: line.sides] * crew
    if not run.full_load.any():
        raise InputError("every time is 0, so there is nothing to simulate", "tasks")

    def by_station(field: str, given: float | None, default: float) -> Floats:
        own = [getattr(each, field) for each in line.instance.stations] or [None] * run.stations
        return np.array([given if given is not None else value or default for value in own], float)

    buffers = argument(by_station("buffer", buffer, 0), np.int64)
    buffers[-1] = 0
    times, first_pass = _task_times(run, cv)
    work = run.full_load[times.sequence, 0].mean(axis=0)
    work += times.changeover.sum(axis=0) / line.units
    simulated = SimulatedLine(
        flow,
        line.station_names[: run.stations],
        interval,
        window,
        crew,
        buffers,
        by_station("mtbf", mtbf, np.inf),
        by_station("mttr", mttr, 0.0),
        work.reshape(-1, line.sides).max(axis=1),
        times,
        first_pass,
    )
    _check_sizes(simulated)
    return simulated


def checked(instance: Instance) -> PacedInstance:
    """Refuse, by name, a line whose flow is not defined."""
    if not isinstance(instance, PacedInstance):
        raise InputError(f"a line of the {instance.kind} kind cannot be simulated; only a paced one can")
    if instance.layout == "u":
        raise InputError("the u layout cannot be simulated, as its operators' movement is not defined")
    if not instance.has_times:
        raise InputError("a line without tasks or station times cannot be simulated")
    return instance


def _task_times(run: Operation, cv: float | None) -> tuple[TaskTimes, TaskTimes]:
    line = run.line
    if line.tasks:
        mean, place, deviation = run.task_times[:, 0], run.place[0], np.sqrt(line.variances)
    else:
        mean, place = run.work[:, 0], np.arange(run.places)
        deviation = np.zeros(mean.shape)
    if cv is not None:
        deviation = cv * mean
    model, task = np.nonzero((mean > 0) & (deviation > TOLERANCE * mean))
    if line.two_sided and len(task):
        cause = "varying times cannot be simulated on the two-sided layout; a cv of 0 simulates their means"
        raise InputError(cause, "cv" if cv else "deviations")
    cell = model * run.places + np.broadcast_to(place, mean.shape)[model, task]
    order = cell.argsort(kind="stable")
    model, task, cell = model[order], task[order], cell[order]
    mean, deviation = mean[model, task], deviation[model, task]
    cells, shape = line.models * run.places, np.square(mean / deviation)
    fixed = run.full_load[:, 0] - np.bincount(cell, mean, cells).reshape(line.models, run.places)

    def table(sequence: Ints, earlier: Ints) -> TaskTimes:
        """`earlier`, `(positions, places)`, is where the operator's unit before stands; negative for none."""
        changeover: Floats = np.zeros((0, run.places))
        if line.changeover_time is not None:
            before, tables = sequence[np.maximum(earlier, 0)], run.by_place(line.changeover_time)
            changeover = tables[np.arange(run.places), before, sequence[:, None]] * (earlier >= 0) * run.used
        return TaskTimes(
            argument(sequence, np.int64),
            argument(sequence.argsort(kind="stable").argsort(), np.int64),
            argument(np.maximum(fixed, 0.0), float),
            argument(changeover, float),
            *gammas,
        )

    first = argument(np.searchsorted(cell, np.arange(cells + 1)), np.int64)
    gammas = first, argument(task, np.int64), shape, mean / shape, gamma_slope(shape)
    sequence, crew = run.launched[:, 0], run.crew[0].astype(np.intp)
    passing = np.append(line.day.previous, sequence).astype(np.intp)
    position = np.arange(len(passing))[:, None]
    return (
        table(sequence, (position[: line.units] - crew) % line.units),
        table(passing, earlier_turn(position, crew, line.units, line.cyclic)),
    )


def _check_sizes(line: SimulatedLine) -> None:
    for name, work, mtbf, window in zip(line.names, line.work, line.mtbf, line.window, strict=True):
        if work > _MOST_FAILURES * mtbf:
            cause = f"station {name} would fail {work / mtbf:,.0f} times for each unit"
            raise InputError(f"{cause}; give it in the unit of the task times", "mtbf")
        if line.flow != "unpaced" and window > MAX_HELD * line.interval:
            raise InputError(f"station {name} holds more than {MAX_HELD:,} units", "length")
