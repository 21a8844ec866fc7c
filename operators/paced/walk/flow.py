"""The flow model in a walk: following the units through the stations, a group of lanes at a time.

A trial fills the group's `trial_flow` and returns the rise in energy; `keep_flow` then adopts it.
"""

from evaluation.arrays import LANES, Floats
from evaluation.compiling.simd import Lanes, larger, load, magnitude, smaller, spread, store, total
from evaluation.jit import helper, inline
from evaluation.paced.terms.moves import Move
from evaluation.paced.terms.view import CLOCK, CREW, KEPT, NOW
from operators.paced.columns import BUSY, CARRY, FLOOR, LATE, OFFERED, OVERLOAD, STATIONS, STRAIN
from operators.paced.walk.movement import entry_lag, lag_after, overload_rise, timed_stretch, unit_time
from operators.paced.walk.state import PRICE, TOUCHED, State, is_touched
from operators.paced.walk.tables import AVAILABLE, DAY, STOPPAGE_COST, WINDOW, Tables, station_of
from operators.paced.walk.teams import follow_team


@inline
def has_flow(tables: Tables) -> bool:
    """Whether any term follows the operators through the sequence."""
    return tables.has_movement or tables.has_busy


@inline
def counts_carry(state: State) -> bool:
    """Whether sequence moves are judged by utility work, and not by overload. A mix takes the nearer."""
    return 2 * state.terms[PRICE, CARRY] > state.terms[PRICE, OVERLOAD]


@inline
def note_work(
    tables: Tables, state: State, balance: int, station: int, loads: Floats, row: int, crew: float
) -> None:
    """Put a station's loads into its lane, from `row` on. Without a `balance`, those of all."""
    own = tables.per_model and balance >= 0
    state.single[0, station] = crew <= 1 and not tables.two_sided
    for model in range(balance if own else 0, balance + 1 if own else tables.models):
        state.work[model, station] = max(loads[row, model], loads[row + tables.two_sided, model]) * (
            crew <= 1
        )


@helper
def settle_balance(tables: Tables, state: State, balance: int, estimate: float, allowed: float) -> float:
    """The true rise of a move on the balance. Its flow is kept if that is within `allowed`."""
    rise = estimate - state.terms[PRICE, FLOOR] * (state.terms[NOW, FLOOR] - state.terms[KEPT, FLOOR])
    slots = range(0, state.tally[TOUCHED], tables.sides)
    for slot in slots:
        place = state.touched[slot]
        note_work(
            tables, state, balance, station_of(tables, place), state.load, place, state.levels[CREW, place]
        )
    for slot in slots:
        if _opens_group(tables, state, slot):
            rise += try_loads(tables, state, _group(tables, state, slot), False)
    for slot in slots:
        if rise > allowed:
            station, crew = station_of(tables, state.touched[slot]), state.saved_levels[slot, CREW]
            note_work(tables, state, balance, station, state.saved_load, slot, crew)
        elif _opens_group(tables, state, slot):
            keep_flow(tables, state, _group(tables, state, slot))
            state.stale[_group(tables, state, slot) // LANES] = True
    return rise


@inline
def _group(tables: Tables, state: State, slot: int) -> int:
    return station_of(tables, state.touched[slot]) // LANES * LANES


@inline
def _opens_group(tables: Tables, state: State, slot: int) -> bool:
    """Whether no earlier touched station shares this one's lanes."""
    first = True
    for earlier in range(slot):
        first &= _group(tables, state, earlier) != _group(tables, state, slot)
    return first


@helper
def try_loads(tables: Tables, state: State, group: int, every: bool) -> float:
    """After a change of loads, at `every` station or at those touched."""
    state.tally[CLOCK] += 15
    if tables.has_movement:
        overload, carry = _rerun(tables, state, group)
        store(state.trial_flow, OVERLOAD, group, overload)
        store(state.trial_flow, CARRY, group, carry)
    if tables.has_busy:
        busy = spread(0.0)
        if len(tables.pair_time):
            busy = _busy(tables, state, NOW, group, 1, tables.units)
        else:
            for model in range(tables.models):
                busy += spread(tables.demand[0, model]) * load(state.work, model, group)
        _note_busy(tables, state, group, busy)
        offered = load(tables.by_station, DAY, group) - entry_lag(tables, state, group)
        store(state.trial_flow, OFFERED, group, offered)
        if tables.has_strain:
            store(state.trial_flow, STRAIN, group, _strain(tables, state, NOW, group, 1, tables.units))
    followed = tables.has_movement or tables.has_strain or len(tables.pair_time)
    state.tally[CLOCK] += 2 * (tables.units if followed else tables.models) + 2 * len(tables.previous)
    return _priced(tables, state, group, every)


@inline
def try_move(tables: Tables, state: State, group: int, move: Move) -> float:
    """After a move on the sequence under trial. The group's recorded movement must not be stale."""
    if tables.has_movement:
        overload = load(state.flow, OVERLOAD, group) + overload_rise(tables, state, group, move)
        store(state.trial_flow, OVERLOAD, group, overload)
        store(state.trial_flow, CARRY, group, load(state.flow, CARRY, group))
    if tables.has_busy:
        busy, strain = load(state.flow, BUSY, group), load(state.flow, STRAIN, group)
        if len(tables.pair_time):
            since, until = timed_stretch(tables, move)
            busy += _busy(tables, state, NOW, group, since, until)
            busy -= _busy(tables, state, KEPT, group, since, until)
        _note_busy(tables, state, group, busy)
        store(state.trial_flow, OFFERED, group, load(state.flow, OFFERED, group))
        if tables.has_strain:
            if len(tables.pair_time):  # The mean unit time has moved, and every pair is measured from it.
                strain = _strain(tables, state, NOW, group, 1, tables.units)
            else:
                last = min(move.end, move.first + tables.units - 1)
                strain += _strain(tables, state, NOW, group, move.first, last)
                strain -= _strain(tables, state, KEPT, group, move.first, last)
            store(state.trial_flow, STRAIN, group, strain)
    return _priced(tables, state, group, True)


@inline
def _rows(tables: Tables) -> range:
    return range(OVERLOAD if tables.has_movement else BUSY, STATIONS if tables.has_busy else BUSY)


@inline
def _priced(tables: Tables, state: State, group: int, every: bool) -> float:
    if tables.two_sided or tables.has_crews:
        _follow_teams(tables, state, group, every)
    rise = spread(0.0)
    for row in _rows(tables):
        rise += spread(state.terms[PRICE, row]) * (
            load(state.trial_flow, row, group) - load(state.flow, row, group)
        )
    return total(rise)


@helper
def _follow_teams(tables: Tables, state: State, group: int, every: bool) -> None:
    for station in range(group, min(group + LANES, tables.stations)):
        if state.single[0, station]:
            continue
        if every or is_touched(state, station * tables.sides):
            follow_team(tables, state, station)
        else:
            for row in range(STATIONS):
                state.trial_flow[row, station] = state.flow[row, station]


@inline
def settle_carry(tables: Tables, state: State, group: int) -> None:
    """Complete the trial of a kept sequence move, from the movement recorded since."""
    carry = load(state.trial_flow, CARRY, group)
    rise = (lag_after(state, tables.units, group) - carry) * load(state.single, 0, group)
    store(state.trial_flow, CARRY, group, carry + rise)
    if counts_carry(state):
        store(state.trial_flow, OVERLOAD, group, load(state.trial_flow, OVERLOAD, group) - rise)


@inline
def keep_flow(tables: Tables, state: State, group: int) -> None:
    """Adopt the flow under trial, for one group of stations."""
    for row in _rows(tables):
        trial = load(state.trial_flow, row, group)
        state.terms[NOW, row] += total(trial - load(state.flow, row, group))
        store(state.flow, row, group, trial)


@inline
def _note_busy(tables: Tables, state: State, group: int, busy: Lanes) -> None:
    store(state.trial_flow, BUSY, group, busy)
    store(
        state.trial_flow, LATE, group, larger(busy - load(tables.by_station, AVAILABLE, group), spread(0.0))
    )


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
def _strain(tables: Tables, state: State, row: int, group: int, first: int, last: int) -> Lanes:
    """Of the pairs that end at positions `first` to `last`, measured from the mean time under trial."""
    twice_mean = load(state.trial_flow, BUSY, group) * spread(2.0 / tables.units)
    if not tables.cyclic:
        first, last = max(first, 2), min(last, tables.units)
    previous = unit_time(tables, state, row, first - 1 if first > 1 else tables.units, group)
    strain = spread(0.0)
    for position in range(first, last + 1):
        time = unit_time(tables, state, row, position, group)
        strain += magnitude(time + previous - twice_mean)
        previous = time
    return strain * load(tables.by_station, STOPPAGE_COST, group)
