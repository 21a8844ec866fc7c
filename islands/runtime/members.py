"""The members of a run: its islands and its archive. Both backends run these same classes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import SeedSequence, default_rng

from evaluation.arrays import Ints
from evaluation.line import Instance
from islands.island import Island, Report
from islands.runtime.migration import TOPOLOGIES, Shipment, choose_emigrants
from islands.settings import Settings
from operators.fronts import best_rows, merge
from operators.population import Population, State
from operators.space import Space

ARCHIVE = -1
"""The archive's number among the members. Islands count from 0."""

_ARCHIVE_ENTRIES = 10_000_000
_SMALLEST_CUT = 100


class Job(NamedTuple):
    instance: Instance
    settings: Settings
    seed: int


class IslandMember:
    def __init__(self, job: Job, number: int, space: Space, state: State | None) -> None:
        settings = job.settings
        seed = SeedSequence(job.seed).spawn(number + 1)[number]
        self._steps = settings.steps
        self._island = Island(
            space, settings.islands[number], settings.algorithms, seed, settings.replacement
        )
        if state is not None:
            self._island.restore(state)

    def step(self, migrants: Population) -> Report:
        """One epoch."""
        report = self._island.step(migrants)
        for _ in range(self._steps - 1):
            more = self._island.step(migrants[:0])
            found = report.found + more.found
            report = Report(found[best_rows(found)], report.evaluations + more.evaluations, more.bound)
        return report

    def state(self) -> State:
        return self._island.state()


class Merged(NamedTuple):
    """How one epoch changed the archive."""

    kept: Ints
    entered: Shipment
    emigrants: Shipment


class Archive:
    """Feasible, distinct, non-dominated plans; until one is feasible, the least violating."""

    def __init__(self, job: Job, front: Population) -> None:
        self._settings, self._seed = job.settings, job.seed
        self._front = front
        fitting = max(_SMALLEST_CUT, _ARCHIVE_ENTRIES // front.genes.shape[1])
        self._limit = min(job.settings.archive_size, fitting)

    def merge(self, epoch: int, found: Shipment) -> Merged:
        """Take in what all islands found in `epoch`, in island order."""
        settings = self._settings
        kept, rows = merge(self._front, found.plans, self._limit)
        entered = found.rows(rows)
        self._front = self._front[kept] + entered.plans
        leaving = entered if TOPOLOGIES[settings.topology].through_archive else found
        if settings.emigrants != "all":
            rng = default_rng(SeedSequence(self._seed, spawn_key=(len(settings.islands), epoch)))
            leaving = choose_emigrants(leaving, settings.emigrants, settings.emigrant_count, rng)
        return Merged(kept.astype(np.int32), entered, leaving)


def gather(reports: Sequence[Report]) -> Shipment:
    """One report per island, as one shipment."""
    found = [report.found for report in reports]
    plans = Population(
        np.concatenate([each.genes for each in found]),
        np.concatenate([each.values for each in found]),
        np.concatenate([each.violation for each in found]),
    )
    return Shipment(plans, np.repeat(np.arange(len(found), dtype=np.int32), [len(each) for each in found]))
