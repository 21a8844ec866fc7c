"""A beam search that fills a line station by station, and chooses each station's worker with its tasks.

A state is the tasks and the workers that are left. It is worth the time that those workers have, less the
price of those tasks, and a task's price is mostly what it would take the quickest of them. So a worker is
used where the others would be slow, and kept for the tasks that need them.
"""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import Flags, Floats, Ints
from evaluation.jit import helper, inline, kernel
from operators.orders import Lists

NEVER = 1e9
"""The time, in cycles, of a task that does not fit a worker's cycle."""

_CANDIDATES = 62
"""A station's tasks are chosen among so many, as bits of one word."""
_MOST_STEPS = 20_000
"""Of the search for one worker's loads."""
_COUNT, _TICKS, _CUT_SHORT = range(3)
_PARENT, _WORKER, _TEAM, _LEFT = range(4)
"""Columns of a state. The team is a hash of the workers used, and the bits of all that is left follow."""


class Problem(NamedTuple):
    """Times are in cycles. Workers are in falling order of `worth`, and the last is nobody."""

    times: Floats
    """`(workers, tasks)`"""
    costs: Floats
    """`(tasks, workers)`: the times as they are priced."""
    urgency: Floats
    """`(tasks,)`: added to a task's price."""
    worth: Floats
    """`(workers,)`: the price of a whole cycle of each."""
    doubt: float
    """How much of the way from the quickest worker's cost to the next one's a price goes."""
    crowding: float
    """What a state loses for each factor e of better ones with the same workers."""
    before: Lists
    orders: Ints
    """`(workers, tasks)`: in precedence order, and within that the worker's best first."""
    allowed: Flags
    """`(stations, tasks)`, and `may_stand` `(stations, workers)`."""
    may_stand: Flags
    uses: Floats
    """`(tasks, measures)`, and `limits` `(stations, measures)`."""
    limits: Floats
    codes: Ints
    """Random numbers, for each task and then each worker."""


class _Scratch(NamedTuple):
    """Room for the expansion of one state, and for the next level."""

    left: Flags
    prices: Floats
    """`(tasks, 3)`: without the first of its `quickest` workers, without the second, and with both."""
    quickest: Ints
    reach: Ints
    head: Floats
    """By task: the candidates that it is or comes after, and at least the time that those take."""
    task: Ints
    needs: Ints
    time: Floats
    price: Floats
    rest: Floats
    """By candidate. `needs` are those before it, and `rest` bounds what it and the later ones can gain."""
    chosen: Ints
    passed: Floats
    """By depth: the candidate taken, and the shortest time of those left out before it."""
    used: Floats
    states: Ints
    values: Floats
    order: Ints
    worth: Floats
    kept: Ints
    seen: Ints
    team_size: Ints
    team_worst: Floats
    bar: Floats
    """`(1,)`: the least worth that the level still takes."""
    tally: Ints


@kernel
def search(problem: Problem, width: int, station: Ints, worker: Ints) -> tuple[bool, bool, int]:
    """Whether a plan was found, whether every state was kept, and about how many nanoseconds it took.

    The plan is left in `station` `(tasks,)` and `worker` `(stations,)`.
    """
    (workers, tasks), stations = problem.times.shape, len(problem.allowed)
    columns, slots = _LEFT + (tasks + workers + 63) // 64, 1 << int(np.log2(12 * width))
    room = _CANDIDATES + 1
    scratch = _Scratch(
        np.empty(tasks + workers, np.bool_),
        np.empty((tasks, 3)),
        np.empty((tasks, 2), np.int64),
        np.empty(tasks, np.int64),
        np.empty(tasks),
        np.empty(room, np.int64),
        np.empty(room, np.int64),
        np.empty(room),
        np.empty(room),
        np.empty(room),
        np.empty(room, np.int64),
        np.empty(room),
        np.empty(problem.uses.shape[1]),
        np.empty((2 * width, columns), np.int64),
        np.empty(2 * width),
        np.empty(2 * width, np.int64),
        np.empty(2 * width),
        np.empty((width, columns), np.int64),
        np.zeros(slots, np.int64),
        np.zeros(slots, np.int64),
        np.zeros(slots),
        np.empty(1),
        np.zeros(3, np.int64),
    )
    levels, size = np.full((stations + 1, width, columns), -1), 1
    for level in range(stations):
        scratch.tally[_COUNT], scratch.bar[0] = 0, -NEVER / 2
        _forget_teams(scratch)
        for parent in range(size):
            if _expand(problem, scratch, levels, parent, level):
                _trace(levels, scratch.states[scratch.tally[_COUNT]], level, station, worker)
                return True, False, scratch.tally[_TICKS]
        _select(problem, scratch)
        size = scratch.tally[_COUNT]
        for row in range(size):
            for column in range(columns):
                levels[level + 1, row, column] = scratch.states[row, column]
    return False, not scratch.tally[_CUT_SHORT], scratch.tally[_TICKS]


@inline
def _is_left(levels: Ints, level: int, row: int, item: int) -> bool:
    return levels[level, row, _LEFT + (item >> 6)] >> (item & 63) & 1 == 1


@helper
def _trace(levels: Ints, last: Ints, level: int, station: Ints, worker: Ints) -> None:
    row, worker[level] = last[_PARENT], last[_WORKER]
    for task in range(len(station)):
        station[task] = level
    for earlier in range(level, 0, -1):
        for task in range(len(station)):
            if not _is_left(levels, earlier, row, task):
                station[task] = earlier - 1
        row, worker[earlier - 1] = levels[earlier, row, _PARENT], levels[earlier, row, _WORKER]


@helper
def _expand(problem: Problem, scratch: _Scratch, levels: Ints, parent: int, level: int) -> bool:
    """Offer the state's children. True if the last of them has no task left."""
    (workers, tasks), later = problem.times.shape, len(problem.allowed) - level - 1
    left = code = 0
    for item in range(tasks + workers):
        scratch.left[item] = _is_left(levels, level, parent, item)
        left += scratch.left[item] & (item < tasks)
        code += problem.codes[item] * scratch.left[item]
    if _price(problem, scratch) > (later + 1) * (1 + 1e-12):
        return False
    best = spare = 0.0
    rank = 0
    for worker in range(workers):
        if scratch.left[tasks + worker]:
            best += problem.worth[worker] * (rank < later)
            spare += problem.worth[worker] * (rank == later)
            rank += 1
    scratch.tally[_TICKS] += 2 * (tasks + left) * rank
    for worker in range(workers):
        if scratch.left[tasks + worker] and problem.may_stand[level, worker]:
            count, price = _list_candidates(problem, scratch, worker, level)
            value = best - max(0.0, problem.worth[worker] - spare) - price
            if _offer_loads(problem, scratch, levels, (parent, worker, level, count, left, code), value):
                return True
    return False


@inline
def _price(problem: Problem, scratch: _Scratch) -> float:
    """Price the tasks that are left. Returns the least time that they take."""
    (workers, tasks), least, doubt = problem.times.shape, 0.0, problem.doubt
    for task in range(tasks):
        if scratch.left[task]:
            first = second = third = time = NEVER
            winner = runner_up = -1
            for worker in range(workers - 1):
                gone = NEVER * (not scratch.left[tasks + worker])
                cost, time = problem.costs[task, worker] + gone, min(time, problem.times[worker, task] + gone)
                runner_up = winner if cost < first else worker if cost < second else runner_up
                winner = worker if cost < first else winner
                third = min(third, max(second, cost))
                first, second = min(first, cost), min(second, max(first, cost))
            least += time
            for turn, (own, other) in enumerate(((second, third), (first, third), (first, second))):
                scratch.prices[task, turn] = (
                    own + doubt * max(0.0, min(other, 1.0) - own) + problem.urgency[task]
                )
            scratch.quickest[task, 0], scratch.quickest[task, 1] = winner, runner_up
    return least


@inline
def _list_candidates(problem: Problem, scratch: _Scratch, worker: int, level: int) -> tuple[int, float]:
    """How many tasks fit the worker with all that must precede them; and the price of all, without them."""
    count, total = 0, 0.0
    for turn in range(problem.orders.shape[1]):
        task = problem.orders[worker, turn]
        if not scratch.left[task]:
            continue
        price = scratch.prices[
            task, 0 if scratch.quickest[task, 0] == worker else 2 - (scratch.quickest[task, 1] == worker)
        ]
        total += price
        time = problem.times[worker, task]
        head, needs = time if problem.allowed[level, task] else NEVER, 0
        for arc in range(problem.before.start[task], problem.before.start[task + 1] if head <= 1 else 0):
            other = problem.before.items[arc]
            if scratch.left[other]:
                head, needs = max(head, time + scratch.head[other]), needs | scratch.reach[other]
        if head <= 1 and needs & (needs - 1):
            head = time
            for other in range(count):
                head += scratch.time[other] * (needs >> other & 1)
        if head <= 1 and count == _CANDIDATES:
            head, scratch.tally[_CUT_SHORT] = NEVER, True
        elif head <= 1:
            scratch.task[count], scratch.needs[count] = task, needs
            scratch.time[count], scratch.price[count] = time, price
            scratch.reach[task], count = needs | 1 << count, count + 1
        scratch.head[task] = head
    return count, total


@inline
def _offer_loads(
    problem: Problem,
    scratch: _Scratch,
    levels: Ints,
    given: tuple[int, int, int, int, int, int],
    value: float,
) -> bool:
    """Search depth first for the loads to which no task can be added, and that may be worth keeping."""
    parent, worker, level, count, left, code = given
    time, price, rate = scratch.time, scratch.price, 0.9 * problem.worth[worker]
    scratch.rest[count] = 0.0
    for at in range(count - 1, -1, -1):
        scratch.rest[at] = scratch.rest[at + 1] + max(0.0, price[at] - rate * time[at])
    for measure in range(len(scratch.used)):
        scratch.used[measure] = 0.0
    (workers, tasks), team = problem.times.shape, levels[level, parent, _TEAM]
    own = problem.codes[tasks + worker]
    bar = _bar(problem, scratch, team + own)
    at = depth = chosen = 0
    room, passed = 1.0, NEVER
    for _ in range(_MOST_STEPS):
        scratch.tally[_TICKS] += 12
        while at < count and (
            scratch.needs[at] & ~chosen or time[at] > room or _overflows(problem, scratch, at, level)
        ):
            at += 1
        if at < count and value + rate * room + scratch.rest[at] > bar:
            scratch.chosen[depth], scratch.passed[depth] = at, passed
            _use(problem, scratch, at, 1.0)
            chosen, room, value = chosen | 1 << at, room - time[at], value + price[at]
            at, depth = at + 1, depth + 1
            continue
        if depth == left or (at == count and room < passed and value > bar):
            row, key = scratch.tally[_COUNT], code - own + level
            for column in range(_LEFT, levels.shape[2]):
                scratch.states[row, column] = levels[level, parent, column]
            for turn in range(depth + (worker < workers - 1)):
                item = scratch.task[scratch.chosen[turn]] if turn < depth else tasks + worker
                scratch.states[row, _LEFT + (item >> 6)] &= ~(1 << (item & 63))
                key -= problem.codes[item] * (turn < depth)
            scratch.states[row, _PARENT], scratch.states[row, _WORKER] = parent, worker
            scratch.states[row, _TEAM], scratch.values[row] = team + own, value
            if depth == left:
                return True
            if scratch.seen[key & (len(scratch.seen) - 1)] != key:
                scratch.seen[key & (len(scratch.seen) - 1)] = key
                scratch.tally[_COUNT] += 1
                if row + 1 == len(scratch.values):
                    _select(problem, scratch)
                    bar = _bar(problem, scratch, team + own)
        if depth == 0:
            return False
        depth -= 1
        at = scratch.chosen[depth]
        # A task that uses a measure may not fit although there is time for it.
        passed = (
            scratch.passed[depth]
            if _use(problem, scratch, at, -1.0)
            else min(scratch.passed[depth], time[at])
        )
        chosen, room, value, at = chosen ^ 1 << at, room + time[at], value - price[at], at + 1
    scratch.tally[_CUT_SHORT] = True
    return False


@inline
def _overflows(problem: Problem, scratch: _Scratch, candidate: int, level: int) -> bool:
    overflows = False
    for measure in range(len(scratch.used)):
        amount = scratch.used[measure] + problem.uses[scratch.task[candidate], measure]
        overflows |= amount > problem.limits[level, measure]
    return overflows


@inline
def _use(problem: Problem, scratch: _Scratch, candidate: int, sign: float) -> bool:
    """Add a task's measures, or take them away. Returns whether it has any."""
    has_any = False
    for measure in range(len(scratch.used)):
        scratch.used[measure] += sign * problem.uses[scratch.task[candidate], measure]
        has_any |= problem.uses[scratch.task[candidate], measure] > 0
    return has_any


@inline
def _bar(problem: Problem, scratch: _Scratch, team: int) -> float:
    """What a state with these workers must be worth, to be kept."""
    slot = team & (len(scratch.team_size) - 1)
    if not scratch.team_size[slot]:
        return scratch.bar[0]
    return min(
        scratch.team_worst[slot], scratch.bar[0] + problem.crowding * np.log(1 + scratch.team_size[slot])
    )


@helper
def _select(problem: Problem, scratch: _Scratch) -> None:
    """Keep the best states of the next level, best first. States with the same workers are much alike."""
    count, width, last = scratch.tally[_COUNT], len(scratch.values) // 2, len(scratch.team_size) - 1
    order, worth = scratch.order, scratch.worth
    _sort(order, scratch.values, count)
    _forget_teams(scratch)
    for turn in range(count):
        slot = scratch.states[order[turn], _TEAM] & last
        scratch.team_size[slot] += 1
        worth[order[turn]] = scratch.values[order[turn]] - problem.crowding * np.log(scratch.team_size[slot])
    _sort(order, worth, count)
    _forget_teams(scratch)
    scratch.tally[_TICKS] += 200 * count
    if count > width:
        scratch.tally[_COUNT], scratch.tally[_CUT_SHORT] = width, True
        scratch.bar[0] = worth[order[width - 1]]
    for row in range(scratch.tally[_COUNT]):
        slot = scratch.states[order[row], _TEAM] & last
        scratch.team_size[slot] += 1
        worth[row] = scratch.team_worst[slot] = scratch.values[order[row]]
        for column in range(scratch.states.shape[1]):
            scratch.kept[row, column] = scratch.states[order[row], column]
    for row in range(scratch.tally[_COUNT]):
        scratch.values[row] = worth[row]
        for column in range(scratch.states.shape[1]):
            scratch.states[row, column] = scratch.kept[row, column]


@inline
def _forget_teams(scratch: _Scratch) -> None:
    for slot in range(len(scratch.team_size)):
        scratch.team_size[slot] = 0
    scratch.tally[_TICKS] += len(scratch.team_size) // 4


@helper
def _sort(order: Ints, keys: Floats, count: int) -> None:
    """List the first `count` keys from the highest down, by heapsort. `np.argsort` would allocate."""
    for at in range(count):
        order[at] = at
    for step in range(count + count // 2 - 1, 0, -1):
        root, end = max(0, step - count), min(step, count)
        if step < count:
            order[0], order[end] = order[end], order[0]
        _sink(order, keys, root, end)


@inline
def _sink(order: Ints, keys: Floats, root: int, end: int) -> None:
    while 2 * root + 1 < end:
        child = 2 * root + 1
        if child + 1 < end and keys[order[child + 1]] < keys[order[child]]:
            child += 1
        if keys[order[child]] >= keys[order[root]]:
            return
        order[root], order[child] = order[child], order[root]
        root = child
