"""What a walk changes: its plan, the quantities derived from it, and the means to undo a move."""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import Flags, Floats, Ints
from evaluation.jit import inline
from operators.paced.walk.tables import Graph, Tables
from operators.paced.walk.terms import FLOW_TERMS, LATE, TERMS
from operators.simd import LANES, load, padded, store

NOW, KEPT, PRICE = range(3)
"""Rows of `State.terms`: under trial, as last accepted, and the cost of each. `sequence` has two."""

MIXED, HIGHEST = range(2)
"""Rows of `State.levels`."""

FLOW_ROWS = LATE + 1 - FLOW_TERMS
"""`State.flow` has a row for each flow term that is a sum over stations."""

SHIFTS, TOUCHED = range(2)
"""Entries of `State.tally`."""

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
    start: Floats
    """`(positions, stations)`, like `unfinished` and `time`: the operators' movement under the kept plan."""
    unfinished: Floats
    time: Floats
    stale: Flags
    """By group of stations: whether the balance has changed since their movement was recorded."""
    lead: Floats
    """`(positions, models)`: each model's lead over its ideal rate."""
    pair_price: Floats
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


def make_state(tables: Tables, graph: Graph) -> State:
    balances, positions = len(graph.active), tables.units + 2
    models, stations = padded(tables.models), padded(tables.stations)
    slots = min(tables.stations, 2 * graph.longest_move)
    return State(
        terms=np.zeros((3, TERMS)),
        values=np.zeros(len(tables.objectives)),
        sequence=np.zeros((2, positions), np.uint16),
        station=np.zeros((balances, tables.tasks), np.uint16),
        members=np.empty((balances, tables.stations, tables.tasks), np.uint16),
        size=np.zeros((balances, tables.stations), np.int64),
        load=np.zeros((tables.stations, models)),
        performed=np.zeros((tables.stations, models)),
        parts=np.zeros((tables.stations, LANES)),
        levels=np.zeros((2, stations)),
        work=np.zeros((tables.models, stations)),
        flow=np.zeros((FLOW_ROWS, stations)),
        trial_flow=np.zeros((FLOW_ROWS, stations)),
        start=np.zeros((positions, stations)),
        unfinished=np.zeros((positions, stations)),
        time=np.zeros((positions, stations)),
        stale=np.zeros(stations // LANES, bool),
        lead=np.zeros((positions, models)),
        pair_price=np.zeros_like(tables.changeover),
        tally=np.zeros(2, np.int64),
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
    return (tables.needs >> term) & 1 != 0


@inline
def copy_row(source: Floats, row: int, target: Floats, target_row: int) -> None:
    for first in range(0, source.shape[1], LANES):
        store(target, target_row, first, load(source, row, first))
