"""CP-SAT variables for who stands where, and for what each task then takes."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from evaluation.arrays import Floats, Ints
from evaluation.paced import PacedLine
from evaluation.paced.workers import NOBODY

_dot = cp_model.LinearExpr.weighted_sum


def paced_times(line: PacedLine) -> Floats:
    """`(models, workers, tasks)`: in each worker's hands, and 0 where they are absent or cannot do it."""
    workers = line.workers
    times = workers.times_of(line.times, np.arange(workers.count)[:, None].repeat(line.tasks, axis=1))
    return times * (workers.able & workers.present[:, None])[:-1]


class StaffingModel:
    """Adds to a `BalanceModel`: each place that holds a task has a worker who can do it, and no other has."""

    def __init__(self, balance: Any) -> None:
        self._balance, model, workers = balance, balance.model, balance.line.workers
        self.posts = [self._flags(row[: balance.places]) for row in workers.may_stand[:-1]]
        """`[worker][place]`: flags."""
        for posts in self.posts:
            model.add_at_most_one(posts)
        for place, flags in enumerate(zip(*self.posts, strict=True)):
            model.add(sum(flags) == balance.staff[place][0])
            for task in np.flatnonzero(~workers.able[:-1].all(axis=0)):
                able = [flags[worker] for worker in np.flatnonzero(workers.able[:-1, task])]
                model.add_bool_or(~balance.on[0][task][place], *able)

    @cached_property
    def task_times(self) -> list[list[Any]]:
        """`[model][task]`"""
        return [
            [_dot(flags, list(own)) for flags, own in zip(self._does, zip(*times, strict=True), strict=True)]
            for times in self._times
        ]

    @cached_property
    def own_work(self) -> list[list[Any]]:
        """`[model][worker]`: the times of the worker's tasks."""
        by_worker = list(zip(*self._does, strict=True))
        return [
            [
                self._balance.equal_to(_dot(*pair), self._balance.full_top)
                for pair in zip(by_worker, times, strict=True)
            ]
            for times in self._times
        ]

    def work(self) -> list[list[Any]]:
        """`[model][place]`: that of whoever stands there."""
        balance, model = self._balance, self._balance.model
        work = [
            [model.new_int_var(0, balance.full_top, "") for _ in range(balance.places)] for _ in self._times
        ]
        for loads, own, least in zip(
            work, self.own_work, balance.grid.count(balance.line.least_times), strict=True
        ):
            model.add(sum(loads) == sum(own))
            for place, (load, tasks) in enumerate(zip(loads, zip(*balance.on[0], strict=True), strict=True)):
                # This follows from the rest, but prunes before the workers are placed.
                model.add(load >= _dot(tasks, least))
                for amount, posts in zip(own, self.posts, strict=True):
                    model.add(load == amount).only_enforce_if(posts[place])
        return work

    def moved(self) -> list[Any]:
        """A flag for each worker who stands today, true if they stand at another station."""
        line = self._balance.line
        return [
            sum(flag for place, flag in enumerate(posts) if place // line.sides != today)
            for posts, today in zip(self.posts, line.current_posts[:-1].tolist(), strict=True)
            if today >= 0
        ]

    def read(self, value: Callable[[Any], int]) -> Ints:
        """A solution's worker at each of the places that the line has room for."""
        worker = np.full(self._balance.line.workers.places, NOBODY)
        who, place = np.nonzero([[*map(value, posts)] for posts in self.posts])
        worker[place] = who
        return worker

    @cached_property
    def _times(self) -> list[list[list[int]]]:
        return self._balance.grid.count(paced_times(self._balance.line))

    @cached_property
    def _does(self) -> list[list[Any]]:
        """`[task][worker]`: flags."""
        balance, model, workers = self._balance, self._balance.model, self._balance.line.workers
        may = (workers.able & workers.present[:, None])[:-1]
        does = [self._flags(column) for column in may.T]
        for flags in does:
            model.add_exactly_one(flags)
        for worker, task in np.argwhere(may).tolist():
            for there, stands in zip(balance.on[0][task], self.posts[worker], strict=True):
                model.add_bool_or(~stands, ~there, does[task][worker])
                model.add_bool_or(~stands, there, ~does[task][worker])
        return does

    def _flags(self, allowed: Any) -> list[Any]:
        model = self._balance.model
        return [model.new_bool_var("") if each else model.new_constant(0) for each in allowed]
