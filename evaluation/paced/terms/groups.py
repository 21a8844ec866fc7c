"""Tasks that must share a station, and tasks that must not."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from evaluation.arrays import Flags, Floats, Ints
from evaluation.jit import argument, inline
from evaluation.line import Breach
from evaluation.paced.operation import Operation
from evaluation.paced.tables import PacedTables
from evaluation.paced.terms.forms import ByTask
from evaluation.paced.terms.term import of_tasks, rule
from evaluation.paced.terms.view import Walk


class Partners(NamedTuple):
    """A task's partners are `tasks[first[task] : first[task + 1]]`."""

    first: Ints
    tasks: Ints
    shared: bool
    """Whether it is sharing a station that breaks the rule."""
    weight: float


def _partners(line: PacedTables, pairs: Ints, shared: bool) -> Partners:
    task, other = np.concatenate([pairs, pairs[:, ::-1]]).T
    first = np.append(0, np.bincount(task, minlength=line.tasks).cumsum())
    return Partners(
        first, argument(other[task.argsort(kind="stable")], np.uint16), shared, line.rule_violation
    )


@inline
def _cost(partners: Partners, walk: Walk, balance: int, task: int, station: int) -> float:
    broken = 0
    for entry in range(partners.first[task], partners.first[task + 1]):
        broken += (walk.station[balance, partners.tasks[entry]] == station) == partners.shared
    return partners.weight * broken


def _share(run: Operation, pairs: Ints) -> Flags:
    """`(plans, balances, pairs)`"""
    return run.plans.station[..., pairs[:, 0]] == run.plans.station[..., pairs[:, 1]]


def _flags(balance: Any, pairs: Ints) -> Iterator[tuple[Any, Any]]:
    """For each balance, pair and station: whether one task is there, and whether the other is."""
    return (
        flags for at in balance.at for one, other in pairs for flags in zip(at[one], at[other], strict=True)
    )


def _split(run: Operation) -> Iterator[Breach]:
    wording = "tasks {task[0]} and {task[1]} must share a station, but are at {at[0]} and {at[1]}"
    for balance, pair in np.argwhere(~_share(run, run.line.together)[0]).tolist():
        yield of_tasks("together", run, balance, run.line.together[pair], wording)


@rule(
    binds=lambda line: len(line.together),
    breaches=_split,
    walk=[
        ByTask(
            lambda line, _: _partners(line, line.together, shared=False),
            _cost,
            in_pairs=True,
            concerns=lambda line: line.together.ravel(),
            ties=lambda line: line.together,
        )
    ],
    exact=lambda balance: [
        balance.model.add(one == other) for one, other in _flags(balance, balance.line.together)
    ],
)
def together(run: Operation) -> Floats:
    """Neighbours in a `together` group that are at different stations."""
    return run.line.rule_violation * (~_share(run, run.line.together)).sum(axis=(1, 2))


def _joined(run: Operation) -> Iterator[Breach]:
    wording = "tasks {task[0]} and {task[1]} must not share a station, but both are at {at[0]}"
    for balance, pair in np.argwhere(_share(run, run.line.apart)[0]).tolist():
        yield of_tasks("apart", run, balance, run.line.apart[pair], wording)


@rule(
    binds=lambda line: len(line.apart),
    breaches=_joined,
    walk=[
        ByTask(
            lambda line, _: _partners(line, line.apart, shared=True),
            _cost,
            in_pairs=True,
            concerns=lambda line: line.apart.ravel(),
        )
    ],
    exact=lambda balance: [
        balance.model.add(one + other <= 1) for one, other in _flags(balance, balance.line.apart)
    ],
)
def apart(run: Operation) -> Floats:
    """Pairs of an `apart` group that are at one station."""
    return run.line.rule_violation * _share(run, run.line.apart).sum(axis=(1, 2))
