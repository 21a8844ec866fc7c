"""Who stands where: what each worker can do, where each may stand, and who changes station."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from evaluation.arrays import Flags, Floats, Ints
from evaluation.jit import argument, inline
from evaluation.line import Breach
from evaluation.objectives import Depends, Need
from evaluation.paced.operation import Operation
from evaluation.paced.tables import PacedTables
from evaluation.paced.terms.forms import ByPlace, Form, Reads
from evaluation.paced.terms.term import at_place, objective, rule
from evaluation.paced.terms.view import CREW, WORKER, Walk
from evaluation.paced.workers import NOBODY


class Skills(NamedTuple):
    """The data of the rule on what workers can do."""

    able: Flags
    two_sided: int
    weight: float


def _skills(line: PacedTables, stations: int) -> Skills:
    return Skills(argument(line.workers.able, bool), int(line.two_sided), line.rule_violation)


@inline
def _beyond_them(skills: Skills, walk: Walk, place: int) -> float:
    station, worker, count = place >> skills.two_sided, int(walk.levels[WORKER, place]), 0
    for turn in range(walk.size[0, station]):
        task = walk.members[0, station, turn]
        count += ((walk.side[task] ^ place) & skills.two_sided == 0) & (not skills.able[worker, task])
    return skills.weight * count


def _undone(run: Operation) -> Flags:
    """`(plans, tasks)`"""
    return ~run.line.workers.able[run.task_worker, np.arange(run.line.tasks)]


def _unskilled(run: Operation) -> Iterator[Breach]:
    line, undone, place = run.line, _undone(run)[0], run.place[0, 0]
    for at in np.unique(place[undone]).tolist():
        tasks, worker = np.flatnonzero(undone & (place == at)).tolist(), run.plans.worker[0, at]
        if worker == NOBODY:
            message = f"station {line.place_names[at]} has tasks but no worker"
            names = tuple(line.task_names[task] for task in tasks)
            yield Breach("workers", message, tasks=names, **at_place(line, at))
            continue
        person = line.instance.workers[worker]
        for task in (line.instance.tasks[each] for each in tasks):
            lacking = [name for name in task.needs if name.casefold() not in map(str.casefold, person.skills)]
            message = f"worker {person.name} at station {line.place_names[at]} cannot do task {task.name}"
            message += f", which needs {' and '.join(lacking)}" * bool(lacking)
            yield Breach("skills", message, tasks=(task.name,), worker=person.name, **at_place(line, at))


@rule(
    binds=lambda line: line.workers.count,
    breaches=_unskilled,
    walk=[
        Form(suits=lambda line: line.workers.are_alike),
        ByPlace(_skills, _beyond_them, reads=Reads.WORKERS),
    ],
)
def skills(run: Operation) -> Floats:
    """Tasks whose place has no worker, or one who cannot do them."""
    return run.line.rule_violation * _undone(run).sum(axis=1)


def _out_of_place(run: Operation) -> Flags:
    """`(plans, places)`"""
    return ~run.line.workers.may_stand[run.plans.worker, np.arange(run.line.workers.places)]


def _wrong_posts(run: Operation) -> Iterator[Breach]:
    line, worker = run.line, run.plans.worker[0]
    for place in np.flatnonzero(_out_of_place(run)[0]).tolist():
        person, at = line.instance.workers[worker[place]], at_place(line, place)
        name, why = "pinned", "a pinned station keeps its worker"
        if person.absent:
            name, why = "absent", "is absent"
        elif person.station not in (None, *at["stations"]):
            name, why = "post", f"may stand only at {person.station}"
        message = f"worker {person.name} is at station {line.place_names[place]}, but {why}"
        yield Breach(name, message, worker=person.name, **at)
    for twice in np.flatnonzero(np.bincount(worker[worker != NOBODY]) > 1).tolist():
        places, name = np.flatnonzero(worker == twice).tolist(), line.workers.names[twice]
        message = f"worker {name} stands at {' and '.join(line.place_names[place] for place in places)}"
        stations = tuple(line.station_names[place // line.sides] for place in places)
        yield Breach("workers", message, len(places) - 1, stations, worker=name)


@rule(binds=lambda line: line.workers.count, breaches=_wrong_posts, walk=[Form()])
def posts(run: Operation) -> Floats:
    """Workers who stand where they may not, or a second time."""
    ranked = np.sort(run.plans.worker, axis=1)
    again = (ranked[:, 1:] == ranked[:, :-1]) & (ranked[:, 1:] != NOBODY)
    return run.line.rule_violation * (_out_of_place(run).sum(axis=1) + again.sum(axis=1))


class Posts(NamedTuple):
    """The data of the moved workers' term."""

    today: Ints
    two_sided: int


def _today(line: PacedTables) -> Ints:
    assert line.current_posts is not None
    return line.current_posts


@inline
def _has_moved(posts: Posts, walk: Walk, place: int) -> float:
    """A walk may leave someone at an empty place, but no plan made from it does."""
    today = posts.today[int(walk.levels[WORKER, place])]
    return walk.levels[CREW, place] * (0 <= today != place >> posts.two_sided)


@objective(
    "workers at another station than today",
    unit="workers",
    depends=Depends.BALANCE,
    needs=Need("today's workers (the field current.workers)", lambda line: line.current_posts is not None),
    against_today="never",
    walk=[
        ByPlace(
            lambda line, _: Posts(argument(_today(line), np.int64), int(line.two_sided)),
            _has_moved,
            reads=Reads.WORKERS,
            step=1.0,
        )
    ],
)
def moved_workers(run: Operation) -> Floats:
    """Those who stand in both plans, at different stations."""
    today = _today(run.line)[run.plans.worker]
    return ((today >= 0) & (today != np.arange(today.shape[1]) // run.line.sides)).sum(axis=1).astype(float)
