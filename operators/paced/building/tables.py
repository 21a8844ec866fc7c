"""A line's tasks, rules and limits as the sampling beam reads them."""

from math import ceil
from typing import NamedTuple

import numpy as np

from evaluation.arrays import TOLERANCE, Flags, Floats, Ints
from evaluation.jit import argument, inline
from evaluation.paced.line import PacedLine
from operators.orders import Lists, make_lists, successors_of


class Tables(NamedTuple):
    """Some tables have two rows for each task: its number looks back along the graph, and that plus the count
    of tasks looks ahead. So the second half serves the exit leg of a U as the first serves the entry leg.
    """

    times: Floats
    """`(tasks, models)`, like `variances`."""
    variances: Floats
    shares: Floats
    """`(models,)`: of the demand."""
    deciding: Floats
    """`(tasks,)`: the time that decides a station's operators; 0 unless they may work in parallel."""
    links: Lists
    """Two rows: the direct predecessors, and the direct successors."""
    side: Ints
    """`(tasks,)`: 0, 1 or `EITHER`."""
    allowed: Flags
    """`(tasks, stations)`; the last column stands for all further stations too."""
    apart: Lists
    together: Lists
    """Per task: all that must share its station, itself included; empty where none must."""
    reach: Lists
    """Two rows, for tasks that have `together`: all ancestors, and all descendants."""
    safety: float
    """How many standard deviations a load must keep in hand."""
    u_shaped: bool
    two_sided: bool


class Caps(NamedTuple):
    """What one operator may be given, with room for rounding. Infinite where there is no limit."""

    takt: float
    """Decides the number of operators."""
    mixed: float
    each: float
    sure: float
    """For each model's load with its margin of safety."""


def tables_for(line: PacedLine, backwards: bool = False) -> Tables:
    """`backwards` turns every arc round."""
    links = [line.predecessors, successors_of(line.predecessors)][:: -1 if backwards else 1]
    apart: list[list[int]] = [[] for _ in range(line.tasks)]
    for one, other in line.apart.tolist():
        apart[one].append(other)
        apart[other].append(one)
    together: list[list[int]] = [[] for _ in range(line.tasks)]
    reach = together * 2
    if len(line.together):
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

        pairs = coo_array((np.ones(len(line.together)), line.together.T), shape=(line.tasks,) * 2)
        group, ancestors = (
            connected_components(pairs, directed=False)[1],
            line.ancestors.T if backwards else line.ancestors,
        )
        for task in np.unique(line.together).tolist():
            together[task] = np.flatnonzero(group == group[task]).tolist()
            reach[task] = np.flatnonzero(ancestors[task]).tolist()
            reach[line.tasks + task] = np.flatnonzero(ancestors[:, task]).tolist()
    changes = np.flatnonzero((line.allowed[:, 1:] != line.allowed[:, :-1]).any(axis=0))
    return Tables(
        times=argument(line.times.T, float),
        variances=argument(line.variances.T, float),
        shares=line.demand / line.units,
        deciding=line.deciding_times * line.has_crews,
        links=make_lists([*links[0], *links[1]]),
        side=argument(line.task_sides, np.int64),
        allowed=argument(line.allowed[:, : changes.max(initial=-1) + 2], bool),
        apart=make_lists(apart),
        together=make_lists(together),
        reach=make_lists(reach),
        safety=line.safety,
        u_shaped=line.u_shaped,
        two_sided=line.two_sided,
    )


def caps_for(line: PacedLine, goal: str = "", aim: float = np.inf) -> Caps:
    """The line's own limits, and an `aim` for `takt`, `cycle_time` or `peak_load`."""
    instance = line.instance
    takt = aim if goal == "takt" and instance.finds_takt else instance.takt or np.inf
    paced = min(takt, aim) if goal == "takt" else takt
    mixed = min(paced if line.by_mix else np.inf, aim if goal == "cycle_time" else np.inf)
    each = min(line.load_limit, np.inf if line.by_mix else paced, aim if goal == "peak_load" else np.inf)
    sure = np.inf if instance.confidence is None else paced
    return Caps(float(takt), *(float(limit * (1 + TOLERANCE / 2)) for limit in (mixed, each, sure)))


@inline
def crew_for(longest: float, takt: float) -> int:
    """As `evaluation.paced.crews.crews_for`."""
    return max(1, ceil(longest / (takt * (1 + TOLERANCE))))


@inline
def is_allowed(tables: Tables, task: int, station: int) -> bool:
    """Whether a task may go to a station."""
    return tables.allowed[task, min(station, tables.allowed.shape[1] - 1)]
