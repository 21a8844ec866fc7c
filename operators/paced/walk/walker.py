"""Runs walks for a paced space: sets their temperatures, and turns their drafts into genes."""

from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.random import Generator

from evaluation.arrays import Floats
from evaluation.jit import argument
from evaluation.objectives import Depends
from operators.paced.walk import terms
from operators.paced.walk.anneal import STRICTEST, Schedule, anneal
from operators.paced.walk.linking import link
from operators.paced.walk.sequence_terms import terms_of
from operators.paced.walk.sequence_terms.term import SequenceTerm
from operators.paced.walk.state import TRIED, State, make_state
from operators.paced.walk.styles import make_labellings, make_styles
from operators.paced.walk.tables import Tables, make_graph, make_tables, needed_terms
from operators.pool import Pool, pooled_genes
from operators.population import Genes
from operators.randomness import stream_from
from operators.schedule import walk_steps
from operators.sequences import swap_in_sequences
from operators.space import Walks

if TYPE_CHECKING:
    from operators.paced.space import PacedSpace

_SAMPLES, _SAMPLE_CELLS = 96, 20_000_000
_NEAR = 8
"""Sampled swaps are among this many positions."""
_LEAST_SEQUENCE_SHARE = 0.15
_RULE_PRICE = 1e9
"""In steps, for a rule among the sequence terms: more than breaking it could gain."""
_UNITS_PER_TASK = 2
"""A task is given the effort of so many units."""


class Walker:
    """Runs walks from given plans, and turns what they reach into genes."""

    def __init__(self, space: "PacedSpace", objectives: Floats) -> None:
        """`objectives` is `(objectives, TERMS)`."""
        self._line = line = space.line
        self._layout = space.layout
        self._objectives = objectives
        self.tried = 0
        """Moves tried by all walks so far."""
        self._graph = make_graph(line)
        self._tables = lru_cache(maxsize=4)(self._make_tables)
        self._linked = terms_of(line)
        self._sequence_step, self._balance_step = _typical_steps(space, self._linked)

        needs = needed_terms(line, objectives)
        depends = terms.depends(line, needs)
        labellings = make_labellings(line, self._linked, Depends.SEQUENCE not in depends)
        self._styles = make_styles(line, needs, labellings)
        self._labels = np.array([each.labels for each in labellings])
        jobs = len(self._graph.jobs) if Depends.BALANCE in depends else 0
        if space.layout.has_one_sequence or not (Depends.SEQUENCE in depends or self._linked):
            self.sequence_share = 0.0
        else:
            self.sequence_share = max(
                _LEAST_SEQUENCE_SHARE, line.units / (line.units + _UNITS_PER_TASK * jobs)
            )
        self.resequences = self.sequence_share > 0

    def run(
        self,
        starts: Genes,
        walks: Walks,
        pool: Pool,
        rng: Generator,
        sequence_only: bool = False,
        passed: Genes | None = None,
    ) -> tuple[Genes, Floats]:
        """Where the walks end, and the kernel's own `(walks, objectives + 1)` values and violation there.

        `passed` `(samples, tasks)` is filled with balances met on the way; a row may be left as it was.
        """
        passed = np.empty((0, 0), np.int16) if passed is None else passed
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
            tables, state, _ = self._tables(count)
            plans = ends[rows]
            own = Schedule._make(part[rows] for part in schedule)
            graph, resequencing = self._graph if line.tasks else None, self.resequences or None
            reached[rows] = anneal(tables, graph, state, pool, stream, own, plans, resequencing, passed)
            self.tried += int(state.tally[TRIED])
            ends[rows] = plans
        return self._finish(ends), reached

    def pooled(self, pool: Pool) -> Genes:
        return self._finish(pooled_genes(pool))

    def strict_prices(self, walks: Walks) -> Floats:
        """`(walks, TERMS)`, with violation at the highest price that a walk ever puts on it."""
        schedule = self._schedule(walks)
        prices = schedule.prices
        prices[:, terms.VIOLATIONS] = STRICTEST * schedule.penalty[:, None]
        return prices

    def _make_tables(self, stations: int) -> tuple[Tables, State, list[Any]]:
        tables = make_tables(self._line, self._objectives, stations, self._styles, self._labels)
        state = make_state(tables, self._graph, len(self._linked))
        return tables, state, link(self._line, self._linked, state)

    def _schedule(self, walks: Walks) -> Schedule:
        steps, ranked = (self._sequence_step, self._balance_step), self._line.instance.ranked
        sequence_step, balance_step = (walk_steps(walks.weights, each, ranked) for each in steps)
        fallback = _positive(sequence_step + balance_step)
        whole = _positive(np.add(*(walk_steps(walks.weights, each, False) for each in steps)))
        prices = terms.term_prices(walks.weights, self._objectives)
        rules = [terms.TERMS + link for link, term in enumerate(self._linked) if term.binds]
        prices[:, rules] = _RULE_PRICE * whole[:, None]
        times = self._line.times if self._line.tasks else self._line.changeover_time
        usual_time = float(times[times > 0].mean()) if times is not None and times.any() else 1.0
        return Schedule(
            prices,
            argument(walks.moves, np.int64),
            argument(walks.heat_from, float),
            np.log(walks.heat_to / walks.heat_from),
            np.full(len(fallback), self.sequence_share),
            np.where(sequence_step > 0, sequence_step, fallback),
            np.where(balance_step > 0, balance_step, fallback),
            whole / usual_time,
        )

    def _finish(self, drafts: Genes) -> Genes:
        if not self._line.tasks:
            return drafts
        sequence, place, station = self._layout.split(drafts)
        return self._layout.assign(station, sequence, place / self._line.tasks)


def _positive(steps: Floats) -> Floats:
    """Where no move changes the objectives, a walk is a search for feasibility at any scale."""
    return np.where(steps > 0, steps, 1.0)


def _typical_steps(space: "PacedSpace", linked: list[SequenceTerm]) -> tuple[Floats, Floats]:
    """For each objective, the change that counts as usual in a move on the sequence, and on the balance."""
    stated = {term.name: term.step for term in linked}
    steps = np.array([stated.get(name, 0.0) for name in space.objectives])
    sequence, balance = (steps, 0 * steps) if steps.all() else _sampled_steps(space)
    return np.where(steps > 0, steps, sequence), balance


def _sampled_steps(space: "PacedSpace") -> tuple[Floats, Floats]:
    """The mean change in each objective from swapping two near units, and from mutating the balance once."""
    line, rng = space.line, np.random.default_rng(0)
    samples = int(np.clip(_SAMPLE_CELLS // (line.units * max(line.stations, 1)), 8, _SAMPLES))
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
