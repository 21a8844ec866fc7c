"""The walks themselves: load a plan, then cool it through rounds of both kinds of move."""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import Floats, Ints
from evaluation.jit import helper, inline, kernel
from operators.paced.walk import terms
from operators.paced.walk.exchange import note_guess, note_window
from operators.paced.walk.flow import counts_carry, keep_flow, try_loads
from operators.paced.walk.linked import load_links
from operators.paced.walk.loads import load_with_setups, measure_balance, measure_station
from operators.paced.walk.mix import load_mix
from operators.paced.walk.movement import load_movement
from operators.paced.walk.moves import close_ends
from operators.paced.walk.pairs import pairs_sum
from operators.paced.walk.progress import is_feasible, keep_terms, violation, write_draft
from operators.paced.walk.rate import load_rate
from operators.paced.walk.rebalance import rebalance
from operators.paced.walk.resequence import resequence
from operators.paced.walk.state import (
    CHAINS,
    CLOCK,
    CURSOR,
    EXCHANGES,
    KEPT,
    NEXT_OFFER,
    NOW,
    PRICE,
    SURPRISES,
    TRIED,
    State,
    needs,
)
from operators.paced.walk.tables import APART, TOGETHER, Graph, Tables
from operators.pool import Pool
from operators.population import Genes
from operators.randomness import Stream, below, uniform
from operators.references import reference
from evaluation.arrays import LANES

_ROUND = 128
"""Moves between changes of temperature and of the price of violation."""
_EXCHANGE_SHARE = 0.7
"""Of the rounds on a balance, where exchanges can be used. The others try chains."""
_MOST_SURPRISE = 3.0
"""In steps. The gain in a higher rank, which is rare and huge, must not open the screens for long."""
STRICTEST = 30.0
"""How many times its usual price violation can come to cost."""


class Schedule(NamedTuple):
    """By walk."""

    prices: Floats
    """`(walks, terms)`"""
    moves: Ints
    heat: Floats
    cooling: Floats
    """The logarithm of the last heat over the first."""
    sequence_share: Floats
    sequence_step: Floats
    """The temperature of sequence moves at heat 1."""
    balance_step: Floats
    penalty: Floats
    """The usual price of violation. It rises while a walk is infeasible, and falls while it is feasible."""


@kernel
def anneal(
    tables: Tables,
    graph: Graph | None,
    state: State,
    pool: Pool,
    stream: Stream,
    schedule: Schedule,
    plans: Genes,
    resequencing: bool | None,
    passed: Genes,
) -> Floats:
    """Walk from each row of `plans`, leaving a draft of where it stopped in its place.

    Returns `(walks, objectives + 1)`: the values there, then the violation. A line without tasks has no
    `graph`, and `resequencing` is None if the sequence does not matter; those moves are then not compiled.
    The rows of `passed`, if any, take each task's station at even steps of the walks.
    """
    tables, state, pool = reference(tables), reference(state), reference(pool)
    if graph is not None:
        tasks = reference(graph)
    reached = np.empty((len(plans), len(state.values) + 1))
    state.tally[TRIED] = 0
    walked, all_moves = 0, schedule.moves.sum()
    for walk in range(len(plans)):
        moves, heat, penalty = schedule.moves[walk], schedule.heat[walk], schedule.penalty[walk]
        sequence_step, balance_step = schedule.sequence_step[walk], schedule.balance_step[walk]
        state.tally[CLOCK] = state.tally[NEXT_OFFER] = 0
        state.tally[CURSOR] = below(stream, tables.units)
        state.slack[CHAINS] = state.slack[EXCHANGES] = heat * balance_step
        _set_prices(tables, state, schedule.prices, walk)
        _clear_stations(tables, state)
        if graph is not None:
            _load_balances(tables, tasks, state, plans, walk)
        _measure_stations(tables, state)
        _load_sequence(tables, state, plans, walk)
        state.slack[SURPRISES] = _MOST_SURPRISE * sequence_step
        load_links(state, heat * sequence_step)
        load_mix(state, heat * sequence_step)
        keep_terms(tables, state, pool)

        size = max(_ROUND, tables.units // 2 if graph is not None else 0)
        cooling = np.exp(schedule.cooling[walk] * size / max(moves, size))
        for done in range(0, moves, size):
            for term in terms.VIOLATIONS:
                state.terms[PRICE, term] = penalty
            until = min(done + size, moves) * tables.move_ticks
            in_sequence = int((until - done * tables.move_ticks) * schedule.sequence_share[walk])
            # numba leaves out a branch on None only if nothing else is in its condition.
            if graph is not None:  # noqa: SIM102
                if len(tasks.jobs):
                    exchanging = tables.exchanges and uniform(stream) < _EXCHANGE_SHARE
                    rebalance(
                        tables,
                        tasks,
                        state,
                        pool,
                        stream,
                        until - in_sequence,
                        heat * balance_step,
                        exchanging,
                    )
            if resequencing is not None:  # noqa: SIM102
                if in_sequence and state.tally[CLOCK] < until:
                    resequence(tables, state, pool, stream, until, heat * sequence_step)
            for task in range(tables.tasks if len(passed) else 0):
                passed[(walked + done) * len(passed) // all_moves, task] = state.station[0, task]
            heat *= cooling
            if is_feasible(tables, state):
                penalty = max(0.98 * penalty, 0.1 * schedule.penalty[walk])
            else:
                penalty = min(1.02 * penalty, STRICTEST * schedule.penalty[walk])

        walked += moves
        write_draft(tables, state, plans, walk)
        for objective in range(len(state.values)):
            reached[walk, objective] = state.values[objective]
        reached[walk, -1] = violation(state)
    return reached


@inline
def _set_prices(tables: Tables, state: State, prices: Floats, walk: int) -> None:
    for term in range(state.terms.shape[1]):
        state.terms[NOW, term] = 0.0
        state.terms[PRICE, term] = prices[walk, term]
    state.terms[NOW, terms.STATIONS] = tables.stations
    for earlier in range(len(state.pair_price)):
        for later in range(tables.models + 1):
            state.pair_price[earlier, later] = (
                prices[walk, terms.CHANGEOVER] * tables.changeover[earlier, later]
                + prices[walk, terms.RISK] * tables.pair_risk[earlier, later]
            )


@inline
def _clear_stations(tables: Tables, state: State) -> None:
    for station in range(tables.stations):
        for model in range(tables.models):
            state.load[station, model] = tables.fixed_load[station, model]
            state.performed[station, model] = 0.0
        for balance in range(len(state.station)):
            state.size[balance, station] = 0


@helper
def _load_balances(tables: Tables, graph: Graph, state: State, plans: Genes, row: int) -> None:
    for balance in range(len(state.station)):
        order = tables.units + balance * tables.tasks
        for position in range(tables.tasks):
            task = plans[row, order + position]
            if graph.active[balance, task]:
                _place(tables, state, balance, task, plans[row, order + state.station.size + task])
    for job in range(len(graph.jobs)):
        _count_rules(tables, graph, state, graph.jobs[job, 0], graph.jobs[job, 1])
    for station in range(tables.stations):
        for balance in range(len(state.station) if tables.has_setups else 0):
            load_with_setups(tables, state, balance, station)
    for station in range(tables.stations if tables.exchanges else 0):
        note_guess(tables, state, station)
    for task in range(tables.tasks if tables.exchanges else 0):
        note_window(tables, graph, state, task)


@helper
def _measure_stations(tables: Tables, state: State) -> None:
    for station in range(tables.stations):
        measure_station(tables, state, station)
        for term in range(LANES):
            state.terms[NOW, terms.STATION_TERMS + term] += state.parts[station, term]
        for model in range(tables.models):
            state.work[model, station] = state.load[station, model]
    measure_balance(tables, state)


@inline
def _place(tables: Tables, state: State, balance: int, task: int, station: int) -> None:
    state.station[balance, task] = station
    state.members[balance, station, state.size[balance, station]] = task
    state.size[balance, station] += 1
    for model in range(balance, balance + 1 if tables.per_model else tables.models):
        state.load[station, model] += tables.times[task, model]
        state.performed[station, model] += tables.times[task, model] > 0


@inline
def _count_rules(tables: Tables, graph: Graph, state: State, balance: int, task: int) -> None:
    station = state.station[balance, task]
    broken = 0.0 if tables.allowed[task, station] else 1.0
    job = balance * tables.tasks + task
    for link in range(graph.first_link[job], graph.first_link[job + 1]):
        shared = state.station[balance, graph.links[link, 0]] == station
        if graph.links[link, 1] == (APART if shared else TOGETHER):
            broken += 0.5
    state.terms[NOW, terms.BROKEN] += broken * tables.rule_violation
    state.terms[NOW, terms.MOVED] += 0 <= tables.current[balance, task] != station


@helper
def _load_sequence(tables: Tables, state: State, plans: Genes, row: int) -> None:
    for position in range(tables.units):
        state.sequence[NOW, position + 1] = plans[row, position]
    close_ends(tables, state)
    for position in range(tables.units + 2):
        state.sequence[KEPT, position] = state.sequence[NOW, position]
    if needs(tables, terms.CHANGEOVER):
        state.terms[NOW, terms.CHANGEOVER] = pairs_sum(tables, state, tables.changeover, NOW)
    state.terms[NOW, terms.RATE] = load_rate(tables, state)
    for term in range(len(state.flow)):
        for station in range(tables.stations):
            state.flow[term, station] = 0.0
    for group in range(0, tables.stations, LANES):
        try_loads(tables, state, group)
        keep_flow(tables, state, group)
    load_movement(tables, state, counts_carry(state))
