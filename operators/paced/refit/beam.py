"""The beam search: it places one task a level, in the open station or in a new one."""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from evaluation.arrays import Floats, Ints
from evaluation.jit import inline, kernel
from operators.paced.refit.curves import Curves, closing_cost, least_cost
from operators.randomness import Stream, uniform

MOST_TASKS = 63
"""A set of tasks is the bits of one integer."""

NODE = np.dtype(
    [(name, "f8") for name in ("cost", "load", "left")]
    + [("done", "i8"), ("parent", "i4")]
    + [(name, "i1") for name in ("station", "size", "first", "last")]
)
"""`cost` is that of the closed stations and the placed tasks; `load` and `size` are the open station's."""

_CHILDREN = 12
"""Room for each node's children. When it runs out, the worse of them go at once."""
_MIXER = 0x2545F4914F6CDD1D


class Stretch(NamedTuple):
    times: Floats
    needs: Ints
    """`(tasks,)`: the set of each task's predecessors."""
    setups: Floats
    """`(2, tasks, tasks)`: forward, then return."""
    placing: Floats
    """`(tasks, stations)`: what it costs to have the task there."""
    by_load: Curves
    by_size: Curves
    usual_setup: float
    """Expected of each task still to place, when ranking nodes."""
    ceiling: float
    """Balances that cost more are not wanted."""
    jitter: float
    """The noise on a node's rank, which breaks ties."""


def search(stretch: Stretch, width: int, stream: Stream) -> tuple[Ints, Ints, int]:
    """The best balance found, as tasks in order and the station of each, and the nodes looked at.

    Both arrays are empty if no balance under the ceiling was found.
    """
    tasks = len(stretch.times)
    levels = np.empty((tasks + 1, width), NODE)
    levels[0, 0] = (0.0, 0.0, stretch.times.sum(), 0, 0, 0, 0, 0, 0)
    room = _CHILDREN * width + 4 * MOST_TASKS
    slots = np.empty(1 << room.bit_length(), np.int32)
    forward, back = (bool(table.any()) for table in stretch.setups)
    row, effort = _search(stretch, levels, np.empty(room, NODE), np.empty(room), slots, forward, back, stream)
    path = np.empty(tasks if row >= 0 else 0, NODE)
    for level in range(len(path), 0, -1):
        path[level - 1] = levels[level, row]
        row = path["parent"][level - 1]
    return path["last"].astype(int), path["station"].astype(int), effort


@kernel
def _search(
    stretch: Stretch,
    levels: np.ndarray,
    children: np.ndarray,
    ranks: Floats,
    slots: Ints,
    forward_setups: bool,
    return_setups: bool,
    stream: Stream,
) -> tuple[int, int]:
    tasks, stations = stretch.placing.shape
    width, count, effort = levels.shape[1], 1, 0
    for level in range(tasks):
        made, cutoff = 0, np.inf
        to_place = tasks - level - 1
        for slot in range(len(slots)):
            slots[slot] = 0
        for row in range(count):
            node = levels[level, row]
            if made + 2 * tasks > len(children):
                made, cutoff = _keep_best(children, ranks, made, width)
            ready = np.int64(0)
            for task in range(tasks):
                ready |= np.int64(stretch.needs[task] & ~node.done == 0) << task
            for opens in range(2 if level and node.station + 1 < stations else 1):
                station, cost = node.station + opens, node.cost + opens * _closed(stretch, node)
                size = 1 if opens else node.size + 1
                by_size = least_cost(stretch.by_size, station, size, to_place)
                waiting = ready & ~node.done
                while waiting:
                    task = trailing_zeros(waiting)
                    waiting &= waiting - 1
                    effort += 1
                    load, left = stretch.times[task], max(0.0, node.left - stretch.times[task])
                    if size > 1:
                        load += node.load + stretch.setups[0, node.last, task]
                    known = cost + stretch.placing[task, station]
                    rank = known + by_size + least_cost(stretch.by_load, station, load, left)
                    if rank > stretch.ceiling:
                        continue
                    if stretch.usual_setup:
                        expected = left + to_place * stretch.usual_setup
                        rank = known + by_size + least_cost(stretch.by_load, station, load, expected)
                    rank += stretch.jitter * uniform(stream)
                    if rank > cutoff:
                        continue
                    child = children[made]
                    child.cost, child.load, child.left = known, load, left
                    child.done, child.parent = node.done | 1 << task, row
                    child.station, child.size = station, size
                    child.first, child.last = node.first if size > 1 else task, task
                    ranks[made] = rank
                    made = _admit(children, ranks, slots, made, forward_setups, return_setups)
        count = _keep_best(children, ranks, made, width)[0]
        for row in range(count):
            levels[level + 1, row] = children[row]

    best, least = -1, stretch.ceiling
    for row in range(count):
        node = levels[tasks, row]
        cost = node.cost + _closed(stretch, node)
        cost += stretch.by_load.onward[node.station + 1, 0] + stretch.by_size.onward[node.station + 1, 0]
        if cost <= least:
            best, least = row, cost
    return best, effort


@inline
def _closed(stretch: Stretch, node: np.recarray) -> float:
    """What the open station costs if it takes nothing more."""
    load = node.load + stretch.setups[1, node.last, node.first]
    return closing_cost(stretch.by_load, node.station, load) + closing_cost(
        stretch.by_size, node.station, node.size
    )


@inline
def _admit(
    children: np.ndarray, ranks: Floats, slots: Ints, new: int, forward_setups: bool, return_setups: bool
) -> int:
    """Of two children with the same future, keep the cheaper. Returns how many children there now are."""
    child = children[new]
    ends = (child.last if forward_setups or return_setups else 0) + 64 * (child.first if return_setups else 0)
    key = child.done * _MIXER + ((np.int64(child.load * 1024) * 64 + child.station) * 4096 + ends)
    slot = ((key ^ key >> 29) * _MIXER >> 32) & (len(slots) - 1)
    old = slots[slot]
    twin = children[old]
    if (
        old >= new
        or twin.done != child.done
        or twin.station != child.station
        or twin.size != child.size
        or abs(twin.load - child.load) > 1e-12 * child.load
        or ((forward_setups or return_setups) and twin.last != child.last)
        or (return_setups and twin.first != child.first)
    ):
        slots[slot] = new
        return new + 1
    if child.cost < twin.cost:
        children[old], ranks[old] = child, ranks[new]
    return new


@inline
def _keep_best(children: np.ndarray, ranks: Floats, count: int, width: int) -> tuple[int, float]:
    """Keep `width` children at most, and nearly as many. Returns their number and the highest rank let in."""
    if count <= width:
        return count, np.inf
    low, high = np.inf, -np.inf
    for row in range(count):
        low, high = min(low, ranks[row]), max(high, ranks[row])
    for _ in range(48):
        middle, below = 0.5 * (low + high), 0
        for row in range(count):
            below += ranks[row] <= middle
        low, high = (low, middle) if below > width else (middle, high)
        if 0.85 * width <= below <= width:
            break
    kept = 0
    for row in range(count):
        if ranks[row] <= low and kept < width:
            children[kept], ranks[kept] = children[row], ranks[row]
            kept += 1
    return kept, low
