"""The terms that follow the units through the stations, for a group of stations at a time.

A trial fills the group's `trial_flow` and returns the rise in energy; `keep_flow` then adopts it.
"""

from evaluation.jit import helper, inline
from operators.paced.walk import terms
from operators.paced.walk.movement import entry_lag, lag_after, overload_rise, timed_stretch, unit_time
from operators.paced.walk.moves import Move
from operators.paced.walk.state import FLOW_ROWS, KEPT, NOW, PRICE, State, needs
from operators.paced.walk.tables import AVAILABLE, STOPPAGE_COST, WINDOW, Tables
from evaluation.compiling.simd import Lanes, larger, load, magnitude, smaller, spread, store, total

_OVERLOAD, _CARRY, _BUSY, _RISK, _LATE = (
    term - terms.FLOW_TERMS for term in (terms.OVERLOAD, terms.CARRY, terms.BUSY, terms.RISK, terms.LATE)
)


@inline
def has_flow(tables: Tables) -> bool:
    """Whether any term follows the operators through the sequence."""
    return needs(tables, terms.OVERLOAD) or needs(tables, terms.BUSY)


@inline
def counts_carry(state: State) -> bool:
    """Whether sequence moves are judged by utility work, and not by overload. A mix takes the nearer."""
    return 2 * state.terms[PRICE, terms.CARRY] > state.terms[PRICE, terms.OVERLOAD]


@helper
def try_loads(tables: Tables, state: State, group: int) -> float:
    """After a change of loads, which changes every unit's time."""
    rise = spread(0.0)
    if needs(tables, terms.OVERLOAD):
        overload, carry = _rerun(tables, state, group)
        rise += _propose(state, _OVERLOAD, group, overload) + _propose(state, _CARRY, group, carry)
    if needs(tables, terms.BUSY):
        rise += _propose_busy(tables, state, group, _busy(tables, state, NOW, group, 1, tables.units))
        if needs(tables, terms.RISK):
            rise += _propose(state, _RISK, group, _risk(tables, state, NOW, group, 1, tables.units))
    return total(rise)


@inline
def try_move(tables: Tables, state: State, group: int, move: Move) -> float:
    """After a move on the sequence under trial. The group's recorded movement must not be stale."""
    rise = spread(0.0)
    if needs(tables, terms.OVERLOAD):
        overload = load(state.flow, _OVERLOAD, group) + overload_rise(tables, state, group, move)
        rise += _propose(state, _OVERLOAD, group, overload)
    if needs(tables, terms.BUSY):
        busy, risk = load(state.flow, _BUSY, group), load(state.flow, _RISK, group)
        if len(tables.pair_time):
            since, until = timed_stretch(tables, move)
            busy += _busy(tables, state, NOW, group, since, until)
            busy -= _busy(tables, state, KEPT, group, since, until)
        rise += _propose_busy(tables, state, group, busy)
        if needs(tables, terms.RISK):
            if len(tables.pair_time):  # The mean unit time has moved, and every pair is measured from it.
                risk = _risk(tables, state, NOW, group, 1, tables.units)
            else:
                last = min(move.end, move.first + tables.units - 1)
                risk += _risk(tables, state, NOW, group, move.first, last)
                risk -= _risk(tables, state, KEPT, group, move.first, last)
            rise += _propose(state, _RISK, group, risk)
    return total(rise)


@inline
def settle_carry(tables: Tables, state: State, group: int) -> None:
    """Complete the trial of a kept sequence move, from the movement recorded since."""
    carry = lag_after(state, tables.units, group)
    store(state.trial_flow, _CARRY, group, carry)
    if counts_carry(state):
        overload = load(state.trial_flow, _OVERLOAD, group) - (carry - load(state.flow, _CARRY, group))
        store(state.trial_flow, _OVERLOAD, group, overload)


@inline
def keep_flow(tables: Tables, state: State, group: int) -> None:
    """Adopt the flow under trial, for one group of stations."""
    first = _OVERLOAD if needs(tables, terms.OVERLOAD) else _BUSY
    for row in range(first, FLOW_ROWS if needs(tables, terms.BUSY) else _BUSY):
        trial = load(state.trial_flow, row, group)
        state.terms[NOW, terms.FLOW_TERMS + row] += total(trial - load(state.flow, row, group))
        store(state.flow, row, group, trial)


@inline
def _propose(state: State, row: int, group: int, amount: Lanes) -> Lanes:
    store(state.trial_flow, row, group, amount)
    return spread(state.terms[PRICE, terms.FLOW_TERMS + row]) * (amount - load(state.flow, row, group))


@inline
def _propose_busy(tables: Tables, state: State, group: int, busy: Lanes) -> Lanes:
    late = larger(busy - load(tables.by_station, AVAILABLE, group), spread(0.0))
    return _propose(state, _BUSY, group, busy) + _propose(state, _LATE, group, late)


@inline
def _rerun(tables: Tables, state: State, group: int) -> tuple[Lanes, Lanes]:
    lag = entry_lag(tables, state, group)
    overload = zero = spread(0.0)
    furthest = load(tables.by_station, WINDOW, group) - spread(tables.interval)
    for position in range(1, tables.units + 1):
        drift = lag + (unit_time(tables, state, NOW, position, group) - spread(tables.interval))
        reached = smaller(drift, furthest)
        overload += drift - reached
        lag = larger(reached, zero)
    return overload, lag


@inline
def _busy(tables: Tables, state: State, row: int, group: int, first: int, last: int) -> Lanes:
    busy = spread(0.0)
    for position in range(first, last + 1):
        busy += unit_time(tables, state, row, position, group)
    return busy


@inline
def _risk(tables: Tables, state: State, row: int, group: int, first: int, last: int) -> Lanes:
    """Of the pairs that end at positions `first` to `last`, measured from the mean time under trial."""
    twice_mean = load(state.trial_flow, _BUSY, group) * spread(2.0 / tables.units)
    if not tables.cyclic:
        first, last = max(first, 2), min(last, tables.units)
    previous = unit_time(tables, state, row, first - 1 if first > 1 else tables.units, group)
    strain = spread(0.0)
    for position in range(first, last + 1):
        time = unit_time(tables, state, row, position, group)
        strain += magnitude(time + previous - twice_mean)
        previous = time
    return strain * load(tables.by_station, STOPPAGE_COST, group)
