"""What must be done to get from today's plan to another. Each `run` is a batch of that one plan."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from evaluation.paced.fields import SIDES, PacedPlan
from evaluation.paced.operation import Operation
from evaluation.paced.tables import EITHER, PacedTables
from evaluation.paced.workers import NOBODY


class Change(NamedTuple):
    """`what` is task, side (a task that only changes its side), worker or tool. Places go by name."""

    what: str
    name: str
    before: str | None
    after: str | None
    description: str = ""
    model: str | None = None
    """Whose balance, where each model has its own."""

    @property
    def subject(self) -> str:
        """The name, with the model if there is one."""
        return f"{self.name} ({self.model})" if self.model else self.name

    @property
    def text(self) -> str:
        """An instruction for the line leader."""
        if self.what == "tool":
            return (
                f"Install {self.name} at {self.after}"
                if self.after
                else f"{self.name} is not needed at {self.before}"
            )
        if self.what == "worker" and not (self.before and self.after):
            return f"{self.name} joins at {self.after}" if self.after else f"{self.name} leaves {self.before}"
        subject = self.name if self.what == "worker" else f"task {self.subject}"
        return (
            f"Move {subject} from {self.before} to {self.after}"
            if self.before
            else f"Add {subject} at {self.after}"
        )


def changes_from(today: PacedPlan | None, run: Operation) -> list[Change]:
    """Tasks and workers in the order of their new places, then tools. Those need no plan of today."""
    moves = [*_tasks(today, run), *_workers(today, run)] if today and run.line.tasks else []
    return [*moves, *_tools(run)]


def _place_name(line: PacedTables, station: int, side: int) -> str:
    """Today's plan may have more stations than the line, or give no side."""
    name = line.station_names[station] if station < line.stations else f"station {station + 1}"
    return f"{name} {SIDES['two-sided'][side]}" if line.two_sided and side != EITHER else name


def _tasks(today: PacedPlan, run: Operation) -> Iterator[Change]:
    line, given = run.line, run.line.placement(today.balance or [], "current.balance")
    for balance, order in enumerate(run.plans.order[0]):
        model = line.model_names[balance] if line.per_model else None
        station, side = run.plans.station[0, balance], run.plans.side[0, balance]
        moves = given.station[balance] != station
        turns = line.two_sided & (given.side[balance] == 1 - side)
        counts = line.times[balance] > 0 if line.per_model else True
        tasks = order[((moves | turns) & counts)[order]]
        for task in tasks[run.place[0, balance, tasks].argsort(kind="stable")].tolist():
            was, described = int(given.station[balance, task]), line.instance.tasks[task]
            before = _place_name(line, was, given.side[balance, task]) if was >= 0 else None
            after = _place_name(line, station[task], side[task])
            yield Change(
                "task" if moves[task] else "side", described.name, before, after, described.description, model
            )


def _workers(today: PacedPlan, run: Operation) -> Iterator[Change]:
    line = run.line
    if not (line.workers.count and today.workers):
        return
    before, after = (
        {
            worker: _place_name(line, *divmod(place, line.sides))
            for place, worker in enumerate(row.tolist())
            if worker != NOBODY
        }
        for row in (line.workers.read(today.workers, "current.workers"), run.plans.worker[0])
    )
    for worker in after | before:
        if before.get(worker) != after.get(worker):
            person = line.instance.workers[worker]
            yield Change(
                "worker", person.name, before.get(worker), after.get(worker), "absent" * person.absent
            )


def _tools(run: Operation) -> Iterator[Change]:
    line = run.line
    needed, installed = run.tool_users[:, 0] > 0, line.resources.installed[:, : run.stations]
    for place, tool in np.argwhere((needed & ~installed.repeat(line.sides, axis=1)).T).tolist():
        yield Change(
            "tool", line.resources.tool_names[tool], None, _place_name(line, *divmod(place, line.sides))
        )
    spare = installed & ~needed.reshape(*installed.shape, line.sides).any(axis=2)
    for station, tool in np.argwhere(spare.T).tolist():
        yield Change("tool", line.resources.tool_names[tool], line.station_names[station], None)
