"""Each station's list of tasks. On a U the entry leg comes first, and two sides share one list."""

import numpy as np

from evaluation.jit import helper, inline
from evaluation.paced.tables import EITHER
from evaluation.paced.terms.view import MIXED
from operators.paced.walk.graph import Graph
from operators.paced.walk.state import FROM, SHIFTS, TASK, State
from operators.paced.walk.tables import Tables
from operators.randomness import Stream, below, bits


@inline
def unlist(state: State, balance: int, station: int, task: int) -> bool:
    """Take a task out of a station's list. Returns whether it was there."""
    size, kept = state.size[balance, station], 0
    for turn in range(size):
        member = state.members[balance, station, turn]
        state.members[balance, station, kept] = member
        kept += member != task
    state.size[balance, station] = kept
    return kept < size


@inline
def enlist(state: State, balance: int, station: int, task: int, turn: int) -> None:
    """Put a task into a station's list."""
    for later in range(state.size[balance, station], turn, -1):
        state.members[balance, station, later] = state.members[balance, station, later - 1]
    state.members[balance, station, turn] = task
    state.size[balance, station] += 1


@helper
def relist(tables: Tables, graph: Graph, state: State, stream: Stream, balance: int, since: int) -> None:
    """Move the tasks shifted from `since` on in the lists, and give each a side: mostly the lighter."""
    for entry in range(since, state.tally[SHIFTS]):
        unlist(state, balance, state.shifts[entry, FROM], state.shifts[entry, TASK])
    for entry in range(since, state.tally[SHIFTS]):
        task = state.shifts[entry, TASK]
        to = state.station[balance, task]
        turn = state.size[balance, to]
        if tables.two_sided and graph.sides[task] == EITHER:
            luck = bits(stream, 2)
            lighter = state.levels[MIXED, 2 * to + 1] < state.levels[MIXED, 2 * to]
            state.side[task] = luck & 1 if luck & 2 else lighter
        if tables.is_ordered:
            anywhere = tables.two_sided > 0 or state.shifts[entry, FROM] == to
            turn = _choose_turn(tables, graph, state, stream, balance, task, anywhere)
        enlist(state, balance, to, task, turn)


@inline
def _choose_turn(
    tables: Tables, graph: Graph, state: State, stream: Stream, balance: int, task: int, anywhere: bool
) -> int:
    """A turn in precedence order: the one that adds least setup, or any."""
    station, stop = state.station[balance, task], state.stop[balance, task]
    size = state.size[balance, station]
    low, high = 0, size
    for turn in range(size):
        member = state.members[balance, station, turn]
        at = state.stop[balance, member]
        low = turn + 1 if graph.ancestors[task, member] | (at < stop) else low
        high = min(high, turn) if graph.ancestors[member, task] | (at > stop) else high
    if anywhere or low == high:
        return low + below(stream, high - low + 1)
    best, least = low, np.inf
    for turn in range(low, high + 1):
        before = state.members[balance, station, turn - 1 if turn > 0 else size - 1]
        after = state.members[balance, station, turn if turn < size else 0]
        added = (
            graph.setups[np.int64(turn == 0), before, task]
            + graph.setups[np.int64(turn == size), task, after]
        )
        added -= graph.setups[np.int64(turn == 0 or turn == size), before, after]
        best, least = (turn, added) if added < least else (best, least)
    return best
