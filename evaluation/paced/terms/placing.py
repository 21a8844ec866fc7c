"""Where a task may be: its fixed and barred stations, its side, and the pins."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from evaluation.arrays import Flags, Floats, Ints
from evaluation.jit import argument, inline
from evaluation.line import Breach
from evaluation.paced.fields import SIDES
from evaluation.paced.operation import Operation
from evaluation.paced.tables import EITHER, PacedTables
from evaluation.paced.terms.forms import ByTask, Form
from evaluation.paced.terms.term import of_tasks, rule
from evaluation.paced.terms.view import Walk


class Forbidden(NamedTuple):
    """The data of a rule that keeps tasks from stations."""

    where: Flags
    """`(balances, tasks, stations)`, or with one balance that stands for all."""
    weight: float


@inline
def _cost(forbidden: Forbidden, walk: Walk, balance: int, task: int, station: int) -> float:
    return forbidden.weight * forbidden.where[min(balance, len(forbidden.where) - 1), task, station]


def _keeping_out(where: Callable[[PacedTables], Flags]) -> dict[str, Any]:
    """The `walk` and `exact` of such a rule."""

    def exact(balance: Any) -> None:
        line = balance.line
        for row, task, station in np.argwhere(
            np.broadcast_to(where(line), (line.balances, *line.allowed.shape))[..., : balance.stations]
        ):
            balance.model.add(balance.at[row][task][station] == 0)

    form = ByTask(
        lambda line, stations: Forbidden(argument(where(line)[..., :stations], bool), line.rule_violation),
        _cost,
        concerns=lambda line: np.asarray(where(line).any(axis=(0, 2))),
        table=lambda line: np.float32(line.rule_violation) * where(line),
    )
    return {"walk": [form], "exact": exact}


def _misplaced(run: Operation) -> Flags:
    return ~run.line.permitted[np.arange(run.line.tasks), run.plans.station]


def _wrong_stations(run: Operation) -> Iterator[Breach]:
    for balance, task in np.argwhere(_misplaced(run)[0]).tolist():
        breach, own = (
            of_tasks("stations", run, balance, [task], "task {task[0]} is at station {at[0]}"),
            run.line.instance.tasks[task],
        )
        why = (
            "is barred from it"
            if breach.stations[0] in own.barred
            else f"is fixed to {' or '.join(own.stations)}"
        )
        yield replace(breach, message=f"{breach.message}, but {why}")


@rule(
    binds=lambda line: not line.permitted.all(),
    breaches=_wrong_stations,
    **_keeping_out(lambda line: ~line.permitted[None]),
)
def permitted_stations(run: Operation) -> Floats:
    """Tasks that are not at one of their fixed stations, or are at a barred one."""
    return run.line.rule_violation * _misplaced(run).sum(axis=(1, 2))


def _against_pins(line: PacedTables, station: Ints) -> Flags:
    """`station` is `(..., balances, tasks)`."""
    return np.where(line.pinned_at < 0, line.pinned_stations[station], line.pinned_at != station)


def _unpinned(run: Operation) -> Iterator[Breach]:
    line = run.line
    for balance, task in np.argwhere(_against_pins(line, run.plans.station[0])).tolist():
        breach, home = (
            of_tasks("pinned", run, balance, [task], "task {task[0]} is at station {at[0]}"),
            line.pinned_at[balance, task],
        )
        why = "that station is pinned without it" if home < 0 else f"is pinned to {line.station_names[home]}"
        yield replace(breach, message=f"{breach.message}, but {why}")


@rule(
    binds=lambda line: (line.pinned_at >= 0).any() or (line.tasks and line.pinned_stations.any()),
    breaches=_unpinned,
    **_keeping_out(
        lambda line: _against_pins(line, np.arange(line.stations)[:, None, None]).transpose(1, 2, 0)
    ),
)
def pinned_tasks(run: Operation) -> Floats:
    """Pinned tasks that have left their station, and others that have come to a pinned one."""
    return run.line.rule_violation * _against_pins(run.line, run.plans.station).sum(axis=(1, 2))


def _on_wrong_side(run: Operation) -> Flags:
    return run.plans.side[:, 0] == 1 - run.line.task_sides


def _wrong_sides(run: Operation) -> Iterator[Breach]:
    for task in np.flatnonzero(_on_wrong_side(run)[0]).tolist():
        side = SIDES["two-sided"][run.line.task_sides[task]]
        yield of_tasks(
            "side",
            run,
            0,
            [task],
            f"task {{task[0]}} can only be done on the {side}, but is on the other side",
        )


@rule(
    binds=lambda line: (line.task_sides != EITHER).any(),
    breaches=_wrong_sides,
    walk=[Form()],
    exact=lambda flow: [
        flow.model.add(side != 1 - int(own))
        for side, own in zip(flow.side, flow.line.task_sides, strict=True)
    ],
)
def task_sides(run: Operation) -> Floats:
    """Tasks on the side where they cannot be done."""
    return run.line.rule_violation * _on_wrong_side(run).sum(axis=1)
