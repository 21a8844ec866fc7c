"""The loads that one station can take, fullest first.

A depth-first enumeration takes or passes over each candidate task. It lists only maximal loads that
Jackson's rule does not dominate, and a table of reachable sums keeps it out of branches that cannot end in
the wanted range of idle time.

On a U-line the candidates of the entry leg are followed by those of the exit leg: a task may be both.
"""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import Flags, Floats, Ints
from evaluation.jit import helper, inline
from operators.packing.bits import (
    ONE,
    ZERO,
    Sets,
    any_between,
    constants,
    copy_set,
    flip,
    greatest_shared,
    has,
    least_shared,
    lowest,
)
from operators.packing.bounds import Limits
from operators.packing.tasks import BACK, FRONT, Tasks

EXACT_SUMS = 1 << 14
COARSE_SUMS = 1 << 11
"""Capacities up to `EXACT_SUMS` get a bit for every sum; larger ones are rounded to this many."""

LEFT, UNLISTED, TAKEN, PASSED = constants(0, 1, 2, 3)
"""Rows of `Bench.sets`."""
PUT_IN, TAKE_OUT = constants(1, -1)


class End(NamedTuple):
    """One end's half of the tables in `Tasks` and `Limits`, and the search's liking for each task there.

    The open end of a U has the graph's tables twice: a row per task for the entry leg, then for the exit leg.
    """

    starts: Ints
    links: Ints
    next_starts: Ints
    next_links: Ints
    before: Sets
    stronger: Sets
    weaker: Sets
    latest: Ints
    worth: Floats
    by_worth: Ints


class Bench(NamedTuple):
    """Working space. Candidates are listed depth first, along a spanning forest of the precedence graph."""

    sizes: Ints
    shift: int
    """How many low bits of a size the table of sums ignores."""
    blur: int
    """How far a sum in that table can fall short through rounding."""
    band: int
    """The width of the first band of idle time."""
    plain: Flags
    """Per task: whether it has a size in the first dimension only."""
    sets: Sets
    candidate: Ints
    parent: Ints
    skip: Ints
    """Per candidate: the next one that does not descend from it in the forest."""
    due: Flags
    most: Ints
    """Per candidate: the total size from there on."""
    sums: Sets
    """Per candidate: the sums reachable from there on, by the forest's arcs alone."""
    stack: Ints
    marks: Ints
    needs: Ints
    passed: Ints
    due_work: Ints
    left: Ints
    """`(measures,)`: what the unassigned tasks weigh."""
    held: Ints
    """`(measures,)`: what the load weighs."""
    loads: Sets
    """The result: for each load, the tasks that it leaves unassigned."""
    load_worth: Floats
    load_strain: Floats
    """How many stations the tasks left would fill, by their worst measure."""
    spent: Ints
    """`(1,)`: the count of nodes."""
    row: Ints
    """Per candidate: its row in the tables of `End`."""


def ends_of(tasks: Tasks, limits: Limits, worth: Floats) -> tuple[End, End]:
    """`worth` is `(ends, tasks)`."""
    front, back = (
        End(
            *(tasks.starts[end], tasks.links[end], tasks.starts[1 - end], tasks.links[1 - end]),
            *(tasks.before[end], tasks.stronger[end], tasks.weaker[end], limits.latest[end]),
            *(worth[end], np.argsort(worth[end], kind="stable")),
        )
        for end in (FRONT, BACK)
    )
    return (_both_legs(front, back), back) if tasks.u_shaped else (front, back)


def _both_legs(front: End, back: End) -> End:
    # Jackson's rule serves one leg only: on both, two tasks could each give way to the other.
    nothing = np.zeros_like(front.stronger)
    return front._replace(
        starts=np.append(front.starts[:-1], back.starts + len(front.links)),
        links=np.append(front.links, back.links),
        next_starts=np.append(front.next_starts[:-1], back.next_starts + len(front.next_links)),
        next_links=np.append(front.next_links, back.next_links),
        before=np.vstack([front.before, back.before]),
        stronger=np.vstack([front.stronger, nothing]),
        weaker=np.vstack([front.weaker, nothing]),
    )


def bench_for(tasks: Tasks, limits: Limits, loads: int) -> Bench:
    """Room for `loads` loads of one station."""
    count, measures = len(tasks.sizes) * (1 + tasks.u_shaped), limits.weights.shape[1]
    words, capacity = tasks.before.shape[2], int(limits.capacity[0])
    sizes = np.ascontiguousarray(tasks.sizes[:, 0])
    shift = 0 if capacity < EXACT_SUMS else (capacity // COARSE_SUMS).bit_length()
    blur = int(np.searchsorted(sizes.cumsum(), capacity, side="right")) if shift else 0
    plain = tasks.sizes[:, 1:].sum(axis=1) == 0
    return Bench(
        sizes=sizes,
        shift=shift,
        blur=blur,
        # Where other dimensions bind too, few loads come close to filling the first.
        band=1 + (capacity // 2048 + (blur << shift) // 2 if plain.mean() > 0.5 else capacity // 32),
        plain=plain,
        sets=np.zeros((4, words), np.uint64),
        **{name: np.zeros(count + 1, np.int64) for name in ("candidate", "row", "parent", "skip", "most")},
        **{name: np.zeros(count + 1, np.int64) for name in ("stack", "marks", "needs", "passed")},
        due=np.zeros(count + 1, dtype=bool),
        sums=np.zeros((count + 1, (capacity >> shift) // 64 + 1), np.uint64),
        due_work=np.zeros(limits.stations, np.int64),
        left=np.zeros(measures, np.int64),
        held=np.zeros(measures, np.int64),
        loads=np.empty((loads, words), np.uint64),
        load_worth=np.empty(loads),
        load_strain=np.empty(loads),
        spent=np.zeros(1, np.int64),
    )


@inline
def is_free(end: End, sets: Sets, row: int, task: int) -> bool:
    """Whether nothing directly before the task is in the set."""
    for link in range(end.starts[task], end.starts[task + 1]):  # noqa: SIM110
        if has(sets, row, end.links[link]):
            return False
    return True


@inline
def _size_with_forerunners(end: End, bench: Bench, task: int, row: int) -> int:
    size = bench.sizes[task]
    for word in range(bench.sets.shape[1]):
        others = end.before[row, word] & bench.sets[LEFT, word]
        while others:
            size += bench.sizes[64 * word + lowest(others)]
            others &= others - ONE
    return size


@helper
def list_candidates(limits: Limits, end: End, bench: Bench, allowed: Flags, station: int, filled: int) -> int:
    """List the tasks of `LEFT` that could join `station`, which follows `filled` stations at this end.

    Returns their number, or -1 when some task can no longer reach its latest station.
    """
    sets, capacity, tasks = bench.sets, limits.capacity[0], len(end.by_worth)
    for measure in range(len(bench.left)):
        bench.left[measure] = 0
    for deadline in range(filled, limits.stations):
        bench.due_work[deadline] = 0
    due = unassigned = 0
    for task in end.by_worth:
        if has(sets, LEFT, task):
            if end.latest[task] < filled:
                return -1
            unassigned += 1
            due += end.latest[task] == filled
            bench.due_work[end.latest[task]] += bench.sizes[task]
            for measure in range(len(bench.left)):
                bench.left[measure] += limits.weights[task, measure]
    bench.spent[0] += 10 + len(end.by_worth) // 6 + unassigned * (4 + len(bench.left)) // 10
    room = 0
    for deadline in range(filled, limits.stations):
        room += capacity - bench.due_work[deadline]
        if room < 0:
            return -1

    count, column = ZERO, min(station, allowed.shape[1] - 1)
    for first_row in range(0, len(end.before), tasks):
        count = _list_leg(end, bench, allowed, column, capacity, first_row, count)
    # On a U either leg may take a task that is due, so one that is missed shows only at the next station.
    straight = len(end.before) == tasks
    for place in range(count):
        bench.due[place] = straight and end.latest[bench.candidate[place]] == filled
        due -= bench.due[place]
    bench.spent[0] += 3 * count
    return -1 if straight and due else count


@inline
def _list_leg(
    end: End, bench: Bench, allowed: Flags, column: int, capacity: int, first_row: int, count: int
) -> int:
    """Add one leg's candidates to the `count` that are listed. Returns the new count."""
    sets, stack, parents, waiting = bench.sets, bench.stack, bench.marks, 0
    for task in end.by_worth:
        if has(sets, LEFT, task) and is_free(end, sets, LEFT, first_row + task):
            stack[waiting], parents[waiting] = task, -1
            waiting += 1
    copy_set(sets, LEFT, sets, UNLISTED)
    while waiting:
        waiting -= 1
        task = stack[waiting]
        if not allowed[task, column]:
            continue
        bench.candidate[count], bench.parent[count], bench.skip[count] = task, parents[waiting], count + 1
        bench.row[count] = row = first_row + task
        flip(sets, UNLISTED, task)
        siblings = waiting
        for link in range(end.next_starts[row], end.next_starts[row + 1]):
            other = end.next_links[link]
            if not has(sets, UNLISTED, other) or not is_free(end, sets, UNLISTED, first_row + other):
                continue
            if _size_with_forerunners(end, bench, other, first_row + other) <= capacity:
                place = waiting
                while place > siblings and end.worth[stack[place - 1]] > end.worth[other]:
                    stack[place] = stack[place - 1]
                    place -= 1
                stack[place], parents[waiting] = other, count
                waiting += 1
        count += 1
    return count


@helper
def tabulate_sums(bench: Bench, count: int) -> None:
    """Fill `skip`, `most` and `sums` for the listed candidates."""
    sums, words = bench.sums, bench.sums.shape[1]
    for word in range(words):
        sums[count, word] = 0
    sums[count, 0] = 1
    bench.most[count] = 0
    for place in range(count - 1, -1, -1):
        skip, parent, size = bench.skip[place], bench.parent[place], bench.sizes[bench.candidate[place]]
        if parent >= 0:
            bench.skip[parent] = max(bench.skip[parent], skip)
        bench.most[place] = bench.most[place + 1] + size
        whole, part = (size >> bench.shift) >> 6, np.uint64((size >> bench.shift) & 63)
        optional = np.uint64(0) if bench.due[place] else ~np.uint64(0)
        for word in range(whole):
            sums[place, word] = sums[skip, word] & optional
        carry = np.uint64(0)
        for word in range(words - whole):
            onward = sums[place + 1, word]
            sums[place, word + whole] = (sums[skip, word + whole] & optional) | (onward << part) | carry
            carry = (onward >> ONE) >> (np.uint64(63) - part)
    bench.spent[0] += count * (1 + words // 10)


@inline
def _can_reach(bench: Bench, place: int, low: int, high: int) -> bool:
    """Whether the candidates from `place` on might add between `low` and `high` to a load."""
    if low > high or high < 0 or low > bench.most[place]:
        return False
    return any_between(bench.sums, place, max(0, (low >> bench.shift) - bench.blur), high >> bench.shift)


@inline
def _fits_otherwise(limits: Limits, bench: Bench, dimensions: int, task: int) -> bool:
    """Whether the task fits the load in every dimension but the first."""
    for dimension in range(1, dimensions):
        if bench.held[dimension] + limits.weights[task, dimension] > limits.capacity[dimension]:
            return False
    return True


@inline
def _hold(limits: Limits, bench: Bench, dimensions: int, task: int, sign: int) -> None:
    flip(bench.sets, LEFT, task)
    flip(bench.sets, TAKEN, task)
    for dimension in range(1, dimensions):
        bench.held[dimension] += sign * limits.weights[task, dimension]


@inline
def _keep(limits: Limits, end: End, bench: Bench, depth: int, further: int, row: int) -> bool:
    """Store the load in `row`, unless what it leaves is too much for `further` stations."""
    strain = 0.0
    for measure in range(len(bench.left)):
        left = bench.left[measure]
        for level in range(depth):
            left -= limits.weights[bench.candidate[bench.stack[level]], measure]
        if left > further * limits.capacity[measure]:
            return False
        strain = max(strain, left / limits.capacity[measure])
    worth = 0.0
    for level in range(depth):
        worth += end.worth[bench.candidate[bench.stack[level]]]
    copy_set(bench.sets, LEFT, bench.loads, row)
    bench.load_worth[row], bench.load_strain[row] = worth, strain
    return True


@inline
def _is_maximal(limits: Limits, bench: Bench, dimensions: int, load: int, passed: int) -> bool:
    for entry in range(passed):
        task = bench.passed[entry]
        if load + bench.sizes[task] <= limits.capacity[0] and _fits_otherwise(
            limits, bench, dimensions, task
        ):
            return False
    return True


@helper
def list_loads(
    limits: Limits,
    end: End,
    bench: Bench,
    dimensions: int,
    count: int,
    further: int,
    low: int,
    high: int,
    wanted: int,
    nodes: int,
    strict: bool,
) -> tuple[int, bool]:
    """List loads of a first size from `low` to `high`, stopping at `wanted` loads or after `nodes` nodes.

    Returns how many were stored in `bench.loads`, and whether those are all there are. Unless `strict`,
    dominated loads are listed too.
    """
    sets, sizes, capacity = bench.sets, bench.sizes, limits.capacity[0]
    found = depth = passed = place = load = spent = ZERO
    need = low
    while found < wanted and spent < nodes:
        spent += 1
        reachable = _can_reach(bench, place, need - load, high - load)
        if reachable and place < count:
            task, row = bench.candidate[place], bench.row[place]
            decided = row != task and (has(sets, TAKEN, task) or has(sets, PASSED, task))
            if decided or not is_free(end, sets, LEFT, row):
                place = bench.skip[place]
                continue
            if load + sizes[task] <= high and _fits_otherwise(limits, bench, dimensions, task):
                bench.stack[depth], bench.marks[depth], bench.needs[depth] = place, passed, need
                depth += 1
                _hold(limits, bench, dimensions, task, PUT_IN)
                load += sizes[task]
                place += 1
                rival = least_shared(end.stronger, row, sets, PASSED) if strict else -1
                if rival >= 0:
                    need = max(need, capacity - sizes[rival] + sizes[task] + 1)
                continue
        else:
            if reachable and load >= need:
                spent += 2 + depth * len(bench.left) // 8 + passed * (dimensions - 1) // 8
                if dimensions == 1 or _is_maximal(limits, bench, dimensions, load, passed):
                    found += _keep(limits, end, bench, depth, further, found)
            if depth == 0:
                break
            depth -= 1
            place, need = bench.stack[depth], bench.needs[depth]
            task = bench.candidate[place]
            _hold(limits, bench, dimensions, task, TAKE_OUT)
            load -= sizes[task]
            while passed > bench.marks[depth]:
                passed -= 1
                flip(sets, PASSED, bench.passed[passed])

        # Passing over a free task is only worth while if it will fit neither beside nor in place of another.
        flip(sets, PASSED, task)
        bench.passed[passed] = task
        passed += 1
        if bench.due[place]:
            need = capacity + 1
        elif bench.plain[task]:
            rival = greatest_shared(end.weaker, bench.row[place], sets, TAKEN) if strict else -1
            need = max(need, capacity - sizes[task] + (sizes[rival] if rival >= 0 else 0) + 1)
        place = bench.skip[place]

    for level in range(depth):
        _hold(limits, bench, dimensions, bench.candidate[bench.stack[level]], TAKE_OUT)
    for word in range(sets.shape[1]):
        sets[PASSED, word] = 0
    bench.spent[0] += spent * (8 + sets.shape[1] + dimensions) // 8
    return found, found < wanted and spent < nodes
