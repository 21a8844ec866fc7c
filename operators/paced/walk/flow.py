"""The terms that depend on the sequence, for a group of stations at a time.

A group is named by its first station. `first` and `last` bound the positions whose unit times changed.
"""

from evaluation.jit import helper, inline
from operators.paced.walk import terms
from operators.paced.walk.state import FLOW_ROWS, NOW, PRICE, State, needs
from operators.paced.walk.tables import AVAILABLE, STOPPAGE_COST, WINDOW, Tables
from operators.simd import LANES, Lanes, larger, largest, load, magnitude, smaller, spread, store, total

_OVERLOAD, _CARRY, _BUSY, _RISK, _LATE = (
    term - terms.FLOW_TERMS for term in (terms.OVERLOAD, terms.CARRY, terms.BUSY, terms.RISK, terms.LATE)
)


@inline
def has_flow(tables: Tables) -> bool:
    return needs(tables, terms.OVERLOAD) or needs(tables, terms.BUSY)


@inline
def try_flow(tables: Tables, state: State, group: int, first: int, last: int) -> float:
    """Fill the group's `trial_flow`, and return the rise in energy.

    Unless every position changed, the group's recorded movement must not be stale.
    """
    whole = first == 1 and last == tables.units
    rise = zero = spread(0.0)
    if needs(tables, terms.OVERLOAD):
        overload, carry = _rerun(tables, state, group) if whole else _patch(tables, state, group, first, last)
        rise += _propose(state, _OVERLOAD, group, overload) + _propose(state, _CARRY, group, carry)
    if needs(tables, terms.BUSY):
        busy = zero if whole else load(state.flow, _BUSY, group)
        for position in range(first, last + 1):
            time = _unit_time(tables, state, position, group)
            busy += time if whole else time - load(state.time, position, group)
        late = larger(busy - load(tables.by_station, AVAILABLE, group), zero)
        rise += _propose(state, _BUSY, group, busy) + _propose(state, _LATE, group, late)
        if needs(tables, terms.RISK):
            rise += _propose(state, _RISK, group, _risk(tables, state, group, busy))
    return total(rise)


@inline
def keep_flow(state: State, group: int) -> None:
    for row in range(FLOW_ROWS):
        trial = load(state.trial_flow, row, group)
        state.terms[NOW, terms.FLOW_TERMS + row] += total(trial - load(state.flow, row, group))
        store(state.flow, row, group, trial)


@inline
def record_movement(tables: Tables, state: State, group: int, first: int, last: int) -> None:
    """Record the kept plan's movement from `first`, until it rejoins the old one after `last`."""
    zero, window = spread(0.0), load(tables.by_station, WINDOW, group)
    start = load(state.start, first, group)
    for position in range(first, tables.units + 1):
        time = _unit_time(tables, state, position, group)
        store(state.time, position, group, time)
        store(state.unfinished, position, group, larger(start + time - window, zero))
        start = larger(smaller(start + time, window) - spread(tables.interval), zero)
        if position >= last and largest(magnitude(start - load(state.start, position + 1, group))) == 0.0:
            break
        store(state.start, position + 1, group, start)


@helper
def refresh_movement(tables: Tables, state: State) -> None:
    for group in range(0, tables.stations, LANES):
        if state.stale[group // LANES]:
            state.stale[group // LANES] = False
            record_movement(tables, state, group, 1, tables.units)


@inline
def _propose(state: State, row: int, group: int, amount: Lanes) -> Lanes:
    store(state.trial_flow, row, group, amount)
    return spread(state.terms[PRICE, terms.FLOW_TERMS + row]) * (amount - load(state.flow, row, group))


@inline
def _unit_time(tables: Tables, state: State, position: int, group: int) -> Lanes:
    model = state.sequence[NOW, position]
    time = load(state.work, model, group)
    if len(tables.pair_time):
        time += load(tables.pair_time, state.sequence[NOW, position - 1] * (tables.models + 1) + model, group)
    return time


@inline
def _rerun(tables: Tables, state: State, group: int) -> tuple[Lanes, Lanes]:
    start = overload = zero = spread(0.0)
    furthest = load(tables.by_station, WINDOW, group) - spread(tables.interval)
    for position in range(1, tables.units + 1):
        drift = start + (_unit_time(tables, state, position, group) - spread(tables.interval))
        reached = smaller(drift, furthest)
        overload += drift - reached
        start = larger(reached, zero)
    return overload, start


@inline
def _patch(tables: Tables, state: State, group: int, first: int, last: int) -> tuple[Lanes, Lanes]:
    """Like `_rerun`, but only until the operators are back where they were under the kept plan."""
    zero = spread(0.0)
    furthest = load(tables.by_station, WINDOW, group) - spread(tables.interval)
    start, overload = load(state.start, first, group), load(state.flow, _OVERLOAD, group)
    for position in range(first, tables.units + 1):
        drift = start + (_unit_time(tables, state, position, group) - spread(tables.interval))
        reached = smaller(drift, furthest)
        overload += drift - reached - load(state.unfinished, position, group)
        start = larger(reached, zero)
        if position > last and position % 4 == 0:
            gap = largest(magnitude(start - load(state.start, position + 1, group)))
            if gap <= _SAME * tables.interval:
                return overload, load(state.flow, _CARRY, group)
    return overload, start


_SAME = 1e-13


@inline
def _risk(tables: Tables, state: State, group: int, busy: Lanes) -> Lanes:
    twice_mean = busy * spread(2.0 / tables.units)
    first = 1 if tables.cyclic else 2
    previous = _unit_time(tables, state, tables.units if tables.cyclic else 1, group)
    strain = spread(0.0)
    for position in range(first, tables.units + 1):
        time = _unit_time(tables, state, position, group)
        strain += magnitude(time + previous - twice_mean)
        previous = time
    return strain * load(tables.by_station, STOPPAGE_COST, group)


@inline
def rate_rise(tables: Tables, state: State, first: int, last: int, keep: bool) -> float:
    """The change in rate variation from reordering positions `first` to `last`."""
    rise = spread(0.0)
    for models in range(0, state.lead.shape[1], LANES):
        lead = load(state.lead, first - 1, models)
        for position in range(first, last):
            lead += load(tables.launch, state.sequence[NOW, position], models)
            old = load(state.lead, position, models)
            rise += lead * lead - old * old
            if keep:
                store(state.lead, position, models, lead)
    return total(rise)
