"""Shifting tasks between stations on trial, then keeping or undoing the whole move."""

import numpy as np

from evaluation.jit import inline
from operators.paced.walk import terms
from operators.paced.walk.state import (
    FROM,
    HIGHEST,
    KEPT,
    MIXED,
    NOW,
    PLACE,
    PRICE,
    SHIFTS,
    TASK,
    TOUCHED,
    State,
    copy_row,
    needs,
)
from operators.paced.walk.tables import AFTER, APART, BEFORE, TOGETHER, Graph, Tables
from operators.randomness import Stream, below
from evaluation.arrays import LANES
from evaluation.compiling.simd import load, store, total


@inline
def window_of(tables: Tables, graph: Graph, state: State, balance: int, task: int) -> tuple[int, int]:
    """The first and last station that precedence allows a task, with the others where they are."""
    soonest, latest = 0, tables.stations - 1
    job = balance * tables.tasks + task
    for link in range(graph.first_link[job], graph.first_link[job + 1]):
        station, relation = state.station[balance, graph.links[link, 0]], graph.links[link, 1]
        soonest = max(soonest, station if relation == BEFORE else 0)
        latest = min(latest, station if relation == AFTER else latest)
    return soonest, latest


@inline
def drag_neighbours(tables: Tables, graph: Graph, state: State, balance: int, since: int, to: int) -> bool:
    """Note as shifted every task that must follow those noted from `since` on. False if too many must."""
    entry = since
    while entry < state.tally[SHIFTS]:
        job = balance * tables.tasks + state.shifts[entry, TASK]
        for link in range(graph.first_link[job], graph.first_link[job + 1]):
            other, relation = graph.links[link, 0], graph.links[link, 1]
            at = state.station[balance, other]
            if (
                (relation == BEFORE and at > to)
                or (relation == AFTER and at < to)
                or (relation == TOGETHER and at != to)
            ):
                if state.tally[SHIFTS] == graph.longest_move:
                    return False
                note_shift(tables, graph, state, balance, other, to)
        entry += 1
    return True


@inline
def note_shift(tables: Tables, graph: Graph, state: State, balance: int, task: int, to: int) -> None:
    """Change a task's station and the count of broken rules, leaving loads and lists for `carry_out`."""
    entry = state.tally[SHIFTS]
    state.tally[SHIFTS] += 1
    state.shifts[entry, TASK] = task
    home = state.shifts[entry, FROM] = state.station[balance, task]
    state.shifts[entry, PLACE] = NOT_LISTED
    state.station[balance, task] = to
    if tables.has_rules:
        broken = np.int64(tables.allowed[task, home]) - np.int64(tables.allowed[task, to])
        job = balance * tables.tasks + task
        for link in range(graph.first_link[job], graph.first_link[job + 1]):
            at, relation = state.station[balance, graph.links[link, 0]], graph.links[link, 1]
            joins = np.int64(at == to) - np.int64(at == home)
            broken += joins if relation == APART else -joins if relation == TOGETHER else 0
        state.terms[NOW, terms.BROKEN] += broken * tables.rule_violation
        today = tables.current[balance, task]
        state.terms[NOW, terms.MOVED] += np.int64(today == home) - np.int64(today == to)


NOT_LISTED = 0xFFFF


@inline
def carry_out(tables: Tables, state: State, stream: Stream, balance: int, entry: int) -> None:
    """Move a noted task's work to its new station; with setups, move it in the lists instead."""
    task, home = state.shifts[entry, TASK], state.shifts[entry, FROM]
    to = state.station[balance, task]
    touch(tables, state, home)
    touch(tables, state, to)
    if tables.per_model:
        time = tables.times[task, balance]
        state.load[home, balance] -= time
        state.load[to, balance] += time
        if needs(tables, terms.CAPACITY) and time > 0:
            state.performed[home, balance] -= 1
            state.performed[to, balance] += 1
    else:
        for first in range(0, state.load.shape[1], LANES):
            times = load(tables.times, task, first)
            store(state.load, home, first, load(state.load, home, first) - times)
            store(state.load, to, first, load(state.load, to, first) + times)
        if needs(tables, terms.CAPACITY):
            for model in range(tables.models):
                state.performed[home, model] -= tables.times[task, model] > 0
                state.performed[to, model] += tables.times[task, model] > 0
    if tables.has_setups:
        state.shifts[entry, PLACE] = _unlist(state, balance, home, task)
        _enlist(state, balance, to, task, _choose_place(tables, state, stream, balance, to, task, home == to))


@inline
def touch(tables: Tables, state: State, station: int) -> None:
    """Save a station, the first time a move comes to it."""
    slot = state.tally[TOUCHED]
    if state.slot[station] < slot and state.touched[state.slot[station]] == station:
        return
    state.tally[TOUCHED] += 1
    state.slot[station], state.touched[slot] = slot, station
    copy_row(state.load, station, state.saved_load, slot)
    if needs(tables, terms.CAPACITY):
        copy_row(state.performed, station, state.saved_performed, slot)
    store(state.saved_parts, slot, 0, load(state.parts, station, 0))
    state.saved_levels[slot, MIXED] = state.levels[MIXED, station]
    state.saved_levels[slot, HIGHEST] = state.levels[HIGHEST, station]


@inline
def saved_energy(state: State, slot: int) -> float:
    return total(load(state.saved_parts, slot, 0) * load(state.terms, PRICE, terms.STATION_TERMS))


@inline
def keep_shifts(tables: Tables, state: State, balance: int) -> None:
    """Adopt the shifts under trial."""
    sums = load(state.terms, NOW, terms.STATION_TERMS)
    for slot in range(state.tally[TOUCHED]):
        sums += load(state.parts, state.touched[slot], 0) - load(state.saved_parts, slot, 0)
    store(state.terms, NOW, terms.STATION_TERMS, sums)
    if not tables.has_setups:
        for entry in range(state.tally[SHIFTS]):
            task, home = state.shifts[entry, TASK], state.shifts[entry, FROM]
            # A task that shifted twice is only in the list of its first home.
            if _unlist(state, balance, home, task) != NOT_LISTED:
                to = state.station[balance, task]
                _enlist(state, balance, to, task, state.size[balance, to])


@inline
def undo_shifts(tables: Tables, state: State, balance: int) -> None:
    """Take back the shifts under trial, last first."""
    for entry in range(state.tally[SHIFTS] - 1, -1, -1):
        task, home = state.shifts[entry, TASK], state.shifts[entry, FROM]
        if state.shifts[entry, PLACE] != NOT_LISTED:
            _unlist(state, balance, state.station[balance, task], task)
            _enlist(state, balance, home, task, state.shifts[entry, PLACE])
        state.station[balance, task] = home
    for slot in range(state.tally[TOUCHED]):
        station = state.touched[slot]
        copy_row(state.saved_load, slot, state.load, station)
        if needs(tables, terms.CAPACITY):
            copy_row(state.saved_performed, slot, state.performed, station)
        store(state.parts, station, 0, load(state.saved_parts, slot, 0))
        state.levels[MIXED, station] = state.saved_levels[slot, MIXED]
        state.levels[HIGHEST, station] = state.saved_levels[slot, HIGHEST]
    store(state.terms, NOW, terms.BALANCE_TERMS, load(state.terms, KEPT, terms.BALANCE_TERMS))


@inline
def _unlist(state: State, balance: int, station: int, task: int) -> int:
    """Take a task out of a station's list. Returns where it was, if it was there."""
    found, kept = NOT_LISTED, 0
    for place in range(state.size[balance, station]):
        member = state.members[balance, station, place]
        state.members[balance, station, kept] = member
        found = place if member == task else found
        kept += member != task
    state.size[balance, station] = kept
    return found


@inline
def _enlist(state: State, balance: int, station: int, task: int, place: int) -> None:
    for later in range(state.size[balance, station], place, -1):
        state.members[balance, station, later] = state.members[balance, station, later - 1]
    state.members[balance, station, place] = task
    state.size[balance, station] += 1


@inline
def _choose_place(
    tables: Tables, state: State, stream: Stream, balance: int, station: int, task: int, anywhere: bool
) -> int:
    """A place in precedence order: the one that adds least setup, or any."""
    size = state.size[balance, station]
    low, high = 0, size
    for place in range(size):
        member = state.members[balance, station, place]
        low = place + 1 if tables.ancestors[task, member] else low
        high = min(high, place) if tables.ancestors[member, task] else high
    if anywhere or low == high:
        return low + below(stream, high - low + 1)
    best, least = low, np.inf
    for place in range(low, high + 1):
        before = state.members[balance, station, place - 1 if place > 0 else size - 1]
        after = state.members[balance, station, place if place < size else 0]
        added = (
            tables.setups[np.int64(place == 0), before, task]
            + tables.setups[np.int64(place == size), task, after]
        )
        added -= tables.setups[np.int64(place == 0 or place == size), before, after]
        best, least = (place, added) if added < least else (best, least)
    return best
