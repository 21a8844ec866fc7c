"""The walks themselves: load a plan, then cool it through rounds of both kinds of move."""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import Floats, Ints
from evaluation.jit import helper, inline, kernel
from operators.paced.walk import terms
from operators.paced.walk.flow import keep_flow, rate_rise, refresh_movement, try_flow
from operators.paced.walk.loads import load_with_setups, measure_balance, measure_station
from operators.paced.walk.progress import is_feasible, keep_terms, violation, write_draft
from operators.paced.walk.rebalance import rebalance
from operators.paced.walk.resequence import close_ends, resequence
from operators.paced.walk.state import KEPT, NOW, PRICE, State
from operators.paced.walk.tables import APART, TOGETHER, Graph, Tables
from operators.pool import Pool
from operators.population import Genes
from operators.randomness import Stream
from operators.references import reference
from operators.simd import LANES

_ROUND = 128
"""Moves between changes of temperature and of the price of violation."""
STRICTEST = 30.0
"""How many times its usual price violation can come to cost."""


class Schedule(NamedTuple):
    """By walk."""

    prices: Floats
    """`(walks, TERMS)`"""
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
    tables: Tables, graph: Graph, state: State, pool: Pool, stream: Stream, schedule: Schedule, plans: Genes
) -> Floats:
    """Walk from each row of `plans`, leaving a draft of where it stopped in its place.

    Returns `(walks, objectives + 1)`: the values there, then the violation.
    """
    tables, graph, state, pool = reference(tables), reference(graph), reference(state), reference(pool)
    reached = np.empty((len(plans), len(state.values) + 1))
    for walk in range(len(plans)):
        _set_prices(tables, state, schedule.prices, walk)
        _load_balances(tables, graph, state, plans, walk)
        _load_sequence(tables, state, plans, walk)
        keep_terms(tables, state, pool)

        moves, heat, penalty = schedule.moves[walk], schedule.heat[walk], schedule.penalty[walk]
        cooling = np.exp(schedule.cooling[walk] * _ROUND / max(moves, _ROUND))
        sequence_step, balance_step = schedule.sequence_step[walk], schedule.balance_step[walk]
        sequence_slack, balance_slack = sequence_step * heat, balance_step * heat
        for done in range(0, moves, _ROUND):
            state.terms[PRICE, terms.LOAD_EXCESS] = state.terms[PRICE, terms.LATE] = penalty
            state.terms[PRICE, terms.BROKEN] = penalty
            size = min(_ROUND, moves - done)
            in_sequence = int(size * schedule.sequence_share[walk])
            if in_sequence < size and len(graph.jobs):
                balance_slack = rebalance(
                    tables, graph, state, pool, stream, size - in_sequence, heat * balance_step, balance_slack
                )
            if in_sequence:
                refresh_movement(tables, state)
                sequence_slack = resequence(
                    tables, state, pool, stream, in_sequence, heat * sequence_step, sequence_slack
                )
            heat *= cooling
            if is_feasible(tables, state):
                penalty = max(0.98 * penalty, 0.1 * schedule.penalty[walk])
            else:
                penalty = min(1.02 * penalty, STRICTEST * schedule.penalty[walk])

        write_draft(tables, state, plans, walk)
        for objective in range(len(state.values)):
            reached[walk, objective] = state.values[objective]
        reached[walk, -1] = violation(state)
    return reached


@inline
def _set_prices(tables: Tables, state: State, prices: Floats, walk: int) -> None:
    for term in range(terms.TERMS):
        state.terms[NOW, term] = 0.0
        state.terms[PRICE, term] = prices[walk, term]
    state.terms[NOW, terms.STATIONS] = tables.stations
    for earlier in range(tables.models + 1):
        for later in range(tables.models + 1):
            state.pair_price[earlier, later] = (
                prices[walk, terms.CHANGEOVER] * tables.changeover[earlier, later]
                + prices[walk, terms.RISK] * tables.pair_risk[earlier, later]
            )


@helper
def _load_balances(tables: Tables, graph: Graph, state: State, plans: Genes, row: int) -> None:
    for station in range(tables.stations):
        for model in range(tables.models):
            state.load[station, model] = tables.fixed_load[station, model]
            state.performed[station, model] = 0.0
        for balance in range(len(state.station)):
            state.size[balance, station] = 0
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
        for model in range(tables.models):
            state.lead[position, model] = 0.0
    for position in range(1, tables.units + 1):
        pair = tables.changeover[state.sequence[NOW, position - 1], state.sequence[NOW, position]]
        state.terms[NOW, terms.CHANGEOVER] += pair
    state.terms[NOW, terms.RATE] = rate_rise(tables, state, 1, tables.units, True)
    for term in range(len(state.flow)):
        for station in range(tables.stations):
            state.flow[term, station] = 0.0
    for group in range(0, tables.stations, LANES):
        try_flow(tables, state, group, 1, tables.units)
        keep_flow(state, group)
        state.stale[group // LANES] = True
