"""The archive that all islands share."""

from typing import NamedTuple

import numpy as np
from numpy.random import SeedSequence, default_rng

from evaluation.arrays import Ints
from islands.runtime.job import Job
from islands.runtime.migration import TOPOLOGIES, Shipment, choose_emigrants
from operators.fronts import merge
from operators.population import Population

_ARCHIVE_ENTRIES = 10_000_000
"""Plans times the entries of one. Very large plans get a smaller archive, but never under `_SMALLEST_CUT`."""
_SMALLEST_CUT = 100


class Merged(NamedTuple):
    """How one epoch changed the archive."""

    kept: Ints
    entered: Shipment
    emigrants: Shipment


class Archive:
    """Feasible, distinct, non-dominated plans; until one is feasible, the least violating."""

    def __init__(self, job: Job, front: Population) -> None:
        self._settings, self._seed = job.settings, job.seed
        self._front, self._ranked = front, job.instance.ranked
        fitting = max(_SMALLEST_CUT, _ARCHIVE_ENTRIES // front.genes.shape[1])
        self._limit = min(job.settings.archive_size, fitting)

    def merge(self, epoch: int, found: Shipment) -> Merged:
        """Take in what all islands found in `epoch`, in island order."""
        settings = self._settings
        kept, rows = merge(self._front, found.plans, self._limit, self._ranked)
        entered = found.rows(rows)
        self._front = self._front[kept] + entered.plans
        leaving = entered if TOPOLOGIES[settings.topology].through_archive else found
        if settings.emigrants != "all":
            rng = default_rng(SeedSequence(self._seed, spawn_key=(len(settings.islands), epoch)))
            leaving = choose_emigrants(leaving, settings.emigrants, settings.emigrant_count, rng)
        return Merged(kept.astype(np.int32), entered, leaving)
