"""Moves on a balance: ejection chains.

A chain shifts one task, then keeps passing a task from the fullest station it has touched to the
emptiest, until the plan is good enough to accept or the chain is too long.
"""

import numpy as np

from evaluation.jit import helper, inline
from operators.paced.walk import terms
from operators.paced.walk.flow import has_flow, keep_flow, try_flow
from operators.paced.walk.loads import load_with_setups, measure_balance, measure_station
from operators.paced.walk.progress import adapt_slack, keep_terms
from operators.paced.walk.shifts import (
    carry_out,
    drag_neighbours,
    keep_shifts,
    note_shift,
    saved_energy,
    undo_shifts,
    window_of,
)
from operators.paced.walk.state import FROM, KEPT, MIXED, NOW, PRICE, SHIFTS, TOUCHED, State
from operators.paced.walk.tables import Graph, Tables
from operators.pool import Pool
from operators.randomness import Stream, allowance, below, bits
from operators.simd import LANES, load, total

_LINKS = 4
_BALANCE_BITS = ((1 << LANES) - 1) << terms.BALANCE_TERMS


@helper
def rebalance(
    tables: Tables,
    graph: Graph,
    state: State,
    pool: Pool,
    stream: Stream,
    moves: int,
    temperature: float,
    slack: float,
) -> float:
    """Try `moves` moves, each link of a chain being one. Returns the adapted slack."""
    while moves > 0:
        job = below(stream, len(graph.jobs))
        balance, task = graph.jobs[job, 0], graph.jobs[job, 1]
        allowed = allowance(stream, temperature)
        state.tally[SHIFTS] = state.tally[TOUCHED] = 0
        wanted, accepted, estimate = -1, False, 0.0
        for link in range(min(_LINKS, moves)):
            moves -= 1
            if link:
                task, wanted, found = _next_link(tables, state, stream, balance)
                if not found:
                    continue
            since = state.tally[SHIFTS]
            if since == graph.longest_move or not _shift(tables, graph, state, stream, balance, task, wanted):
                break
            estimate = _measure(tables, state, balance, since)
            if has_flow(tables) and estimate - slack <= allowed:
                rise = estimate + _follow_flow(tables, state, balance)
                slack = adapt_slack(slack, estimate - rise)
                accepted = rise <= allowed
                _settle_flow(tables, state, balance, accepted)
            else:
                accepted = not has_flow(tables) and estimate <= allowed
            if accepted:
                break
        if accepted:
            keep_shifts(tables, state, balance)
            keep_terms(tables, state, pool)
        else:
            undo_shifts(tables, state, balance)
    return slack


@inline
def _next_link(tables: Tables, state: State, stream: Stream, balance: int) -> tuple[int, int, bool]:
    """A task of the fullest touched station, the emptiest one, and whether the task has not shifted yet."""
    fullest = emptiest = state.touched[0]
    most, least = -np.inf, np.inf
    for slot in range(state.tally[TOUCHED]):
        station = state.touched[slot]
        if tables.per_model:
            gain = state.load[station, balance] - state.saved_load[slot, balance]
        else:
            gain = state.levels[MIXED, station] - state.saved_levels[slot, MIXED]
        fullest, most = (station, gain) if gain > most else (fullest, most)
        emptiest, least = (station, gain) if gain < least else (emptiest, least)
    size = state.size[balance, fullest]
    task = state.members[balance, fullest, below(stream, size)]
    return task, emptiest, size > 0 and state.station[balance, task] == fullest and task != state.shifts[0, 0]


@inline
def _shift(
    tables: Tables, graph: Graph, state: State, stream: Stream, balance: int, task: int, wanted: int
) -> bool:
    """Shift a task, to station `wanted` if it can go there, with the tasks that must follow."""
    home = state.station[balance, task]
    soonest, latest = window_of(tables, graph, state, balance, task)
    luck = bits(stream, 8)
    if soonest <= wanted <= latest and luck >= 32:
        to = wanted
    elif tables.stations == 1 or (tables.has_setups and wanted < 0 and luck >= 208):
        to = home
    elif soonest < latest and luck >= 16:
        to = soonest + below(stream, latest - soonest)
        to += to >= home
    elif wanted >= 0 and abs(wanted - home) == 1:
        to = wanted
    else:
        to = home + 1 if home == 0 or (luck & 1 and home + 1 < tables.stations) else home - 1
    since = state.tally[SHIFTS]
    note_shift(tables, graph, state, balance, task, to)
    if (tables.has_rules or not soonest <= to <= latest) and not drag_neighbours(
        tables, graph, state, balance, since, to
    ):
        return False
    for entry in range(since, state.tally[SHIFTS]):
        carry_out(tables, state, stream, balance, entry)
    return True


@inline
def _measure(tables: Tables, state: State, balance: int, since: int) -> float:
    """Rescore the stations that the shifts from `since` on touched. Returns the chain's estimated rise."""
    for entry in range(since, state.tally[SHIFTS] + 1):
        if entry < state.tally[SHIFTS]:
            station = state.shifts[entry, FROM]
        else:
            station = state.station[balance, state.shifts[since, 0]]
        if tables.has_setups:
            load_with_setups(tables, state, balance, station)
        slot = state.slot[station]
        state.rise[slot] = measure_station(tables, state, station) - saved_energy(state, slot)
    rise = 0.0
    for slot in range(state.tally[TOUCHED]):
        rise += state.rise[slot]
    if tables.needs & _BALANCE_BITS:
        measure_balance(tables, state)
        change = load(state.terms, NOW, terms.BALANCE_TERMS) - load(state.terms, KEPT, terms.BALANCE_TERMS)
        rise += total(change * load(state.terms, PRICE, terms.BALANCE_TERMS))
    return rise


@inline
def _follow_flow(tables: Tables, state: State, balance: int) -> float:
    """By how much the true rise differs from the estimate, which stood on the floor of utility work."""
    rise = 0.0
    for slot in range(state.tally[TOUCHED]):
        station = state.touched[slot]
        for model in range(balance, balance + 1 if tables.per_model else tables.models):
            state.work[model, station] = state.load[station, model]
        floor = state.parts[station, terms.FLOOR] - state.saved_parts[slot, terms.FLOOR]
        rise -= state.terms[PRICE, terms.FLOOR] * floor
    for slot in range(state.tally[TOUCHED]):
        if _opens_group(state, slot):
            rise += try_flow(tables, state, state.touched[slot] // LANES * LANES, 1, tables.units)
    return rise


@inline
def _settle_flow(tables: Tables, state: State, balance: int, keep: bool) -> None:
    for slot in range(state.tally[TOUCHED]):
        station = state.touched[slot]
        if not keep:
            for model in range(balance, balance + 1 if tables.per_model else tables.models):
                state.work[model, station] = state.saved_load[slot, model]
        elif _opens_group(state, slot):
            keep_flow(state, station // LANES * LANES)
            state.stale[station // LANES] = True


@inline
def _opens_group(state: State, slot: int) -> bool:
    """Whether no earlier touched station shares this one's lanes."""
    first = True
    for earlier in range(slot):
        first &= state.touched[earlier] // LANES != state.touched[slot] // LANES
    return first
