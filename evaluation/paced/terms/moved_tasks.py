"""How many tasks a new balance takes from where they are today."""

from typing import Any, NamedTuple

import numpy as np

from evaluation.arrays import Floats, Ints, excess
from evaluation.jit import argument, inline
from evaluation.objectives import Depends, Need
from evaluation.paced.operation import Operation
from evaluation.paced.tables import PacedTables
from evaluation.paced.terms.forms import ByTask
from evaluation.paced.terms.term import objective
from evaluation.paced.terms.view import Walk


class Today(NamedTuple):
    """The data of the moved tasks' term."""

    station: Ints
    """`(balances, tasks)`, or -1 where a move does not count."""


def _today(line: PacedTables) -> Ints:
    assert line.current is not None
    return line.current


@inline
def _cost(today: Today, walk: Walk, balance: int, task: int, station: int) -> float:
    return 1.0 * (0 <= today.station[balance, task] != station)


def _table(line: PacedTables) -> Floats:
    today = _today(line)[..., None]
    return ((today >= 0) & (today != np.arange(line.stations))).astype(np.float32)


def _bound(line: PacedTables) -> float:
    """A task moves if it may not stay, and a station that is too full gives up at least its longest tasks."""
    today, tasks = _today(line), np.arange(line.tasks)
    stays = (today >= 0) & (today < line.stations) & line.allowed[tasks, np.minimum(today, line.stations - 1)]
    moved = int((today >= 0).sum() - stays.sum())
    limits = [(line.demand @ line.least_times / line.units, line.mixed_limit)]
    limits += [(times, min(line.load_limit, line.sure_limit)) for times in line.least_times]
    for station in np.unique(today[stays]) if not line.per_model else ():
        here, room = stays[0] & (today[0] == station), line.sides * line.task_crews.max()
        past = (excess(np.sort(times[here]).cumsum() / room, limit) for times, limit in limits)
        moved += int(max(map(np.count_nonzero, past)))
    return 0.0 if line.crews_follow_plan else float(moved)


def _exact(balance: Any) -> list[Any]:
    return [
        1 - choice[station] if station < len(choice) else 1
        for at, today in zip(balance.at, _today(balance.line).tolist(), strict=True)
        for choice, station in zip(at, today, strict=True)
        if station >= 0
    ]


@objective(
    "tasks at another station than today",
    unit="tasks",
    depends=Depends.BALANCE,
    needs=Need("today's balance (the field current, or --start-from)", lambda line: line.current is not None),
    against_today="never",
    walk=[
        ByTask(
            lambda line, _: Today(argument(_today(line), np.int64)),
            _cost,
            concerns=lambda line: np.zeros(line.tasks, bool),
            table=_table,
            step=3.0,
        )
    ],
    bound=_bound,
    exact=_exact,
)
def moved_tasks(run: Operation) -> Floats:
    """Tasks away from today's station, counted in each balance."""
    current = _today(run.line)
    return ((run.plans.station != current) & (current >= 0)).sum(axis=(1, 2)).astype(float)
