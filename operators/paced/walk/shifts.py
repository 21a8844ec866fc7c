"""Shifting tasks between stations on trial, then keeping or undoing the whole move."""

import numpy as np

from evaluation.arrays import LANES
from evaluation.compiling.simd import load, store
from evaluation.jit import helper, inline
from evaluation.paced.terms.view import CLOCK, HIGHEST, KEPT, LEVELS, MIXED, NOW
from operators.paced.columns import FLOOR
from operators.paced.walk.graph import AFTER, BEFORE, TIED, Graph
from operators.paced.walk.linked import RISE, ask
from operators.paced.walk.members import enlist, relist, unlist
from operators.paced.walk.state import (
    FROM,
    FROM_SIDE,
    FROM_STOP,
    PRICE,
    SHIFTS,
    TASK,
    TOUCHED,
    UNSCORED,
    State,
    copy_row,
    is_touched,
)
from operators.paced.walk.stations import measure_line, measure_place, recount_places
from operators.paced.walk.tables import Tables, station_of
from operators.randomness import Stream


@inline
def mirrored(tables: Tables, stop: int) -> int:
    """The other stop of the same station on a U. On any other line it is past the last stop."""
    return 2 * tables.stations - 1 - stop


@inline
def station_at(tables: Tables, stop: int) -> int:
    """The station of a stop."""
    return min(stop, mirrored(tables, stop))


@inline
def window_of(tables: Tables, graph: Graph, state: State, balance: int, task: int) -> tuple[int, int]:
    """The first and last stop that precedence allows a task, with the others where they are."""
    soonest, latest = 0, (tables.stations << tables.u_shaped) - 1
    job = balance * tables.tasks + task
    for link in range(graph.first_link[job], graph.first_link[job + 1]):
        stop, relation = state.stop[balance, graph.links[link, 0]], graph.links[link, 1]
        soonest = max(soonest, stop if relation == BEFORE else 0)
        latest = min(latest, stop if relation == AFTER else latest)
    return soonest, latest


@inline
def shift(
    tables: Tables, graph: Graph, state: State, stream: Stream, balance: int, task: int, to: int
) -> float:
    """Add to the move a task's shift to a stop, with the tasks that must follow it there.

    Returns the whole move's rise in energy, with `FLOOR` standing in for the flow; or `UNSCORED` if too many
    tasks must follow, and then the move can only be undone.
    """
    since, target = state.tally[SHIFTS], station_at(tables, to)
    state.tally[CLOCK] += tables.link_ticks
    if not _note_all(tables, graph, state, balance, task, to):
        return UNSCORED
    end = state.tally[SHIFTS]
    if tables.is_listed:
        shift_in_lists(tables, graph, state, stream, balance, since, target)
    else:
        for entry in range(since, end):
            _touch(tables, state, state.shifts[entry, FROM])
            _touch(tables, state, target)
            _carry_work(
                tables, graph, state, balance, state.shifts[entry, TASK], state.shifts[entry, FROM], target
            )
        measured = -1
        for entry in range(since, end + 1):
            station = state.shifts[entry, FROM] if entry < end else target
            if station != measured:
                measure_place(tables, state, station)
            measured = station
    return rise_so_far(tables, state)


@inline
def rise_so_far(tables: Tables, state: State) -> float:
    """The rise in energy of the move under trial, once its places are measured."""
    measure_line(tables, state)
    rise = 0.0
    for column in range(FLOOR, tables.first.by_pair):
        rise += state.terms[PRICE, column] * (state.terms[NOW, column] - state.terms[KEPT, column])
    return rise


@inline
def _note_all(tables: Tables, graph: Graph, state: State, balance: int, task: int, to: int) -> bool:
    entry, target = state.tally[SHIFTS], station_at(tables, to)
    if not note_shift(tables, state, balance, task, to):
        return False
    while entry < state.tally[SHIFTS]:
        job = balance * tables.tasks + state.shifts[entry, TASK]
        for link in range(graph.first_link[job], graph.first_link[job + 1]):
            other, relation = graph.links[link, 0], graph.links[link, 1]
            at = state.stop[balance, other]
            follows = (relation == BEFORE and at > to) or (relation == AFTER and at < to)
            if follows or (relation == TIED and state.station[balance, other] != target):  # noqa: SIM102
                if not note_shift(tables, state, balance, other, to):
                    return False
        entry += 1
    return True


@inline
def note_shift(tables: Tables, state: State, balance: int, task: int, to: int) -> bool:
    """Change a task's stop and the terms by task, but no load or list yet. False if the move is too long."""
    entry, home, target = state.tally[SHIFTS], state.station[balance, task], station_at(tables, to)
    if entry == len(state.shifts):
        return False
    state.tally[SHIFTS] += 1
    for column in range(tables.first.by_task, tables.first.by_line):
        state.terms[NOW, column] += ask(state, column, RISE, (balance, task, home, target), 0.0)
    state.shifts[entry, TASK], state.shifts[entry, FROM] = task, home
    state.shifts[entry, FROM_STOP], state.shifts[entry, FROM_SIDE] = (
        state.stop[balance, task],
        state.side[task],
    )
    state.stop[balance, task] = to
    if tables.u_shaped:
        state.station[balance, task], state.side[task] = target, to != target
    return True


@helper
def shift_in_lists(
    tables: Tables, graph: Graph, state: State, stream: Stream, balance: int, since: int, target: int
) -> None:
    """Make the shifts noted from `since` on. Each goes to `target`, or to a station that another leaves."""
    end = state.tally[SHIFTS]
    for entry in range(since, end + 1):
        touch_station(tables, state, balance, state.shifts[entry, FROM] if entry < end else target)
    relist(tables, graph, state, stream, balance, since)
    state.tally[CLOCK] += (end - since - 1) * tables.link_ticks // 4
    for entry in range(since, end if tables.reads_performed else 0):
        task = state.shifts[entry, TASK]
        home = state.shifts[entry, FROM] * tables.sides + (state.shifts[entry, FROM_SIDE] & tables.two_sided)
        to = state.station[balance, task] * tables.sides + (state.side[task] & tables.two_sided)
        _carry_work(tables, graph, state, balance, task, home, to)
    for entry in range(since, end + 1):
        station = state.shifts[entry, FROM] if entry < end else target
        if entry == end or not (
            station == target or (entry > since and station == state.shifts[entry - 1, FROM])
        ):
            recount_places(tables, graph, state, balance, station)


@helper
def touch_station(tables: Tables, state: State, balance: int, station: int) -> None:
    """Save a station's places and its list, the first time a move comes to it."""
    for place in range(station * tables.sides, (station + 1) * tables.sides):
        if not is_touched(state, place):
            _touch(tables, state, place)
            _save_lists(tables, state, balance, place, state.slot[place])


@inline
def _carry_work(
    tables: Tables, graph: Graph, state: State, balance: int, task: int, home: int, to: int
) -> None:
    """From one place to another."""
    if tables.per_model:
        state.load[home, balance] -= graph.times[task, balance]
        state.load[to, balance] += graph.times[task, balance]
    else:
        for first in range(0, state.load.shape[1], LANES):
            times = load(graph.times, task, first)
            store(state.load, home, first, load(state.load, home, first) - times)
            store(state.load, to, first, load(state.load, to, first) + times)
    if tables.reads_performed:
        for model in range(balance, balance + 1 if tables.per_model else tables.models):
            state.performed[home, model] -= graph.times[task, model] > 0
            state.performed[to, model] += graph.times[task, model] > 0


@inline
def _touch(tables: Tables, state: State, place: int) -> None:
    """Save a place, the first time a move comes to it."""
    if is_touched(state, place):
        return
    slot = state.tally[TOUCHED]
    state.tally[TOUCHED] += 1
    state.slot[place], state.touched[slot] = slot, place
    copy_row(state.load, place, state.saved_load, slot)
    copy_row(state.parts, place, state.saved_parts, slot)
    state.saved_levels[slot, MIXED] = state.levels[MIXED, place]
    state.saved_levels[slot, HIGHEST] = state.levels[HIGHEST, place]
    if tables.reads_performed:
        copy_row(state.performed, place, state.saved_performed, slot)


@inline
def _save_lists(tables: Tables, state: State, balance: int, place: int, slot: int) -> None:
    station = station_of(tables, place)
    if tables.reads_spread:
        copy_row(state.spread, place, state.saved_spread, slot)
    copy_row(state.amounts, place, state.saved_amounts, slot)
    for level in range(LEVELS):
        state.saved_levels[slot, level] = state.levels[level, place]
    state.saved_size[slot] = state.size[balance, station]
    for turn in range(0 if place & tables.two_sided else state.saved_size[slot]):
        state.saved_members[slot, np.uint64(turn)] = state.members[balance, station, np.uint64(turn)]


@helper
def _restore_lists(tables: Tables, state: State, balance: int, place: int, slot: int) -> None:
    station = station_of(tables, place)
    if tables.reads_spread:
        copy_row(state.saved_spread, slot, state.spread, place)
    copy_row(state.saved_amounts, slot, state.amounts, place)
    for level in range(LEVELS):
        state.levels[level, place] = state.saved_levels[slot, level]
    state.size[balance, station] = state.saved_size[slot]
    for turn in range(0 if place & tables.two_sided else state.saved_size[slot]):
        state.members[balance, station, np.uint64(turn)] = state.saved_members[slot, np.uint64(turn)]


@inline
def empties_last(tables: Tables, state: State, balance: int) -> bool:
    """Whether the move would shorten an open line. A walk keeps its station count."""
    last, left = tables.stations - 1, 0
    if not (tables.is_open and is_touched(state, last * tables.sides)):
        return False
    for other in range(len(state.size)):
        left += state.size[other, last] if other != balance or tables.is_listed else 0
    for turn in range(0 if tables.is_listed else state.size[balance, last]):
        left += state.station[balance, state.members[balance, last, turn]] == last
    for entry in range(state.tally[SHIFTS]):
        left += state.station[balance, state.shifts[entry, TASK]] == last
    return left == 0


@inline
def keep_shifts(tables: Tables, state: State, balance: int) -> None:
    """Adopt the shifts under trial."""
    for entry in range(0 if tables.is_listed else state.tally[SHIFTS]):
        task = state.shifts[entry, TASK]
        # A task that shifted twice is only in the list of its first home.
        if unlist(state, balance, state.shifts[entry, FROM], task):
            to = state.station[balance, task]
            enlist(state, balance, to, task, state.size[balance, to])


@inline
def undo_shifts(tables: Tables, state: State, balance: int) -> None:
    """Take back the shifts under trial, last first."""
    for entry in range(state.tally[SHIFTS] - 1, -1, -1):
        task = state.shifts[entry, TASK]
        state.stop[balance, task] = state.shifts[entry, FROM_STOP]
        state.station[balance, task], state.side[task] = (
            state.shifts[entry, FROM],
            state.shifts[entry, FROM_SIDE],
        )
    for slot in range(state.tally[TOUCHED]):
        place = state.touched[slot]
        copy_row(state.saved_load, slot, state.load, place)
        copy_row(state.saved_parts, slot, state.parts, place)
        state.levels[MIXED, place] = state.saved_levels[slot, MIXED]
        state.levels[HIGHEST, place] = state.saved_levels[slot, HIGHEST]
        if tables.reads_performed:
            copy_row(state.saved_performed, slot, state.performed, place)
        if tables.is_listed:
            _restore_lists(tables, state, balance, place, slot)
    copy_row(state.terms, KEPT, state.terms, NOW)
