"""Every way to put workers at the places of given balances."""

import numpy as np

from evaluation.arrays import Ints, excess
from evaluation.exact.budget import too_large
from evaluation.paced import PacedLine
from evaluation.paced.workers import NOBODY

_CELLS = 40_000_000
"""The most places, over all rosters."""


def all_rosters(line: PacedLine, station: Ints, side: Ints) -> tuple[Ints, Ints]:
    """Each roster's balance `(rosters,)`, and its workers `(rosters, places)`. Refuses too many.

    `station` and `side` are `(balances, tasks)`. An empty place gets nobody, and of workers who are alike the
    first listed goes first. Rosters in which a worker plainly breaks a rule are left out.
    """
    workers, limit = line.workers, _CELLS // max(8, line.workers.places)
    place = 2 * station + side if line.two_sided else station
    balance, roster = np.arange(len(station)), np.full((len(station), workers.places), NOBODY, np.int16)
    twins = _twins(line)
    for at in range(workers.places):
        here = place == at
        is_staffed = here.any(axis=1)[balance]
        grown, count = [(np.flatnonzero(~is_staffed), NOBODY)], int((~is_staffed).sum())
        for worker in np.flatnonzero(workers.may_stand[:-1, at]).tolist():
            fits = ~here[:, ~workers.able[worker]].any(axis=1)
            fits &= excess(here @ line.mixed_by_worker[worker], min(line.mixed_limit, line.load_limit)) == 0
            rows = np.flatnonzero(is_staffed & fits[balance])
            before = roster[rows, :at]
            is_next = (before == twins[worker]).any(axis=1) | (twins[worker] == worker)
            grown.append((rows[is_next & (before != worker).all(axis=1)], worker))
            if (count := count + len(grown[-1][0])) > limit:
                raise too_large(f"over {limit:,}", limit, "ways to place the tasks and workers")
        rows = np.concatenate([own for own, _ in grown])
        balance, roster = balance[rows], roster[rows]
        roster[:, at] = np.concatenate([np.full(len(own), worker) for own, worker in grown])
    return balance, roster


def _twins(line: PacedLine) -> list[int]:
    """For each worker the last one before who is alike in every way, or else that worker."""
    workers = line.workers
    last: dict[bytes, int] = {}
    tables: list[np.ndarray] = [workers.factor, workers.own, workers.able, workers.may_stand]
    if line.current_posts is not None and "moved_workers" in line.instance.objectives:
        tables.append(line.current_posts)
    if line.instance.own_objectives:
        tables.append(np.arange(workers.count))
    twins = []
    for worker in range(workers.count):
        key = b"".join(table[worker].tobytes() for table in tables)
        twins.append(last.get(key, worker))
        last[key] = worker
    return twins
