"""What a walk changes: its plan, the quantities derived from it, and the means to undo a move."""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import LANES, Flags, Floats, Ints, aligned, padded
from evaluation.compiling.simd import load, store
from evaluation.jit import inline
from evaluation.limits import MAX_CREW
from evaluation.paced.terms.view import CLOCK, KEPT, LEVELS
from operators.paced.columns import FLOOR, STATIONS
from operators.paced.walk.graph import Graph
from operators.paced.walk.tables import Tables

PRICE = KEPT + 1
"""The last row of `State.terms`, after `NOW` and `KEPT`."""

SHIFTS, TOUCHED, TRIED, CURSOR, NEXT_OFFER, TALLIES = range(CLOCK + 1, CLOCK + 7)
"""Entries of `State.tally`."""

GAIN, EFFORT, SLACK = range(3)
"""Columns of `State.mix`."""

CHAINS, EXCHANGES, SURPRISES = range(3)
"""Entries of `State.slack`. The last is the most that `link_slack` can grow to."""

ENTRY, DATA, TICKS = range(3)
"""Columns of `State.links`."""

CHANGE, SO_FAR = range(2)
"""Columns of `State.link_trial`."""

SOONEST, LATEST = range(2)
"""Columns of `State.window`."""

TASK, FROM, FROM_STOP, FROM_SIDE = range(4)
"""Columns of `State.shifts`."""

NO_TASK = -1

UNSCORED = 1e300
"""The rise of a move that was given up."""


class State(NamedTuple):
    """Implements `evaluation.paced.terms.view.Walk`, which describes the fields that terms may read.

    `operators.paced.layout` says what a stop is.
    """

    terms: Floats
    """`(3, columns)`"""
    values: Floats
    """`(objectives,)`"""
    sequence: Ints
    station: Ints
    stop: Ints
    """Like `station`, and the very same array unless the line is a U."""
    side: Ints
    members: Ints
    size: Ints
    load: Floats
    spread: Floats
    performed: Floats
    amounts: Floats
    levels: Floats
    tally: Ints
    parts: Floats
    """`(places, columns)`: each place's share of the columns that are sums over places, from `FLOOR` on."""
    finish: Floats
    """`(tasks, models)`: when each ends, at the two-sided station last worked out."""
    ends: Ints
    """`(2, 2, models)`: there, the first and the last task that each model performs on each side."""
    work: Floats
    """`(models, stations)`: `load` with stations in lanes. The later of two sides; 0 for a crew."""
    single: Floats
    """`(1, stations)`: 1 where a station has one operator, so that its lane tells all."""
    flow: Floats
    """`(columns, stations)`: each station's share of the flow's columns."""
    trial_flow: Floats
    lag: Floats
    """`(2 * positions, stations)`: the operators' movement under the kept plan, two rows to a unit."""
    coarse_lag: Ints
    """`lag` again, in bytes."""
    lag_row: Ints
    """Like `sequence`: the row of `lag` that each position leaves going forwards. Its twin goes back."""
    stale: Flags
    """By group of stations: whether the balance has changed since their movement was recorded."""
    stands: Floats
    """Where each operator of the station last followed stands, and `unit_times` `(2, units)` there."""
    unit_times: Floats
    pair_price: Floats
    """`(1, models + 1, models + 1)`: all of `Tables.by_pair`, priced."""
    mix: Floats
    """How each style of sequence move has lately fared; then each focus: none, or one sequence term."""
    links: Ints
    """By column: where a term's code and data are."""
    link_trial: Floats
    """By column: a sequence term's change under the move last tried, and the rise in energy up to it."""
    link_slack: Floats
    """`(styles, columns)`: how much a move has lately gained after that term, at best."""
    slack: Floats
    window: Ints
    """By task of a shared balance: the stops that precedence allows it."""
    guess: Floats
    """By station: its overload, as exchanges guess it from the loads."""
    traded: Floats
    partners: Ints
    shifts: Ints
    """The tasks shifted by the move under trial."""
    touched: Ints
    """The places it touched. A place's *slot* is its index here, and its row in the saved arrays."""
    slot: Ints
    saved_load: Floats
    saved_spread: Floats
    saved_performed: Floats
    saved_amounts: Floats
    saved_parts: Floats
    saved_levels: Floats
    saved_members: Ints
    saved_size: Ints


def make_state(tables: Tables, graph: Graph) -> State:
    """Room for the walks on one line."""
    balances, positions, columns = len(graph.active), tables.units + 2, tables.sums.shape[1]
    models, stations, places = padded(tables.models), padded(tables.stations), len(tables.fixed_load)
    slots, parts = min(places, 4 * graph.longest_move), padded(tables.first.by_task - FLOOR)
    station = np.zeros((balances, tables.tasks), np.uint16)
    return State(
        terms=aligned((3, columns)),
        values=np.zeros(len(tables.sums) - 1),
        sequence=np.zeros((2, positions), np.uint16),
        station=station,
        stop=station.copy() if tables.u_shaped else station,
        side=np.zeros(tables.tasks, np.uint16),
        members=np.zeros((balances, tables.stations, tables.tasks), np.uint16),
        size=np.zeros((balances, tables.stations), np.int64),
        load=aligned((places, models)),
        spread=aligned((places, models)),
        performed=aligned((places, models)),
        amounts=aligned((places, graph.amounts.shape[1])),
        levels=aligned((LEVELS, padded(places))),
        tally=np.zeros(TALLIES, np.int64),
        parts=aligned((places, parts)),
        finish=aligned((tables.tasks * tables.two_sided, models)),
        ends=np.zeros((2, 2, models), np.int64),
        work=aligned((tables.models, stations)),
        single=np.ones((1, stations)),
        flow=aligned((STATIONS, stations)),
        trial_flow=aligned((STATIONS, stations)),
        lag=aligned((2 * positions, stations)),
        coarse_lag=aligned((2 * positions, tables.coarse_room.size // 8)).view(np.uint8),
        lag_row=np.zeros((2, positions), np.uint16),
        stale=np.zeros(stations // LANES, bool),
        stands=np.zeros(MAX_CREW),
        unit_times=np.zeros((2, tables.units)),
        pair_price=np.zeros_like(tables.by_pair[:1]),
        mix=np.zeros((len(tables.styles) + 1 + tables.first.end - tables.first.by_sequence, 3)),
        links=np.zeros((columns, 3), np.int64),
        link_trial=np.zeros((columns, 2)),
        link_slack=np.zeros((len(tables.styles), columns)),
        slack=np.zeros(3),
        window=np.zeros((tables.tasks, 2), np.uint16),
        guess=np.zeros(tables.stations),
        traded=aligned((2, models)),
        partners=np.zeros(tables.tasks + 1, np.uint16),
        shifts=np.zeros((graph.longest_move, 4), np.uint16),
        touched=np.zeros(slots, np.uint16),
        slot=np.zeros(places, np.uint16),
        saved_load=aligned((slots, models)),
        saved_spread=aligned((slots, models)),
        saved_performed=aligned((slots, models)),
        saved_amounts=aligned((slots, graph.amounts.shape[1])),
        saved_parts=aligned((slots, parts)),
        saved_levels=np.zeros((slots, LEVELS)),
        saved_members=np.zeros((slots, tables.tasks), np.uint16),
        saved_size=np.zeros(slots, np.int64),
    )


@inline
def copy_row(source: Floats, row: int, target: Floats, target_row: int) -> None:
    """Copy one row to another. Kernels that count no references cannot assign to a slice."""
    for first in range(0, source.shape[1], LANES):
        store(target, target_row, first, load(source, row, first))


@inline
def is_touched(state: State, place: int) -> bool:
    """Whether the move under trial has come to a place."""
    return state.slot[place] < state.tally[TOUCHED] and state.touched[state.slot[place]] == place
