"""A precedence graph with sizes, prepared for filling stations from either end of the line."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from evaluation.arrays import Flags, Floats, Ints
from evaluation.jit import argument
from evaluation.precedence import ancestors_of, topological_order
from operators.orders import successors_of
from operators.packing.bits import Sets, as_sets

FRONT, BACK = 0, 1

MAX_TOTAL = 10**14
"""No dimension may sum to more, so that sums stay exact as floats and products fit 64 bits."""
_TOTALLED = 24
"""Further dimensions bind too little for their totals to raise a bound."""


class Tasks(NamedTuple):
    """Tasks renumbered by rising first size.

    Most tables have a half per end of the line. Seen from the back, a task's successors come "before" it.
    """

    given: Ints
    """`(tasks,)`: each task's position in the caller's numbering."""
    sizes: Ints
    """`(tasks, dimensions)`; a station has a capacity in each dimension."""
    allowed: Flags
    """`(tasks, stations)`; the last column stands for all further stations too."""
    order: Ints
    """`(ends, tasks)`: an order that keeps precedence."""
    starts: Ints
    """`(ends, tasks + 1)`: where each task's entries begin in `links`."""
    links: Ints
    """`(ends, arcs)`: the tasks directly before each task."""
    work: Ints
    """`(ends, tasks, dimensions)`: the total size of all tasks before each; 0 past the first dimensions."""
    before: Sets
    """`(ends, tasks, words)`: all tasks before each."""
    stronger: Sets
    """`(ends, tasks, words)`: the tasks that dominate each by Jackson's rule."""
    weaker: Sets
    """`(ends, tasks, words)`: the tasks that each dominates."""
    u_shaped: bool = False
    """Whether a station takes tasks from both ends of the graph at once."""


def prepare(
    sizes: Ints, predecessors: Sequence[Sequence[int]], allowed: Flags | None = None, u_shaped: bool = False
) -> Tasks:
    """`sizes` is `(tasks, dimensions)`, the most binding dimension first; `allowed` as in `Tasks`."""
    count = len(sizes)
    given = np.argsort(sizes[:, 0], kind="stable")
    number = np.argsort(given).tolist()
    sizes = argument(sizes[given], np.int64)
    allowed = np.ones((count, 1), dtype=bool) if allowed is None else argument(allowed[given], bool)
    earlier = [[number[other] for other in predecessors[task]] for task in given]
    later = successors_of(earlier)
    ancestors = ancestors_of(earlier)
    descendants = np.ascontiguousarray(ancestors.T)
    order = topological_order(earlier)
    interchangeable = (sizes[:, 1:].sum(axis=1) == 0) & allowed.all(axis=1)
    stronger = [
        _dominators(sizes[:, 0], later, ancestors, interchangeable),
        _dominators(sizes[:, 0], earlier, descendants, interchangeable),
    ]
    return Tasks(
        given=argument(given, np.int64),
        sizes=sizes,
        allowed=allowed,
        order=argument([order, order[::-1]], np.int64),
        starts=argument([np.cumsum([0, *map(len, lists)]) for lists in (earlier, later)], np.int64),
        links=argument([[task for tasks in lists for task in tasks] for lists in (earlier, later)], np.int64),
        work=argument([_totals(ancestors, sizes), _totals(descendants, sizes)], np.int64),
        before=np.stack([as_sets(ancestors), as_sets(descendants)]),
        stronger=np.stack([as_sets(table) for table in stronger]),
        weaker=np.stack([as_sets(table.T) for table in stronger]),
        u_shaped=u_shaped,
    )


def _totals(members: Flags, sizes: Ints) -> Floats:
    """`members @ sizes`, a block at a time to bound memory."""
    amounts, totals = sizes[:, :_TOTALLED].astype(float), np.zeros(sizes.shape)
    for row in range(0, len(members), 256):
        totals[row : row + 256, :_TOTALLED] = members[row : row + 256] @ amounts
    return totals


def _dominators(sizes: Ints, later: list[list[int]], ancestors: Flags, interchangeable: Flags) -> Flags:
    """`(tasks, tasks)`: [a, b] says that b is no smaller than a and comes before all that a comes before."""
    # Ties are broken by a strict order, or two like tasks would rule each other out.
    rank = np.argsort(np.lexsort((ancestors.sum(axis=0), sizes)))
    table = (rank > rank[:, None]) & interchangeable & interchangeable[:, None]
    for task, others in enumerate(later):
        for other in others:
            table[task] &= ancestors[other]
    return table
