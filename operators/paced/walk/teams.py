"""The flow at a station with several operators: those who take units in turn, or those of two sides.

Lanes hold one operator each, so such a station is followed by itself, as `Operation` does it.
"""

from evaluation.jit import helper, inline
from evaluation.paced.operation import earlier_turn
from evaluation.paced.terms.view import CLOCK, COUNTED, CREW, NOW
from operators.paced.columns import BUSY, CARRY, LATE, OFFERED, OVERLOAD, STRAIN
from operators.paced.walk.state import State
from operators.paced.walk.tables import AVAILABLE, STOPPAGE_COST, WINDOW, Tables

_earlier_turn = inline(earlier_turn)


@inline
def _model(tables: Tables, state: State, passing: int) -> int:
    """Counting from 0 at the first of `previous`."""
    before = len(tables.previous)
    return tables.previous[passing] if passing < before else state.sequence[NOW, passing - before + 1]


@helper
def follow_team(tables: Tables, state: State, station: int) -> None:
    """Fill the station's `trial_flow`, for the sequence under trial."""
    left, before = station * tables.sides, len(tables.previous)
    crew = max(int(state.levels[CREW, left]), 1)
    interval, window = crew * tables.interval, crew * tables.by_station[WINDOW, station]
    overload = idle = carry = busy = strain = late = 0.0
    for turn in range(crew):
        state.stands[turn] = 0.0
    turn = 0
    for passing in range(before + tables.units):
        model, changeover, lag = _model(tables, state, passing), 0.0, 0.0
        earlier = _earlier_turn(passing, crew, tables.units, tables.cyclic) if len(tables.pair_time) else -1
        if earlier >= 0:
            changeover = tables.pair_time[
                _model(tables, state, earlier) * (tables.models + 1) + model, station
            ]
        for side in range(tables.sides):
            counted = state.levels[COUNTED, left + side]
            time = crew * state.load[left + side, model] + counted * changeover
            end = min(state.stands[turn] + time, window)
            lag = max(lag, end - interval)
            if passing >= before:
                overload += state.stands[turn] + time - end
                idle += counted * max(0.0, interval - end)
                state.unit_times[side, passing - before] = time
        state.stands[turn] = lag
        turn = turn + 1 if turn + 1 < crew else 0
    for turn in range(crew):
        carry += state.stands[turn]
    for side in range(tables.sides if tables.has_busy else 0):
        own = 0.0
        for unit in range(tables.units):
            own += state.unit_times[side, unit]
        busy, late = busy + own, late + max(0.0, own - tables.by_station[AVAILABLE, station])
        for unit in range(tables.units if tables.has_strain else 0):
            earlier = _earlier_turn(unit, crew, tables.units, tables.cyclic)
            if earlier >= 0:
                strain += abs(
                    state.unit_times[side, unit] + state.unit_times[side, earlier] - 2 * own / tables.units
                )
    flow = state.trial_flow
    flow[OVERLOAD, station], flow[CARRY, station], flow[BUSY, station], flow[LATE, station] = (
        overload,
        carry,
        busy,
        late,
    )
    flow[STRAIN, station] = strain * tables.by_station[STOPPAGE_COST, station]
    flow[OFFERED, station] = idle + busy - overload - carry
    state.tally[CLOCK] += 20 + (before + tables.units) * (6 + 3 * tables.two_sided + 3 * tables.has_strain)
