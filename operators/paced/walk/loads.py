"""The terms that depend on the stations' loads alone."""

import numpy as np

from evaluation.jit import helper, inline
from operators.paced.walk import terms
from operators.paced.walk.state import HIGHEST, MIXED, NOW, PRICE, State, needs
from operators.paced.walk.tables import DEMAND, MODEL_CYCLE, PRESENT, REQUIRED, WINDOW, Tables
from evaluation.arrays import LANES
from evaluation.compiling.simd import larger, largest, load, magnitude, spread, total


@inline
def measure_station(tables: Tables, state: State, station: int) -> float:
    """Bring a station's parts and levels up to date with its loads. Returns their energy."""
    zero = spread(0.0)
    busy = highest = deviation = imbalance = capacity = excess = too_long = zero
    for first in range(0, state.load.shape[1], LANES):
        loads, demand = load(state.load, station, first), load(tables.by_model, DEMAND, first)
        busy += demand * loads
        highest = larger(highest, loads)
        deviation += demand * magnitude(loads - spread(tables.mean_load))
        too_long += demand * larger(loads - spread(tables.by_station[WINDOW, station]), zero)
        if needs(tables, terms.IMBALANCE):
            imbalance += larger(loads - load(tables.by_model, MODEL_CYCLE, first), zero)
        if needs(tables, terms.LOAD_EXCESS):
            excess += larger(loads - spread(tables.load_limit), zero)
        if needs(tables, terms.CAPACITY):
            supply = load(tables.capacity, station, first) * load(state.performed, station, first)
            capacity += demand * magnitude(supply - load(tables.by_model, REQUIRED, first))

    work = total(busy)
    mixed = state.levels[MIXED, station] = work * (1.0 / tables.units)
    if needs(tables, terms.PEAK):
        state.levels[HIGHEST, station] = largest(highest)
    energy = 0.0
    if needs(tables, terms.DEVIATION):
        energy += _set_part(state, station, terms.DEVIATION, total(deviation))
    if needs(tables, terms.IMBALANCE):
        energy += _set_part(state, station, terms.IMBALANCE, total(imbalance))
    if needs(tables, terms.CAPACITY):
        energy += _set_part(state, station, terms.CAPACITY, total(capacity))
    if needs(tables, terms.LOAD_EXCESS):
        energy += _set_part(
            state, station, terms.LOAD_EXCESS, total(excess) + max(0.0, mixed - tables.mixed_limit)
        )
    if needs(tables, terms.FLOOR):
        # No sequence can leave less utility work than this.
        energy += _set_part(
            state, station, terms.FLOOR, max(total(too_long), work - tables.units * tables.interval)
        )
    if needs(tables, terms.ENTRY_LAG):
        energy += _set_part(state, station, terms.ENTRY_LAG, _entry_lag(tables, state, station))
    return energy


@helper
def _entry_lag(tables: Tables, state: State, station: int) -> float:
    """As `movement.entry_lag`, but from the loads under trial."""
    lag, previous = 0.0, tables.previous
    for position in range(len(previous)):
        time = state.load[station, previous[position]]
        if position and len(tables.pair_time):
            time += tables.pair_time[
                previous[position - 1] * (tables.models + 1) + previous[position], station
            ]
        lag = max(min(lag + time, tables.by_station[WINDOW, station]) - tables.interval, 0.0)
    return lag


@inline
def _set_part(state: State, station: int, term: int, amount: float) -> float:
    state.parts[station, term] = amount
    return state.terms[PRICE, term] * amount


@inline
def measure_balance(tables: Tables, state: State) -> None:
    """Bring the terms that compare stations with each other up to date with their levels."""
    if needs(tables, terms.CYCLE) or needs(tables, terms.SMOOTHNESS):
        cycle, guide = _top(state, MIXED, tables.mean_load)
        state.terms[NOW, terms.CYCLE], state.terms[NOW, terms.CYCLE_GUIDE] = cycle, guide
        squares = spread(0.0)
        for first in range(0, state.levels.shape[1], LANES):
            gap = (spread(cycle) - load(state.levels, MIXED, first)) * load(tables.by_station, PRESENT, first)
            squares += gap * gap
        state.terms[NOW, terms.SMOOTHNESS] = np.sqrt(total(squares))
    if needs(tables, terms.PEAK):
        peak, guide = _top(state, HIGHEST, tables.heaviest_mean_load)
        state.terms[NOW, terms.PEAK], state.terms[NOW, terms.PEAK_GUIDE] = peak, guide
    if needs(tables, terms.MOVING_DEVIATION):
        mixed = deviation = spread(0.0)
        for first in range(0, state.levels.shape[1], LANES):
            mixed += load(state.levels, MIXED, first)
        mean = spread(total(mixed) / tables.stations)
        for first in range(0, state.load.shape[1], LANES):
            for station in range(tables.stations):
                deviation += load(tables.by_model, DEMAND, first) * magnitude(
                    load(state.load, station, first) - mean
                )
        state.terms[NOW, terms.MOVING_DEVIATION] = total(deviation)


@inline
def _top(state: State, row: int, base: float) -> tuple[float, float]:
    """The highest level, and the root of the summed squares of what sticks out above `base`."""
    highest = squares = zero = spread(0.0)
    for first in range(0, state.levels.shape[1], LANES):
        levels = load(state.levels, row, first)
        highest = larger(highest, levels)
        above = larger(levels - spread(base), zero)
        squares += above * above
    return largest(highest), np.sqrt(total(squares))


@inline
def load_with_setups(tables: Tables, state: State, balance: int, station: int) -> None:
    """Work out afresh the loads that one balance puts on a station."""
    for model in range(balance, balance + 1 if tables.per_model else tables.models):
        work = 0.0
        first = last = -1
        for place in range(state.size[balance, station]):
            task = state.members[balance, station, place]
            if tables.times[task, model] > 0:
                work += tables.times[task, model]
                if last < 0:
                    first = task
                else:
                    work += tables.setups[0, last, task]
                last = task
        state.load[station, model] = work if last < 0 else work + tables.setups[1, last, first]
