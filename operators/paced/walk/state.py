"""What a walk changes: its plan, the quantities derived from it, and the means to undo a move."""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import Flags, Floats, Ints
from evaluation.jit import inline
from operators.paced.walk.tables import Graph, Tables
from operators.paced.walk.terms import FLOW_TERMS, LATE
from evaluation.arrays import LANES, aligned, padded
from evaluation.compiling.simd import load, store

NOW, KEPT, PRICE = range(3)
"""Rows of `State.terms`: under trial, as last accepted, and the cost of each. `sequence` has two."""

MIXED, HIGHEST = range(2)
"""Rows of `State.levels`."""

FLOW_ROWS = LATE + 1 - FLOW_TERMS
"""`State.flow` has a row for each flow term that is a sum over stations."""

SHIFTS, TOUCHED, CLOCK, TRIED, CURSOR, NEXT_OFFER, TALLIES = range(7)
"""Entries of `State.tally`.

The clock counts a walk's effort in *ticks*, by a rough model in which a tick is a nanosecond. It makes an
epoch last about as long whatever the walk meets, and yet is the same on every machine.
"""

GAIN, EFFORT, SLACK = range(3)
"""Columns of `State.mix`."""

CHAINS, EXCHANGES, SURPRISES = range(3)
"""Entries of `State.slack`. The last is the most that `link_slack` can grow to."""

ENTRY, DATA, TICKS, IS_RULE = range(4)
"""Columns of `State.links`."""

CHANGE, SO_FAR = range(2)
"""Columns of `State.link_trial`."""

SOONEST, LATEST = range(2)
"""Columns of `State.window`."""

TASK, FROM, PLACE = range(3)
"""Columns of `State.shifts`."""


class State(NamedTuple):
    """Axes of models and of stations are padded to lanes where they come last.

    Positions run from 1 to `units`; positions 0 and `units + 1` hold the neighbours across the ends.
    """

    terms: Floats
    values: Floats
    """`(objectives,)`"""
    sequence: Ints
    """`(2, positions)`"""
    station: Ints
    """`(balances, tasks)`"""
    members: Ints
    """`(balances, stations, places)`: each station's tasks, in order if there are setups."""
    size: Ints
    load: Floats
    """`(stations, models)`"""
    performed: Floats
    parts: Floats
    """`(stations, LANES)`: each station's share of the station terms."""
    levels: Floats
    """`(2, stations)`"""
    work: Floats
    """`(models, stations)`: `load` again, with stations in lanes."""
    flow: Floats
    trial_flow: Floats
    lag: Floats
    """`(2 * positions, stations)`: the operators' movement under the kept plan, two rows to a unit."""
    coarse_lag: Ints
    """`lag` again, in bytes."""
    side: Ints
    """Like `sequence`: the row of `lag` that each position leaves going forwards. Its twin goes back."""
    stale: Flags
    """By group of stations: whether the balance has changed since their movement was recorded."""
    rank: Ints
    """By position: how many units of its model come before it."""
    next_rank: Ints
    pair_price: Floats
    mix: Floats
    """How each style of sequence move has lately fared; then each focus: none, or one sequence term."""
    links: Ints
    """By sequence term: where its code and data are. The quick ones come first."""
    link_trial: Floats
    """By sequence term: its change under the move last tried, and the rise in energy up to it."""
    link_slack: Floats
    """`(styles, sequence terms)`: how much a move has lately gained after that term, at best."""
    slack: Floats
    window: Ints
    """By task of a shared balance: the stations that precedence allows it."""
    guess: Floats
    """By station: its energy, as exchanges guess it from the loads."""
    traded: Floats
    partners: Ints
    tally: Ints
    shifts: Ints
    """The tasks shifted by the move under trial."""
    touched: Ints
    """The stations it touched. A station's *slot* is its place here, and its row in the saved arrays."""
    slot: Ints
    rise: Floats
    """By slot: the change in the station terms' energy."""
    saved_load: Floats
    saved_performed: Floats
    saved_parts: Floats
    saved_levels: Floats


def make_state(tables: Tables, graph: Graph, links: int) -> State:
    """Room for the walks on one line."""
    balances, positions = len(graph.active), tables.units + 2
    models, stations = padded(tables.models), padded(tables.stations)
    slots = min(tables.stations, 2 * graph.longest_move)
    return State(
        terms=np.zeros((3, tables.objectives.shape[1])),
        values=np.zeros(len(tables.objectives)),
        sequence=np.zeros((2, positions), np.uint16),
        station=np.zeros((balances, tables.tasks), np.uint16),
        members=np.zeros((balances, tables.stations, tables.tasks), np.uint16),
        size=np.zeros((balances, tables.stations), np.int64),
        load=aligned((tables.stations, models)),
        performed=np.zeros((tables.stations, models)),
        parts=np.zeros((tables.stations, LANES)),
        levels=np.zeros((2, stations)),
        work=aligned((tables.models, stations)),
        flow=np.zeros((FLOW_ROWS, stations)),
        trial_flow=np.zeros((FLOW_ROWS, stations)),
        lag=aligned((2 * positions, stations)),
        coarse_lag=aligned((2 * positions, tables.coarse_room.size // 8)).view(np.uint8),
        side=np.zeros((2, positions), np.uint16),
        stale=np.zeros(stations // LANES, bool),
        rank=np.zeros(positions, np.uint16),
        next_rank=np.zeros(tables.models, np.uint16),
        pair_price=np.zeros_like(tables.changeover),
        mix=np.zeros((len(tables.styles) + 1 + links, 3)),
        links=np.zeros((links, 4), np.int64),
        link_trial=np.zeros((links, 2)),
        link_slack=np.zeros((len(tables.styles), links)),
        slack=np.zeros(3),
        window=np.zeros((tables.tasks, 2), np.uint16),
        guess=np.zeros(tables.stations),
        traded=aligned((2, models)),
        partners=np.zeros(tables.tasks + 1, np.uint16),
        tally=np.zeros(TALLIES, np.int64),
        shifts=np.zeros((graph.longest_move, 3), np.uint16),
        touched=np.zeros(slots, np.uint16),
        slot=np.zeros(tables.stations, np.uint16),
        rise=np.zeros(slots),
        saved_load=np.zeros((slots, models)),
        saved_performed=np.zeros((slots, models)),
        saved_parts=np.zeros((slots, LANES)),
        saved_levels=np.zeros((slots, 2)),
    )


@inline
def needs(tables: Tables, term: int) -> bool:
    """Whether the walk keeps this term up to date."""
    return (tables.needs >> term) & 1 != 0


@inline
def copy_row(source: Floats, row: int, target: Floats, target_row: int) -> None:
    """Copy one row to another. Kernels that count no references cannot assign to a slice."""
    for first in range(0, source.shape[1], LANES):
        store(target, target_row, first, load(source, row, first))
