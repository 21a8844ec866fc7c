"""Runs walks for a paced space: sets their temperatures, and turns their drafts into genes."""

from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.random import Generator

from evaluation.arrays import Floats
from evaluation.jit import argument
from operators.paced.walk import terms
from operators.paced.walk.anneal import STRICTEST, Schedule, anneal
from operators.paced.walk.state import State, make_state
from operators.paced.walk.tables import Tables, make_graph, make_tables, needed_terms
from operators.pool import Pool, pooled_genes
from operators.population import Genes
from operators.randomness import stream_from
from operators.space import Walks

if TYPE_CHECKING:
    from operators.paced.space import PacedSpace

_SAMPLES = 96


class Walker:
    def __init__(self, space: "PacedSpace", objectives: Floats) -> None:
        """`objectives` is `(objectives, TERMS)`."""
        self._line = line = space.line
        self._layout = space.layout
        self._objectives = objectives
        self._graph = make_graph(line)
        self._tables = lru_cache(maxsize=4)(self._make_tables)
        self._sequence_step, self._balance_step = _typical_steps(space)

        needs = needed_terms(line, objectives)
        by_flow = needs[terms.OVERLOAD] or needs[terms.RISK]
        by_pairs = needs[terms.CHANGEOVER] or (needs[terms.BUSY] and line.changeover_time is not None)
        jobs = len(self._graph.jobs) if needs[: terms.CHANGEOVER].any() else 0
        if line.models == 1 or not (by_flow or by_pairs or needs[terms.RATE]):
            self.sequence_share = 0.0
        else:
            self.sequence_share = max(0.15, line.units / (line.units + 2 * jobs))

    def run(
        self, starts: Genes, walks: Walks, pool: Pool, rng: Generator, sequence_only: bool = False
    ) -> tuple[Genes, Floats]:
        """Where the walks end, and the kernel's own `(walks, objectives + 1)` values and violation there."""
        line = self._line
        schedule = self._schedule(walks)
        if sequence_only:
            schedule = schedule._replace(sequence_share=np.ones(len(starts)))
        stream = stream_from(rng)
        ends = argument(starts, np.int16)
        reached = np.empty((len(starts), len(self._objectives) + 1))
        counts = np.full(len(starts), line.stations)
        if line.is_open:
            counts = self._layout.split(starts).station.max(axis=(1, 2)) + 1
        for count in np.unique(counts).tolist():
            rows = np.flatnonzero(counts == count)
            tables, state = self._tables(count)
            plans = ends[rows]
            own = Schedule._make(part[rows] for part in schedule)
            reached[rows] = anneal(tables, self._graph, state, pool, stream, own, plans)
            ends[rows] = plans
        return self._finish(ends), reached

    def pooled(self, pool: Pool) -> Genes:
        return self._finish(pooled_genes(pool))

    def strict_prices(self, walks: Walks) -> Floats:
        """`(walks, TERMS)`, with violation at the highest price that a walk ever puts on it."""
        schedule = self._schedule(walks)
        prices = schedule.prices
        prices[:, [terms.LOAD_EXCESS, terms.LATE, terms.BROKEN]] = STRICTEST * schedule.penalty[:, None]
        return prices

    def _make_tables(self, stations: int) -> tuple[Tables, State]:
        tables = make_tables(self._line, self._objectives, stations)
        return tables, make_state(tables, self._graph)

    def _schedule(self, walks: Walks) -> Schedule:
        sequence_step = (walks.weights * self._sequence_step).sum(axis=1)
        balance_step = (walks.weights * self._balance_step).sum(axis=1)
        # Where no move changes the objectives, a walk is a search for feasibility at any scale.
        fallback = np.where(sequence_step + balance_step > 0, sequence_step + balance_step, 1.0)
        sequence_step = np.where(sequence_step > 0, sequence_step, fallback)
        balance_step = np.where(balance_step > 0, balance_step, fallback)
        times = self._line.times if self._line.tasks else self._line.changeover_time
        usual_time = float(times[times > 0].mean()) if times is not None and times.any() else 1.0
        return Schedule(
            terms.term_prices(walks.weights, self._objectives),
            argument(walks.moves, np.int64),
            argument(walks.heat_from, float),
            np.log(walks.heat_to / walks.heat_from),
            np.full(len(fallback), self.sequence_share),
            sequence_step,
            balance_step,
            fallback / usual_time,
        )

    def _finish(self, drafts: Genes) -> Genes:
        if not self._line.tasks:
            return drafts
        sequence, place, station = self._layout.split(drafts)
        return self._layout.assign(station, sequence, place / self._line.tasks)


def _typical_steps(space: "PacedSpace") -> tuple[Floats, Floats]:
    """The mean change in each objective from one mutation of the sequence, and from one of the balance."""
    rng = np.random.default_rng(0)
    before = space.score(space.decode(rng.random((_SAMPLES // 8, len(space.key_levels)))))
    before = before[np.arange(_SAMPLES) % len(before)]
    after = space.score(space.mutate(before.genes, rng))
    change = np.abs(after.values - before.values)
    change[change < 1e-9 * np.abs(before.values)] = 0.0
    if "stations" in space.objectives:
        change[:, space.objectives.index("stations")] = 0.0
    differs = before.genes != after.genes
    parts = (differs[:, : space.line.units].any(axis=1), differs[:, space.line.units :].any(axis=1))
    sequence, balance = (change[rows].sum(axis=0) / max(1, rows.sum()) for rows in parts)
    return sequence, balance
