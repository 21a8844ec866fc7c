"""The sequence with the least changeover: a tour of the models that visits each as often as its demand.

Usually that is one block for each model. But where a detour through a third model is cheaper than a direct
change, or following itself costs a model something, the best sequence splits some blocks.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from evaluation.arrays import Floats, Ints
from evaluation.paced.line import PacedLine
from operators.population import Genes

MOST_MODELS = 14
"""Up to here the least changeover is found exactly."""
_MOST_ROUNDS, _MOST_NODES = 200, 20_000


class Blocks(NamedTuple):
    """A sequence with little changeover, and whether it has the least."""

    sequence: Genes
    """`(units,)`"""
    proven: bool


def changeover_table(line: PacedLine) -> Floats:
    """`(from, to)`, over all stations; for one station if the line is open."""
    assert line.changeover is not None
    return line.changeover[0] if line.is_open else line.changeover.sum(axis=0)


@lru_cache(maxsize=4)
def least_changeover(line: PacedLine) -> Blocks:
    """The sequence with the least changeover; with many models, a good one."""
    table, demand = changeover_table(line), line.demand
    if line.models <= MOST_MODELS:
        for method in (_by_shortest_paths, _by_integer_programme):
            if (visits := method(table, demand, line.cyclic)) is not None:
                return Blocks(_filled(visits, demand), True)
    return Blocks(_filled(_nearest_first(table), demand), False)


def in_batches(sequence: Ints, batches: int) -> Genes:
    """The models in the same turn, `batches` times over, each time with that share of their units."""
    demand = np.bincount(sequence)
    rank = np.argsort(np.argsort(sequence, kind="stable")) - (np.cumsum(demand) - demand)[sequence]
    batch = (2 * rank + 1) * batches // (2 * demand[sequence])
    return sequence[np.argsort(batch, kind="stable")].astype(np.int16)


def _filled(visits: list[int], demand: Ints) -> Genes:
    """A unit for each visit, and the rest of a model's demand at its first."""
    lengths = np.ones(len(visits), int)
    lengths[np.unique(visits, return_index=True)[1]] += demand - np.bincount(visits)
    return np.repeat(visits, lengths).astype(np.int16)


def _nearest_first(table: Floats) -> list[int]:
    visits, left = [0], list(range(1, len(table)))
    while left:
        visits.append(left.pop(int(table[visits[-1], left].argmin())))
    return visits


def _by_shortest_paths(table: Floats, demand: Ints, cyclic: bool) -> list[int] | None:
    """The best tour when any detour is allowed, or None if its detours need more units than there are."""
    if table.diagonal().any():
        return None
    models = len(table)
    length, step = table, np.tile(np.arange(models), (models, 1))
    for through in range(models):
        detour = length[:, through, None] + length[through]
        step, length = np.where(detour < length, step[:, through, None], step), np.minimum(detour, length)
    # An open sequence is a tour through one more stop, which costs nothing to enter or leave.
    stops = _shortest_tour(length if cyclic else np.pad(length, (0, 1)))[: models if not cyclic else None]
    visits = stops[:1]
    for stop in stops[1:] + stops[: int(cyclic)]:
        while visits[-1] != stop:
            visits.append(int(step[visits[-1], stop]))
    visits = visits[:-1] if cyclic and models > 1 else visits
    return visits if (np.bincount(visits) <= demand).all() else None


def _shortest_tour(length: Floats) -> list[int]:
    """Every stop once, ending with the last. By Held and Karp's recursion over the sets of stops made."""
    home = len(length) - 1
    stops, sets = np.arange(home), np.arange(1 << home)
    holds = (sets[:, None] >> stops & 1).astype(bool)
    best = np.full(holds.shape, np.inf)
    best[1 << stops, stops] = length[home, :home]
    for size in range(2, home + 1):
        made, last = np.nonzero(holds & (np.bitwise_count(sets) == size)[:, None])
        best[made, last] = (best[made ^ 1 << last] + length[:home, last].T).min(axis=1)
    tour, left = [home], len(sets) - 1
    while left:
        tour.append(int((best[left] + length[:home, tour[-1]]).argmin()))
        left ^= 1 << tour[-1]
    return tour[::-1]


def _by_integer_programme(table: Floats, demand: Ints, cyclic: bool) -> list[int] | None:
    """Count how often each model follows each, and forbid separate tours as they turn up."""
    from scipy.optimize import LinearConstraint, milp
    from scipy.sparse.csgraph import connected_components

    if not cyclic:
        table, demand = np.pad(table, (0, 1)), np.append(demand, 1)
    size = len(table)
    own, every = np.eye(size), np.ones(size)
    rules = [LinearConstraint(np.kron(*pair), demand, demand) for pair in ((own, every), (every, own))]
    groups = own if size > 1 else own[:0]
    options = {"mip_rel_gap": 0, "node_limit": _MOST_NODES}
    # The solver's own tolerances are absolute.
    costs = table.ravel() * (1e6 / (table.max() or 1.0))
    for _ in range(_MOST_ROUNDS):
        rules += [LinearConstraint(np.outer(group, 1 - group).ravel(), lb=1) for group in groups]
        result = milp(costs, constraints=rules, integrality=np.ones(size**2), options=options)
        if result.status != 0:
            break
        follows = np.rint(result.x).astype(int).reshape(size, size)
        count, labels = connected_components(follows)
        if count == 1:
            return _euler_tour(follows * (1 - np.eye(size, dtype=int)))[int(not cyclic) :]
        groups = np.eye(count)[:, labels]
    return None


def _euler_tour(follows: Ints) -> list[int]:
    """From the last stop, a tour that goes `follows[a, b]` times from a to b (Hierholzer's method)."""
    path, tour = [len(follows) - 1], []
    while path:
        if len(onward := np.flatnonzero(follows[path[-1]])):
            follows[path[-1], onward[0]] -= 1
            path.append(int(onward[0]))
        else:
            tour.append(path.pop())
    return tour[:0:-1] or tour
