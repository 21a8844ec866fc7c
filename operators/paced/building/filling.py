"""Filling one station greedily, by any limit, layout and rule that a line can have."""

from math import sqrt
from typing import NamedTuple

import numpy as np

from evaluation.arrays import Flags, Floats, Ints
from evaluation.jit import helper, inline
from operators.paced.building.tables import Caps, Tables, crew_for, is_allowed
from operators.randomness import Stream, below, uniform

BOTH_SIDES = 2
_URGENT = 1e6
_SURVEYED, SPENT, CREW = range(3)
"""Entries of `Bench.tally`."""


class Bench(NamedTuple):
    """Working space. A row is a task, or on the exit leg of a U that plus the count of tasks."""

    left: Flags
    """Per task: whether it is unassigned."""
    liking: Floats
    """Per row: the most liked task that fits is taken next."""
    latest: Ints
    """Per task: the last station that it can take."""
    manner: Floats
    """The noise on likings, and what waiting and a late start cost, per unit of time."""
    stream: Stream
    waiting: Ints
    """Per row: its links that are unassigned."""
    free: Ints
    """The rows that wait for nothing when the station is empty."""
    ready: Ints
    key: Floats
    picked: Ints
    """The tasks taken, in order."""
    side: Ints
    """Per task; -1 unless it is at this station."""
    urgent: Flags
    """Per task: whether a group that must share the station needs it."""
    clock: Floats
    """`(sides, models)`: when the last task ends."""
    variance: Floats
    soonest: Floats
    """`(tasks, models)`: when a ready task can start; once it is taken, when it ends."""
    tally: Ints


def bench_for(tables: Tables, stream: Stream) -> Bench:
    """With no liking, no noise and no deadline."""
    tasks, models = tables.times.shape
    return Bench(
        left=np.ones(tasks, bool),
        latest=np.full(tasks, 2**30),
        manner=np.zeros(3),
        stream=stream,
        **{name: np.zeros(2 * tasks) for name in ("liking", "key")},
        **{name: np.zeros(2 * tasks, np.int64) for name in ("waiting", "free", "ready", "picked")},
        side=np.full(tasks, -1),
        urgent=np.zeros(tasks, bool),
        clock=np.zeros((2, models)),
        variance=np.zeros(models),
        soonest=np.zeros((tasks, models)),
        tally=np.zeros(3, np.int64),
    )


@helper
def survey(tables: Tables, bench: Bench) -> None:
    """Find the free rows. Call it whenever `bench.left` has been set."""
    tasks, links, count = len(bench.left), tables.links, 0
    for row in range(tasks * (1 + tables.u_shaped)):
        task = row - tasks * (row >= tasks)
        bench.side[task] = -1
        if bench.left[task]:
            bench.waiting[row] = 0
            for link in range(links.start[row], links.start[row + 1]):
                bench.waiting[row] += bench.left[links.items[link]]
            if bench.waiting[row] == 0:
                bench.free[count] = row
                count += 1
    bench.tally[_SURVEYED] = count
    bench.tally[SPENT] += tasks


@helper
def fill(tables: Tables, caps: Caps, bench: Bench, station: int, crew: int, only: int, forced: int) -> int:
    """Take tasks until none fits, for at most `crew` operators in parallel, and on side `only`.

    The first `forced` tasks are taken whatever they break. Returns the number taken.
    """
    tasks, count, ready = len(bench.left), 0, 0
    for model in range(len(bench.variance)):
        bench.clock[0, model] = bench.clock[1, model] = bench.variance[model] = 0.0
    for task in range(tasks if len(tables.together.items) else 0):
        bench.urgent[task] = False
    bench.tally[CREW] = 1
    for entry in range(bench.tally[_SURVEYED]):
        ready = _make_ready(tables, bench, bench.free[entry], ready)
    while True:
        best, best_row, best_side, entry = -np.inf, -1, 0, 0
        bench.tally[SPENT] += 4 + ready * (2 + len(bench.variance)) // 3
        while entry < ready:
            row = bench.ready[entry]
            task, appeal, side = row - tasks * (row >= tasks), -np.inf, 0
            if bench.left[task] and count < forced:
                appeal, side = 0.0, int(tables.side[task] == 1)
            elif bench.left[task] and _may_join(tables, caps, bench, task, station, crew):
                for option in range(1 + tables.two_sided):
                    if tables.side[task] != 1 - option and only != 1 - option:
                        own = _appeal(tables, caps, bench, task, option)
                        if own > appeal:
                            appeal, side = own, option
            if appeal == -np.inf:
                ready -= 1
                bench.ready[entry] = bench.ready[ready]
                continue
            appeal += bench.key[row] + _URGENT * (bench.urgent[task] or bench.latest[task] <= station)
            if appeal > best:
                best, best_row, best_side = appeal, row, side
            entry += 1
        if best_row < 0:
            return count
        bench.picked[count] = best_row - tasks * (best_row >= tasks)
        ready = _take(tables, caps, bench, best_row, best_side, ready)
        count += 1


@inline
def release(tables: Tables, bench: Bench, count: int) -> None:
    """Undo `fill`."""
    tasks, links = len(bench.left), tables.links
    for entry in range(count - 1, -1, -1):
        task = bench.picked[entry]
        bench.left[task], bench.side[task] = True, -1
        for leg in range(1 + tables.u_shaped):
            onward = task + tasks * (1 - leg)
            for link in range(links.start[onward], links.start[onward + 1]):
                bench.waiting[links.items[link] + tasks * leg] += 1


@inline
def splits_a_group(tables: Tables, bench: Bench, count: int) -> bool:
    """Whether the picked tasks leave behind one that must be with them."""
    together, split = tables.together, False
    for entry in range(count):
        task = bench.picked[entry]
        for member in range(together.start[task], together.start[task + 1]):
            split |= bench.left[together.items[member]]
    return split


@helper
def _make_ready(tables: Tables, bench: Bench, row: int, ready: int) -> int:
    bench.ready[ready] = row
    bench.key[row] = bench.liking[row] + bench.manner[0] * uniform(bench.stream)
    if tables.two_sided:
        for model in range(len(bench.variance)):
            start = 0.0
            for link in range(tables.links.start[row], tables.links.start[row + 1]):
                if bench.side[tables.links.items[link]] >= 0:
                    start = max(start, bench.soonest[tables.links.items[link], model])
            bench.soonest[row, model] = start
    return ready + 1


@inline
def _may_join(tables: Tables, caps: Caps, bench: Bench, task: int, station: int, crew: int) -> bool:
    joins = is_allowed(tables, task, station) and tables.deciding[task] <= crew * caps.takt * (1 + 1e-9)
    for entry in range(tables.apart.start[task], tables.apart.start[task + 1]):
        joins &= bench.side[tables.apart.items[entry]] < 0
    if joins and tables.together.start[task] < tables.together.start[task + 1] and not bench.urgent[task]:
        room = min(caps.mixed, caps.each, caps.sure) * (2 if tables.two_sided else crew)
        for model in range(len(bench.variance)):
            room -= tables.shares[model] * (bench.clock[0, model] + bench.clock[1, model])
        # A group that seems to fit may yet not, so now and then it is left for later.
        return _gather(tables, bench, task, False) <= room and below(bench.stream, 16) > 0
    return joins


@helper
def _gather(tables: Tables, bench: Bench, task: int, mark: bool) -> float:
    """The least work that a task's group brings along: the group, and the most that one member waits for."""
    tasks, reach, own, brought = len(bench.left), tables.reach, 0.0, 0.0
    for entry in range(tables.together.start[task], tables.together.start[task + 1]):
        member, least, best_row = tables.together.items[entry], np.inf, 0
        own += _mixed_time(tables, member)
        for row in range(member, tasks * (1 + tables.u_shaped), tasks):
            work = 0.0
            for link in range(reach.start[row], reach.start[row + 1]):
                other = reach.items[link]
                if bench.left[other] and tables.together.start[other] == tables.together.start[other + 1]:
                    work += _mixed_time(tables, other)
            if work < least:
                least, best_row = work, row
        brought = max(brought, least)
        if mark:
            bench.urgent[member] = True
            for link in range(reach.start[best_row], reach.start[best_row + 1]):
                bench.urgent[reach.items[link]] = True
    return own + brought


@inline
def _mixed_time(tables: Tables, task: int) -> float:
    time = 0.0
    for model in range(len(tables.shares)):
        time += tables.shares[model] * tables.times[task, model]
    return time


@inline
def _appeal(tables: Tables, caps: Caps, bench: Bench, task: int, side: int) -> float:
    """What speaks against adding the task to that side; minus infinity if it does not fit."""
    crew = bench.tally[CREW]
    if tables.deciding[task] > caps.takt:
        crew = max(crew, crew_for(tables.deciding[task], caps.takt))
    mixed = waited = started = 0.0
    for model in range(len(bench.variance)):
        start = max(bench.clock[side, model], bench.soonest[task, model])
        end = start + tables.times[task, model]
        margin = (
            tables.safety * sqrt(bench.variance[model] + tables.variances[task, model])
            if tables.safety
            else 0.0
        )
        if end > crew * caps.each or end + margin > crew * caps.sure:
            return -np.inf
        mixed += tables.shares[model] * end
        started += tables.shares[model] * start
        waited += tables.shares[model] * (start - bench.clock[side, model])
    return -np.inf if mixed > crew * caps.mixed else -bench.manner[1] * waited - bench.manner[2] * started


@inline
def _take(tables: Tables, caps: Caps, bench: Bench, row: int, side: int, ready: int) -> int:
    """Returns the new count of ready rows."""
    tasks, links = len(bench.left), tables.links
    task = row - tasks * (row >= tasks)
    if tables.together.start[task] < tables.together.start[task + 1]:
        _gather(tables, bench, task, True)
    bench.left[task], bench.side[task] = False, side + (row >= tasks)
    bench.tally[CREW] = max(bench.tally[CREW], crew_for(tables.deciding[task], caps.takt))
    for model in range(len(bench.variance)):
        end = max(bench.clock[side, model], bench.soonest[task, model]) + tables.times[task, model]
        bench.clock[side, model], bench.soonest[task, model] = end, end * tables.two_sided
        bench.variance[model] += tables.variances[task, model]
    for leg in range(1 + tables.u_shaped):
        onward = task + tasks * (1 - leg)
        for link in range(links.start[onward], links.start[onward + 1]):
            other = links.items[link]
            bench.waiting[other + tasks * leg] -= 1
            if bench.left[other] and bench.waiting[other + tasks * leg] == 0:
                ready = _make_ready(tables, bench, other + tasks * leg, ready)
    return ready
