"""Runs walks on a paced line: sets their prices and temperatures, and turns their drafts into genes."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.random import Generator

from evaluation.arrays import TOLERANCE, Floats
from evaluation.jit import argument
from evaluation.paced.terms.forms import Reads
from operators.paced.columns import Columns
from operators.paced.layout import Layout
from operators.paced.tuning import TUNING
from operators.paced.walk.anneal import Schedule, anneal
from operators.paced.walk.graph import make_graph
from operators.paced.walk.linking import link
from operators.paced.walk.state import TRIED, State, make_state
from operators.paced.walk.steps import move_steps
from operators.paced.walk.styles import make_labellings, make_styles
from operators.paced.walk.tables import Tables, make_tables
from operators.pool import Pool, pooled_genes
from operators.population import Genes
from operators.randomness import stream_from
from operators.schedule import walk_steps
from operators.space import Walks


class Walker:
    """Runs walks from given plans, and turns what they reach into genes."""

    def __init__(self, layout: Layout, columns: Columns) -> None:
        self._line = line = layout.line
        self._layout, self.columns = layout, columns
        self.tried = 0
        """Moves tried by all walks so far."""
        self._graph = make_graph(columns)
        self._tables = lru_cache(maxsize=6)(self._make_tables)
        self._steps = move_steps(layout, columns)
        self._relative = np.array([form.relative for form in columns.objectives.values()])
        is_sampled = [form.step is None for form in columns.objectives.values()]
        steps = np.add(*self._steps)
        self._noise = TOLERANCE * np.where(steps > 0, steps, line.rule_violation) * is_sampled
        times = line.times if line.tasks else line.changeover_time
        self._usual_time = float(times[times > 0].mean()) if times is not None and times.any() else 1.0

        labellings = make_labellings(columns)
        self._styles = make_styles(columns, labellings)
        self._labels = np.array([each.labels for each in labellings])
        jobs = len(self._graph.jobs) * columns.depends_on_balance
        share = max(TUNING.least_sequence_share, line.units / (line.units + TUNING.units_per_task * jobs))
        matters = columns.flow_follows_sequence or columns.first.end > columns.first.by_pair
        self.sequence_share = share if matters and not layout.has_one_sequence else 0.0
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
        schedule = self._schedule(starts, walks)
        if sequence_only:
            schedule = schedule._replace(sequence_share=np.ones(len(starts)))
        stream, ends, counts = stream_from(rng), argument(starts, np.int16), self._layout.counts(starts)
        reached = np.empty((len(starts), len(self.columns.sums)))
        for count in np.unique(counts).tolist():
            rows = np.flatnonzero(counts == count)
            tables, state, _ = self._tables(count)
            plans = ends[rows]
            own = Schedule._make(part[rows] for part in schedule)
            graph, resequencing = self._graph if self._line.tasks else None, self.resequences or None
            reached[rows] = anneal(tables, graph, state, pool, stream, own, plans, resequencing, passed)
            self.tried += int(state.tally[TRIED])
            ends[rows] = plans
        return self._finish(ends), reached

    def pooled(self, pool: Pool) -> Genes:
        """The plans that walks have added to the pool."""
        return self._finish(pooled_genes(pool))

    def strict_prices(self, starts: Genes, walks: Walks) -> Floats:
        """`(walks, columns)`, with violation at a high price."""
        schedule = self._schedule(starts, walks)
        return schedule.prices + TUNING.strict * schedule.penalty[:, None] * self.columns.soft

    def _make_tables(self, stations: int) -> tuple[Tables, State, list[Any]]:
        tables = make_tables(self.columns, stations, self._styles, self._labels, self._noise)
        state = make_state(tables, self._graph)
        return tables, state, link(self.columns, stations, state)

    def _schedule(self, starts: Genes, walks: Walks) -> Schedule:
        line, columns, weights = self._line, self.columns, walks.weights
        if np.isfinite(self._relative).any():
            values = line.score(self._layout.split(starts), line.instance.objectives)[0]
            most = self._relative * np.maximum(values, TOLERANCE * _positive(np.add(*self._steps)))
            weights = weights * np.minimum(1.0, most / _positive(np.add(*self._steps)))
        sequence_step, balance_step = (
            walk_steps(weights, each, line.instance.ranked) for each in self._steps
        )
        fallback = _positive(sequence_step + balance_step)
        whole = _positive(walk_steps(weights, np.add(*self._steps), False))
        hard = columns.sums[-1] - columns.soft
        return Schedule(
            columns.prices(walks.weights) + TUNING.rule_price * whole[:, None] * hard,
            argument(walks.moves, np.int64),
            argument(walks.heat_from, float),
            np.log(walks.heat_to / walks.heat_from),
            np.full(len(fallback), self.sequence_share),
            np.where(sequence_step > 0, sequence_step, fallback),
            np.where(balance_step > 0, balance_step, fallback),
            whole / self._usual_time,
        )

    def _finish(self, drafts: Genes) -> Genes:
        if not self._line.tasks:
            return drafts
        sequence, turn, station, side, worker = self._layout.split(drafts)
        genes = self._layout.assign(station, sequence, turn / self._line.tasks, side, worker)
        if self.columns.reads & Reads.WORKERS:  # A place that the walk left without a worker stays so.
            self._layout.split(genes).worker[:] = self._layout.at_work(station, side, worker)
        return genes


def _positive(steps: Floats) -> Floats:
    """Where no move changes the objectives, a walk is a search for feasibility at any scale."""
    return np.where(steps > 0, steps, 1.0)
