"""A line's workers as arrays: how long each takes, what each can do, and where each may stand."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from evaluation.arrays import Flags, Floats, Ints
from evaluation.errors import InputError
from evaluation.paced.fields import PacedFields, SidedWorkers
from evaluation.records import index_names, look_up

NOBODY = -1
"""The worker of a place that has none. It indexes the last row of a table by worker."""


class WorkerTables:
    """Tables by worker have a last row for `NOBODY`, who can do nothing and takes the standard times."""

    def __init__(self, instance: PacedFields, task_index: dict[str, int], station_names: list[str]) -> None:
        workers, tasks = instance.workers, instance.tasks
        self.names = [worker.name for worker in workers]
        self.index = index_names(self.names, "workers")
        self.count = len(workers)
        self._sides = 1 + (instance.layout == "two-sided")
        self.places = len(station_names) * self._sides * bool(workers)
        """How many posts a plan fills; none on a line without workers."""
        self.present: Flags = np.array([*(not worker.absent for worker in workers), False])

        self.pace: Floats = np.array([*(worker.time_factor for worker in workers), 1.0])
        self.factor: Floats = self.pace[:, None].repeat(len(tasks), axis=1)
        """`(workers + 1, tasks)`: what the standard time is multiplied by; 0 where there is an `own` time."""
        self.own: Floats = np.zeros(self.factor.shape)
        self.able: Flags = np.ones(self.factor.shape, bool)
        self.able[NOBODY] = False
        skills = [set(map(str.casefold, worker.skills)) for worker in workers]
        for position, task in enumerate(tasks):
            if needs := set(map(str.casefold, task.needs)):
                self.able[:-1, position] = [needs <= own for own in skills]

        self.may_stand: Flags = self.present[:, None].repeat(self.places, axis=1)
        """`(workers + 1, places)`, by absences, fixed posts and pins."""
        self.may_stand[NOBODY] = True
        stations = {name: number for number, name in enumerate(station_names)} if workers else {}
        for position, worker in enumerate(workers):
            for name, time in worker.times.items():
                task_at = position, look_up(task_index, name, "task", f"workers[{position}].times")
                if time is None:
                    self.able[task_at] = False
                else:
                    self.factor[task_at], self.own[task_at] = 0.0, time
            if worker.station is not None:
                post = look_up(stations, worker.station, "station", f"workers[{position}].station")
                self.may_stand[position] &= np.arange(self.places) // self._sides == post
        self.differ = bool((self.factor[self.present] != 1).any())
        """Whether a task's time depends on who does it."""

    @property
    def are_alike(self) -> bool:
        """Whether every balance can be staffed, and its loads are the same whoever stands where."""
        if not self.count or self.differ or not self.able[self.present].all():
            return not self.count
        free = self.may_stand[:-1].all(axis=1)
        by_station = self.may_stand[:-1][~free].reshape(-1, self.places // self._sides, self._sides)
        posted = np.minimum(by_station.any(axis=2).sum(axis=0), by_station.any(axis=0).sum(axis=1))
        return bool(free.sum() + posted.sum() >= self.places)

    def times_of(self, times: Floats, worker: Ints) -> Floats:
        """`(models, ..., tasks)`, from the standard times and each task's worker `(..., tasks)`."""
        standard = times.reshape(len(times), *[1] * (worker.ndim - 1), -1)
        at = worker, np.arange(times.shape[1])
        return standard * self.factor[at] + (standard > 0) * self.own[at]

    def extreme_times(self, times: Floats, most: bool) -> Floats:
        """`(models, tasks)`: the least of any who can do the task; or the most of anyone, or of nobody."""
        if not self.differ:
            return times
        rows = np.append(self.present[:-1], True)[:, None] if most else self.able & self.present[:, None]
        pick, worst = (np.maximum, -np.inf) if most else (np.minimum, np.inf)
        factor = pick.reduce(np.where(rows & (self.factor > 0), self.factor, worst))
        own = pick.reduce(np.where(rows & (self.factor == 0), self.own, worst))
        found = pick(np.where(times > 0, times, 1.0) * factor, own)
        return np.where((times > 0) & np.isfinite(found), found, times)

    def read(self, posts: Sequence[Any] | None, place: str) -> Ints:
        """By place, from a plan's `workers`. It is at least `places` long, and longer if the list is."""
        if posts and not self.count and any(posts):
            raise InputError("this line has no list of workers", place)
        found = []
        for station, post in enumerate(posts or ()):
            at = f"{place}[{station}]"
            if post is not None and isinstance(post, SidedWorkers) != (self._sides == 2):
                shape = '{"left": ..., "right": ...}' if self._sides == 2 else "one name"
                raise InputError(f"should be {shape} or null", at)
            names = [post.left, post.right] if isinstance(post, SidedWorkers) else [post] * self._sides
            found += [NOBODY if name is None else look_up(self.index, name, "worker", at) for name in names]
        return np.array(found + [NOBODY] * (self.places - len(found)), np.int64)

    def write(self, worker: Ints, stations: int) -> list[Any]:
        """A plan's `workers`, from its row `(places,)`."""
        names = [None if at == NOBODY else self.names[at] for at in worker[: stations * self._sides].tolist()]
        if self._sides == 1:
            return names
        return [{"left": left, "right": right} for left, right in zip(names[::2], names[1::2], strict=True)]

    def pin(self, worker: Ints, stations: Flags) -> None:
        """Keep those who stand at these stations there, if they may, and everyone else away."""
        for place in np.flatnonzero(stations.repeat(self._sides)[: self.places]):
            if worker[place] != NOBODY and self.may_stand[worker[place], place]:
                self.may_stand[:-1, place] = self.may_stand[worker[place]] = False
                self.may_stand[worker[place], place] = True
