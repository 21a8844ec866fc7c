"""Moves on a balance: ejection chains.

A chain shifts one task, then keeps passing a task from the fullest station it has touched to the
emptiest, until the plan is good enough to accept or the chain is too long.
"""

import numpy as np

from evaluation.jit import helper, inline
from operators.paced.walk import terms
from operators.paced.walk.exchange import NO_TASK, find_exchange, note_guess, note_windows_around
from operators.paced.walk.flow import has_flow, keep_flow, try_loads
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
from operators.paced.walk.state import (
    CHAINS,
    CLOCK,
    EXCHANGES,
    FROM,
    KEPT,
    MIXED,
    NOW,
    PRICE,
    SHIFTS,
    TASK,
    TOUCHED,
    TRIED,
    State,
)
from operators.paced.walk.tables import Graph, Tables
from operators.pool import Pool
from operators.randomness import Stream, allowance, below, bits
from evaluation.arrays import LANES
from evaluation.compiling.simd import load, total

_LINKS = 4
_BALANCE_BITS = ((1 << LANES) - 1) << terms.BALANCE_TERMS


@helper
def rebalance(
    tables: Tables,
    graph: Graph,
    state: State,
    pool: Pool,
    stream: Stream,
    until: int,
    temperature: float,
    exchanging: bool,
) -> None:
    """Try exchanges, or else chains, until the walk's clock shows `until`."""
    while state.tally[CLOCK] < until:
        job = below(stream, len(graph.jobs))
        balance, task = graph.jobs[job, 0], graph.jobs[job, 1]
        allowed = allowance(stream, temperature)
        to, second, partner, guess, home = -1, NO_TASK, NO_TASK, 0.0, state.station[balance, task]
        if exchanging:
            to, second, partner, guess = find_exchange(
                tables, state, stream, task, allowed + state.slack[EXCHANGES]
            )
            if to < 0:
                continue
        state.tally[SHIFTS] = state.tally[TOUCHED] = 0
        accepted = False
        for link in range(1 + (second >= 0) + (partner >= 0) if exchanging else _LINKS):
            state.tally[TRIED] += not exchanging
            state.tally[CLOCK] += tables.link_ticks
            if link and exchanging:
                task = second if link == 1 and second >= 0 else partner
                to = state.touched[1] if state.station[balance, task] == home else home
            elif link:
                task, to, found = _next_link(tables, state, stream, balance)
                if not found:
                    continue
            if not exchanging:
                to = _choose_station(tables, graph, state, stream, balance, task, to)
            since = state.tally[SHIFTS]
            if since == graph.longest_move or not _shift(tables, graph, state, stream, balance, task, to):
                break
            estimate = _measure(tables, state, balance, since)
            if exchanging and link < (second >= 0) + (partner >= 0):
                continue
            rise = estimate
            if has_flow(tables):
                if estimate - state.slack[CHAINS] > allowed and not exchanging:
                    continue
                rise += _follow_flow(tables, state, balance)
                _settle_flow(tables, state, balance, rise <= allowed)
            kind, expected = (EXCHANGES, guess) if exchanging else (CHAINS, estimate)
            state.slack[kind] = adapt_slack(state.slack[kind], expected - rise)
            accepted = rise <= allowed
            if accepted:
                break
        if accepted:
            _keep(tables, graph, state, balance)
            keep_terms(tables, state, pool)
        else:
            undo_shifts(tables, state, balance)


@inline
def _keep(tables: Tables, graph: Graph, state: State, balance: int) -> None:
    keep_shifts(tables, state, balance)
    state.tally[CLOCK] += tables.link_ticks
    if tables.exchanges:
        for entry in range(state.tally[SHIFTS]):
            note_windows_around(tables, graph, state, state.shifts[entry, TASK])
        for slot in range(state.tally[TOUCHED]):
            note_guess(tables, state, state.touched[slot])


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
def _choose_station(
    tables: Tables, graph: Graph, state: State, stream: Stream, balance: int, task: int, wanted: int
) -> int:
    """Where a task shifts to: mostly `wanted` if it can go there, and now and then out of its window."""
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
    return to


@inline
def _shift(
    tables: Tables, graph: Graph, state: State, stream: Stream, balance: int, task: int, to: int
) -> bool:
    """Shift a task, with those that must follow. False if too many must."""
    since = state.tally[SHIFTS]
    note_shift(tables, graph, state, balance, task, to)
    if not drag_neighbours(tables, graph, state, balance, since, to):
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
            rise += try_loads(tables, state, state.touched[slot] // LANES * LANES)
            state.tally[CLOCK] += 15 + 2 * tables.units
    return rise


@inline
def _settle_flow(tables: Tables, state: State, balance: int, keep: bool) -> None:
    for slot in range(state.tally[TOUCHED]):
        station = state.touched[slot]
        if not keep:
            for model in range(balance, balance + 1 if tables.per_model else tables.models):
                state.work[model, station] = state.saved_load[slot, model]
        elif _opens_group(state, slot):
            keep_flow(tables, state, station // LANES * LANES)
            state.stale[station // LANES] = True


@inline
def _opens_group(state: State, slot: int) -> bool:
    """Whether no earlier touched station shares this one's lanes."""
    first = True
    for earlier in range(slot):
        first &= state.touched[earlier] // LANES != state.touched[slot] // LANES
    return first
