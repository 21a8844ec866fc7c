"""The tasks that a walk's moves pick up, and the links between them."""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import Flags, Floats, Ints, pad
from evaluation.jit import argument
from evaluation.paced.contradictions import bundles_of
from evaluation.paced.terms.forms import ByTask, Reads
from operators.paced.columns import Columns
from operators.paced.tuning import TUNING
from operators.paced.walk.tables import is_ordered

BEFORE, AFTER, TIED = range(3)
"""How a neighbour relates to a task."""

MIXED_TIME, DECIDING, CREW_OF = range(3)
"""Columns of `Graph.by_task`: its mixed time, the time that decides its operators, and those."""

FACTOR, OWN = range(2)
"""The last axis of `Graph.paces`."""


class Graph(NamedTuple):
    """A *job* is a task in one balance: `balance * tasks + task`. Absent tables are empty.

    A model's own balance leaves out the tasks it skips, unless a term is concerned with them.
    """

    jobs: Ints
    """`(jobs, 2)`: balance and task."""
    active: Flags
    """`(balances, tasks)`"""
    first_link: Ints
    links: Ints
    """`(links, 2)`: neighbour and relation. A job's links start at its `first_link`."""
    longest_move: int
    """How many tasks one move may shift."""
    times: Floats
    """`(tasks + 1, models)`, like `variances`. The last row is empty, as in `by_task`."""
    variances: Floats
    by_task: Floats
    sides: Ints
    """As `PacedTables.task_sides`."""
    only: Ints
    """`(tasks,)`: the one station that a task is allowed, or -1."""
    setups: Floats
    """`(2, tasks, tasks)`: forward, then return."""
    ancestors: Flags
    amounts: Floats
    """`(tasks, measures + tools)`, with no columns if no term reads them."""
    paces: Floats
    """`(workers + 1, tasks, 2)`: `WorkerTables.factor` and `own`. Three more of its tables follow."""
    pace: Floats
    able: Flags
    may_stand: Flags


def make_graph(columns: Columns) -> Graph:
    """For all the walks on one line."""
    line, forms = columns.line, columns.of_form(ByTask).values()
    active = line.times > 0 if line.per_model and line.tasks else np.ones((line.balances, line.tasks), bool)
    for form in forms:
        active[:, form.concerns(line)] = True
    ties = [pair for form in forms if form.ties for pair in form.ties(line).tolist()]
    order = line.task_order
    links: list[list[tuple[int, int]]] = []
    for is_active in active.tolist():
        own: list[list[tuple[int, int]]] = [[] for _ in range(line.tasks)]
        nearest: list[set[int]] = [set() for _ in range(line.tasks)]
        for task in order:
            for before in line.predecessors[task]:
                nearest[task] |= {before} if is_active[before] else nearest[before]
            for before in sorted(nearest[task]) if is_active[task] else ():
                own[task].append((before, BEFORE))
                own[before].append((task, AFTER))
        for one, other in ties:
            own[one].append((other, TIED))
            own[other].append((one, TIED))
        links += own
    by_task = np.array([line.demand @ line.times / line.units, line.deciding_times, line.task_crews])
    times, variances, by_task = (
        np.pad(each.T, [(0, 1), (0, 0)]) for each in (line.times, line.variances, by_task)
    )
    longest = TUNING.longest_drag + 4 * int(np.bincount(bundles_of(line)).max(initial=1))
    workers, amounts = line.workers, line.resources.by_task
    return Graph(
        jobs=argument(np.argwhere(active), np.uint16),
        active=argument(active, bool),
        first_link=np.cumsum([0, *map(len, links)], dtype=np.int32),
        links=np.array([link for own in links for link in own], np.uint16).reshape(-1, 2),
        longest_move=longest + TUNING.taken_along * (Reads.WORKERS in columns.reads),
        times=pad(times),
        variances=pad(variances),
        by_task=argument(by_task, float),
        sides=argument(line.task_sides, np.int64),
        only=np.array([row.argmax() if row.sum() == 1 < len(row) else -1 for row in line.allowed], np.int16),
        setups=argument(line.setup_tables or np.zeros((2, 0, 0)), float),
        ancestors=argument(line.ancestors if is_ordered(line) else np.zeros((0, 0)), bool),
        amounts=pad(amounts.T if Reads.AMOUNTS in columns.reads else amounts[:0].T),
        paces=argument(np.stack([workers.factor, workers.own], axis=2), float),
        pace=argument(workers.pace, float),
        able=argument(workers.able, bool),
        may_stand=argument(workers.may_stand, bool),
    )
