"""Runs walks for a paced space: sets their temperatures, and turns their drafts into genes."""

from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.random import Generator

from evaluation.arrays import Floats
from evaluation.jit import argument
from operators.paced.walk import terms
from operators.paced.walk.anneal import STRICTEST, Schedule, anneal
from operators.paced.walk.state import TRIED, State, make_state
from operators.paced.walk.tables import Tables, make_graph, make_tables, needed_terms
from operators.pool import Pool, pooled_genes
from operators.population import Genes
from operators.randomness import stream_from
from operators.sequences import swap_in_sequences
from operators.space import Walks

if TYPE_CHECKING:
    from operators.paced.space import PacedSpace

_SAMPLES, _SAMPLE_CELLS = 96, 20_000_000
_NEAR = 8
"""Sampled swaps are among this many positions."""
_LEAST_SEQUENCE_SHARE = 0.15
_UNITS_PER_TASK = 2
"""A task is given the effort of so many units."""


class Walker:
    def __init__(self, space: "PacedSpace", objectives: Floats) -> None:
        """`objectives` is `(objectives, TERMS)`."""
        self._line = line = space.line
        self._layout = space.layout
        self._objectives = objectives
        self.tried = 0
        """Moves tried by all walks so far."""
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
            self.sequence_share = max(
                _LEAST_SEQUENCE_SHARE, line.units / (line.units + _UNITS_PER_TASK * jobs)
            )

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
            graph, resequencing = self._graph if line.tasks else None, self.sequence_share > 0 or None
            reached[rows] = anneal(tables, graph, state, pool, stream, own, plans, resequencing)
            self.tried += int(state.tally[TRIED])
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
    """The mean change in each objective from swapping two near units, and from mutating the balance once."""
    line, rng = space.line, np.random.default_rng(0)
    samples = int(np.clip(_SAMPLE_CELLS // (line.units * line.stations), 8, _SAMPLES))
    plans = space.decode(rng.random((samples // 8, len(space.key_levels))))
    if "rate_variation" in space.objectives:  # Far from level, any move changes it hugely.
        plans[:, : line.units] = space.layout.level_sequence
    source = np.arange(samples) % len(plans)
    swapped, rows = plans[source], np.arange(samples)[:, None]
    near = (rng.integers(line.units, size=rows.shape) + np.arange(min(_NEAR, line.units))) % line.units
    near = np.sort(near, axis=1)
    swapped[rows, near] = swap_in_sequences(swapped[rows, near], rng)
    mutated = space.mutate(plans[source], rng) if line.tasks else plans[:0]
    mutated[:, : line.units] = plans[source[: len(mutated)], : line.units]

    values = space.score(np.concatenate([plans, swapped, mutated])).values
    steps = []
    for genes, first in ((swapped, len(plans)), (mutated, len(plans) + samples)):
        changed = np.flatnonzero((genes != plans[source[: len(genes)]]).any(axis=1))
        before = values[source[changed]]
        change = np.abs(values[first + changed] - before)
        change[change < 1e-9 * np.abs(before)] = 0.0
        steps.append(change.sum(axis=0) / max(1, len(changed)) * np.not_equal(space.objectives, "stations"))
    # With more units, or more tasks to a station, a good plan has finer moves than a random one shows.
    per_station = line.tasks / line.stations if line.balances == 1 and not line.is_open else 1.0
    fine_sequence = np.clip((30 / line.units) ** 0.5, 0.3, 1.0)
    fine_balance = np.clip((6 / max(per_station, 1.0)) ** 2.5, 0.2, 1.0)
    return steps[0] * fine_sequence, steps[1] * fine_balance
