"""Annealing walks over balances and sequences. A walk adds no station, though it may empty some."""

from math import exp, log
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from evaluation.arrays import Floats, Ints
from evaluation.jit import argument, helper, inline, kernel
from operators.paced.floor import terms
from operators.paced.floor.genes import FloorGenes
from operators.paced.floor.moves import (
    TOUCHED,
    Journal,
    journal_for,
    put_in,
    rebalance,
    resequence,
    take_back,
    touch,
)
from operators.paced.floor.tables import Floor
from operators.paced.floor.terms import (
    OPERATORS,
    OVERLOAD,
    STATIONS,
    TERMS,
    VIOLATION,
    Draft,
    Scoring,
    add_up,
    measure_flow,
    measure_sequence,
    measure_station,
)
from operators.pool import Pool, make_pool, offer, pooled_genes
from operators.population import Genes
from operators.randomness import Stream, allowance, below, stream_from, uniform
from operators.references import reference
from operators.space import Walked, Walks

_ROUND = 128
"""Moves between changes of the temperature and of the price of violation. The first round only measures."""
_SQUEEZE_SHARE, _WIDEN_SHARE = 0.3, 0.1
_MILDEST, _STRICTEST = 0.5, 300.0
"""What a usual task's time in violation may cost, in typical steps."""
_COUNT_STEPS = 2.0
"""The most that a station or an operator weighs, in steps: at its full price no walk would keep the takt."""


class _Walk(NamedTuple):
    prices: Floats
    """`(walks, TERMS)`"""
    moves: Ints
    heat: Floats
    cooling: Floats
    stations: Ints
    sequence_share: float
    usual_time: float
    values: Floats
    """`(objectives,)`: working space."""
    reached: Floats
    """`(walks, TERMS)`: the terms where each walk ended."""


class Walker:
    """Runs walks from given plans, and turns what they reach into genes."""

    def __init__(self, genes: FloorGenes, floor: Floor, objectives: Floats) -> None:
        """`objectives` is `(objectives, TERMS)`."""
        self._genes, self._floor, self._line = genes, floor, genes.line
        self._scoring = terms.scoring_for(genes.line, objectives, genes.is_movable)
        needs, line = self._scoring.needs, genes.line
        self._only_counts = not needs[terms.TAKT :].any()
        sequenced = genes.is_sequenced and needs[[OVERLOAD, terms.RATE, terms.CHANGEOVER]].any()
        self.sequence_share = float(np.clip(line.units / (line.units + 2 * line.tasks), 0.1, 0.5) * sequenced)

    def run(self, starts: Genes, walks: Walks, known: Floats, rng: Generator) -> Walked:
        """As `Space.improve`."""
        pool = make_pool(known, self._genes.width)
        if self._line.is_open:
            return Walked(
                self.anneal(*self._resized(starts, rng), walks, pool, rng)[0],
                self._finish(pooled_genes(pool)),
            )
        stations = np.full(len(starts), self._line.stations)
        return Walked(self.anneal(starts, stations, walks, pool, rng)[0], self._finish(pooled_genes(pool)))

    def anneal(
        self, starts: Genes, stations: Ints, walks: Walks, pool: Pool, rng: Generator
    ) -> tuple[Genes, Floats]:
        """Where walks on so many `stations` end, and the kernel's own values and violation there."""
        floor, objectives, times = self._floor, self._scoring.objectives, self._line.times
        prices = (walks.weights[..., None] * objectives).sum(axis=1)
        prices[:, terms.TAKT_GUIDE : terms.SPARE] = prices[:, terms.TAKT : terms.SMOOTHNESS]
        prices[:, terms.SPARE] = self._only_counts
        walk = _Walk(
            prices,
            argument(walks.moves, np.int64),
            argument(walks.heat_from, float),
            argument((walks.heat_to / walks.heat_from) ** (_ROUND / np.maximum(walks.moves, _ROUND)), float),
            argument(stations, np.int64),
            self.sequence_share,
            float(times[times > 0].mean()) if times.any() else 1.0,
            np.zeros(len(objectives)),
            np.zeros(prices.shape),
        )
        draft, ends = (
            terms.draft_for(floor, self._line.units, int(stations.max())),
            argument(starts, np.int16),
        )
        _anneal(floor, self._scoring, draft, journal_for(draft), pool, stream_from(rng), walk, ends)
        return self._finish(ends), np.column_stack([walk.reached @ objectives.T, walk.reached[:, VIOLATION]])

    def _resized(self, starts: Genes, rng: Generator) -> tuple[Genes, Ints]:
        """Some starts lose a station, and some gain an empty one. Also gives how many each may use."""
        line, plans = self._line, self._genes.split(starts)
        count = plans.station.max(axis=(1, 2)).astype(np.int64) + 1
        feasible, luck = line.score(plans, [])[1] == 0, rng.random(len(starts))
        shortening = line.instance.objectives == ["stations"]
        squeezed = feasible & (count > 1) & (shortening | (luck < _SQUEEZE_SHARE))
        widened = ~squeezed & (count < line.stations) & (luck > 1 - _WIDEN_SHARE * (2 - feasible))
        starts = starts.copy()
        station = self._genes.split(starts).station[:, 0]
        station -= squeezed[:, None] & (station > rng.integers(np.maximum(count - 1, 1))[:, None])
        if self._genes.is_movable:
            station += widened[:, None] & (station >= rng.integers(count + 1)[:, None])
        return starts, count - squeezed + widened

    def _finish(self, drafts: Genes) -> Genes:
        """A draft has each task's entry among its station's members in place of the order."""
        sequence, entry, station, side = self._genes.split(drafts)
        within = entry[:, 0] / self._line.tasks if self._floor.two_sided else np.zeros(entry[:, 0].shape)
        return self._genes.assign(sequence, within, station[:, 0].astype(np.int64), side[:, 0])


@kernel
def _anneal(
    floor: Floor,
    scoring: Scoring,
    draft: Draft,
    journal: Journal,
    pool: Pool,
    stream: Stream,
    walk: _Walk,
    plans: Genes,
) -> None:
    shared = reference(floor), reference(scoring), reference(draft), reference(journal), reference(pool)
    for number in range(len(plans)):
        _walk(*shared, stream, reference(walk), plans, number)


@helper
def _walk(
    floor: Floor,
    scoring: Scoring,
    draft: Draft,
    journal: Journal,
    pool: Pool,
    stream: Stream,
    walk: _Walk,
    plans: Genes,
    number: int,
) -> None:
    stations, units, now = walk.stations[number], len(draft.sequence), draft.terms
    _read(draft, plans, number)
    for station in range(stations):
        measure_station(floor, scoring, draft, station)
    rate, changeover = measure_sequence(floor, scoring, draft)
    add_up(floor, scoring, draft, stations, rate, changeover)
    cost, people, violation = _cost(walk, number, now), now[OPERATORS] + now[STATIONS], now[VIOLATION]
    # The typical change differs by orders of magnitude along a front of risks, so each walk measures its own.
    balance_logs = sequence_logs = balance_changes = sequence_changes = 0.0
    balance_step = sequence_step = strictness = per_head = 1.0
    heat = walk.heat[number]
    for move in range(-_ROUND, walk.moves[number]):
        if move == 0:
            balance_step = exp(balance_logs / balance_changes) if balance_changes else 1.0
            sequence_step = exp(sequence_logs / sequence_changes) if sequence_changes else balance_step
            balance_step = balance_step if balance_changes else sequence_step
            per_head = min(
                walk.prices[number, OPERATORS] + walk.prices[number, STATIONS], _COUNT_STEPS * balance_step
            )
            strictness = 10.0
        elif move % _ROUND == 0:
            heat *= walk.cooling[number]
            strictness = min(strictness * 1.1, _STRICTEST) if violation else max(strictness / 1.05, _MILDEST)
        journal.tally[0] = journal.tally[1] = 0
        launches, new_rate, new_changeover = uniform(stream) < walk.sequence_share, rate, changeover
        one = other = shift = 0
        if launches:
            one, shift = below(stream, units), below(stream, 2)
            other = (one + 1 + below(stream, min(units - 1, 8 if below(stream, 2) else units))) % units
            if draft.sequence[one] == draft.sequence[other]:
                continue
            resequence(draft.sequence, one, other, shift > 0)
            for station in range(stations if scoring.needs[OVERLOAD] else 0):
                touch(floor, draft, journal, station)
                measure_flow(scoring, draft, station)
            new_rate, new_changeover = measure_sequence(floor, scoring, draft)
        else:
            rebalance(floor, draft, journal, stream, stations)
            if not journal.tally[TOUCHED]:
                continue
            for entry in range(journal.tally[TOUCHED]):
                measure_station(floor, scoring, draft, journal.touched[entry])
        add_up(floor, scoring, draft, stations, new_rate, new_changeover)
        change = _cost(walk, number, now) - cost
        if move < 0 and abs(change) > 1e-10 * abs(cost):
            if launches:
                sequence_logs, sequence_changes = sequence_logs + log(abs(change)), sequence_changes + 1
            else:
                balance_logs, balance_changes = balance_logs + log(abs(change)), balance_changes + 1
        rise = change + per_head * (now[OPERATORS] + now[STATIONS] - people)
        rise += (now[VIOLATION] - violation) * strictness * balance_step / walk.usual_time
        if move < 0 or rise > allowance(stream, heat * (sequence_step if launches else balance_step)):
            take_back(floor, draft, journal)
            resequence(draft.sequence, other, one, shift > 0)
            continue
        cost, people, violation = _cost(walk, number, now), now[OPERATORS] + now[STATIONS], now[VIOLATION]
        rate, changeover = new_rate, new_changeover
        if not violation:
            for objective in range(len(walk.values)):
                walk.values[objective] = 0.0
                for term in range(VIOLATION):
                    walk.values[objective] += scoring.objectives[objective, term] * now[term]
            row = offer(pool, walk.values)
            if row >= 0:
                _write(draft, pool.genes, row)
    add_up(floor, scoring, draft, stations, rate, changeover)
    for term in range(TERMS):
        walk.reached[number, term] = now[term]
    _write(draft, plans, number)


@inline
def _cost(walk: _Walk, number: int, now: Floats) -> float:
    """The priced terms, other than the counts."""
    cost = 0.0
    for term in range(OPERATORS + 1, TERMS):
        cost += walk.prices[number, term] * now[term]
    return cost


@inline
def _read(draft: Draft, plans: Genes, row: int) -> None:
    units, tasks = len(draft.sequence), len(draft.station)
    for unit in range(units):
        draft.sequence[unit] = plans[row, unit]
    for station in range(len(draft.sizes)):
        draft.sizes[station] = 0
    for position in range(tasks):
        task = plans[row, units + position]
        station = plans[row, units + tasks + task]
        put_in(draft, task, station, plans[row, units + 2 * tasks + task], draft.sizes[station])


@helper
def _write(draft: Draft, plans: Genes, row: int) -> None:
    units, tasks = len(draft.sequence), len(draft.station)
    for unit in range(units):
        plans[row, unit] = draft.sequence[unit]
    for station in range(len(draft.sizes)):
        for entry in range(draft.sizes[station]):
            task = draft.members[station, entry]
            plans[row, units + task], plans[row, units + tasks + task] = entry, station
            plans[row, units + 2 * tasks + task] = draft.side[task]
