"""The operators' movement under the kept plan, recorded so that a sequence move is scored at its cuts alone.

An operator's *lag* is how far into the station they meet a unit: at least 0, and at most the station's
*room*, which is its window less the launch interval. Each unit has two rows of lags: the one it leaves
behind, and the one it would leave if the sequence ran backwards. Cut the sequence anywhere, and take the
forward lag a before the cut and the backward lag b after it. Then the whole overload is that of the first
part run forwards, plus that of the second run backwards, plus max(0, a + b - room): the cost of the *join*.

So a move costs its new joins less its old ones, and a reversed stretch only trades the roles of its rows.
Changeover times break that symmetry, and with them a move is followed through its whole stretch.

Stations are handled in groups of lanes, and a group is named by its first station.
"""

from evaluation.arrays import LANES
from evaluation.compiling.simd import Lanes, differ, larger, load, smaller, spread, store, store_bytes, total
from evaluation.jit import helper, inline
from evaluation.paced.terms.moves import Move, is_reversal, new_cuts
from evaluation.paced.terms.view import KEPT, NOW
from operators.paced.tuning import TUNING
from operators.paced.walk.moves import copy_moved, rearrange
from operators.paced.walk.state import State
from operators.paced.walk.tables import ROOM, WINDOW, Tables


@inline
def unit_time(tables: Tables, state: State, row: int, position: int, group: int) -> Lanes:
    model = state.sequence[row, position]
    time = load(state.work, model, group)
    if len(tables.pair_time):
        time += load(tables.pair_time, state.sequence[row, position - 1] * (tables.models + 1) + model, group)
    return time


@inline
def lag_after(state: State, position: int, group: int) -> Lanes:
    """How far behind a group's operators are, after a unit of the kept sequence."""
    return load(state.lag, state.lag_row[KEPT, position], group)


@inline
def _lag_before(state: State, position: int, group: int) -> Lanes:
    return load(state.lag, state.lag_row[KEPT, position] ^ 1, group)


@inline
def _join(one: Lanes, other: Lanes, room: Lanes) -> Lanes:
    """A join's cost plus the room, which cancels since joins are always compared in pairs."""
    return larger(one + other, room)


@inline
def _advance(tables: Tables, lag: Lanes, time: Lanes, room: Lanes) -> Lanes:
    return larger(smaller(lag + (time - spread(tables.interval)), room), spread(0.0))


@inline
def entry_lag(tables: Tables, state: State, group: int) -> Lanes:
    """What the units of `previous` leave for the first position."""
    lag, previous = spread(0.0), tables.previous
    for position in range(len(previous)):
        time = load(state.work, previous[position], group)
        if position and len(tables.pair_time):
            time += load(
                tables.pair_time, previous[position - 1] * (tables.models + 1) + previous[position], group
            )
        lag = _advance(tables, lag, time, load(tables.by_station, ROOM, group))
    return lag


@inline
def _write(tables: Tables, state: State, row: int, group: int, lag: Lanes) -> None:
    store(state.lag, row, group, lag)
    store_bytes(state.coarse_lag, row, group, lag * spread(tables.byte_scale) + spread(0.5))


@inline
def load_movement(tables: Tables, state: State, with_carry: bool) -> None:
    """Start afresh. `with_carry` makes joins count the last lags too, as utility work does."""
    for position in range(tables.units + 2):
        state.lag_row[NOW, position] = state.lag_row[KEPT, position] = 2 * position
    for group in range(0, tables.stations, LANES):
        _write(
            tables,
            state,
            2 * tables.units + 3,
            group,
            load(tables.by_station, ROOM, group) * spread(with_carry),
        )
        state.stale[group // LANES] = True


@helper
def refresh_movement(tables: Tables, state: State) -> None:
    """Record the groups whose balance has changed."""
    for group in range(0, tables.stations, LANES):
        if state.stale[group // LANES]:
            state.stale[group // LANES] = False
            _write(tables, state, state.lag_row[KEPT, 0], group, entry_lag(tables, state, group))
            _record(tables, state, group, 1, tables.units)


@helper
def _record(tables: Tables, state: State, group: int, first: int, last: int) -> None:
    """Work out the lags both ways through `first` to `last`, and on until they meet the recorded ones."""
    room = load(tables.by_station, ROOM, group)
    lag = lag_after(state, first - 1, group)
    for position in range(first, tables.units + 1):
        lag = _advance(tables, lag, unit_time(tables, state, KEPT, position, group), room)
        if position > last and not differ(lag, lag_after(state, position, group)):
            break
        _write(tables, state, state.lag_row[KEPT, position], group, lag)
    lag = _lag_before(state, last + 1, group)
    for position in range(last, 0, -1):
        lag = _advance(tables, lag, unit_time(tables, state, KEPT, position, group), room)
        if position < first and not differ(lag, _lag_before(state, position, group)):
            break
        _write(tables, state, state.lag_row[KEPT, position] ^ 1, group, lag)


@inline
def keep_movement(tables: Tables, state: State, move: Move) -> None:
    """Bring the record up to date with a move that the kept sequence has made."""
    if len(tables.pair_time):
        since, until = timed_stretch(tables, move)
        for group in range(0, tables.stations, LANES):
            _record(tables, state, group, since, until)
        return
    rearrange(state.lag_row, move, 1)
    copy_moved(state.lag_row, NOW, KEPT, move)
    previous = 0
    for cut in new_cuts(move):
        for group in range(0, tables.stations if cut != previous else 0, LANES):
            _record(tables, state, group, cut, cut - 1)
        previous = cut


@inline
def timed_stretch(tables: Tables, move: Move) -> tuple[int, int]:
    """The first and last position whose unit time a move can change, when there are changeover times."""
    return 1 if tables.cyclic and move.end > tables.units else move.first, min(move.end, tables.units)


@inline
def estimate_overload(tables: Tables, state: State, move: Move) -> float:
    """The rise over all stations, without making the move. Only for lines without changeover times."""
    rise = spread(0.0)
    if is_reversal(move):
        for group in range(0, tables.stations, LANES):
            room = load(tables.by_station, ROOM, group)
            before, opening = lag_after(state, move.first - 1, group), _lag_before(state, move.first, group)
            closing, after = lag_after(state, move.end - 1, group), _lag_before(state, move.end, group)
            new = _join(before, closing, room) + _join(opening, after, room)
            rise += new - (_join(before, opening, room) + _join(closing, after, room))
    else:
        for group in range(0, tables.stations, LANES):
            rise += _by_joins(tables, state, group, move, False)
    return total(rise)


@inline
def overload_rise(tables: Tables, state: State, group: int, move: Move) -> Lanes:
    """The exact rise at each station of a group, once the sequence under trial has made the move."""
    if not len(tables.pair_time):
        return _by_joins(tables, state, group, move, True)
    since, until = timed_stretch(tables, move)
    room = load(tables.by_station, ROOM, group)
    window = load(tables.by_station, WINDOW, group)
    rise = zero = spread(0.0)
    new = old = lag_after(state, since - 1, group)
    for position in range(since, until + 1):
        new_time = unit_time(tables, state, NOW, position, group)
        old_time = unit_time(tables, state, KEPT, position, group)
        rise += larger(new + new_time - window, zero) - larger(old + old_time - window, zero)
        new, old = _advance(tables, new, new_time, room), _advance(tables, old, old_time, room)
    after = _lag_before(state, until + 1, group)
    return rise + _join(new, after, room) - _join(old, after, room)


@inline
def _by_joins(tables: Tables, state: State, group: int, move: Move, exact: bool) -> Lanes:
    first, head_end, tail, end = move
    room = load(tables.by_station, ROOM, group)
    lag, after = lag_after(state, first - 1, group), _lag_before(state, end, group)
    if exact and is_reversal(move):
        rise, lag = _cross(tables, state, group, lag, end - 1, first - 1, 1, exact)
        return rise + _join(lag, after, room) - _join(lag_after(state, end - 1, group), after, room)
    old = _join(lag, _lag_before(state, first, group), room)
    rise, lag = _cross(tables, state, group, lag, tail, end, 0, exact)
    if head_end < tail:
        middle_rise, lag = _cross(tables, state, group, lag, head_end, tail, 0, exact)
        rise += middle_rise
    head_rise, lag = _cross(tables, state, group, lag, first, head_end, 0, exact)
    return rise + head_rise + _join(lag, after, room) - old


@inline
def _cross(
    tables: Tables, state: State, group: int, lag: Lanes, first: int, end: int, backward: int, exact: bool
) -> tuple[Lanes, Lanes]:
    """Enter a piece of the kept sequence with `lag`. Returns its overload, less a constant, and last lag."""
    room, direction = load(tables.by_station, ROOM, group), 1 - 2 * backward
    rise = _join(lag, load(state.lag, state.lag_row[KEPT, first] ^ backward ^ 1, group), room)
    rejoined = not exact and end - first > TUNING.short_piece
    position = first
    while position != end and not rejoined:
        lag = _advance(tables, lag, load(state.work, state.sequence[KEPT, position], group), room)
        rejoined = exact and not differ(lag, load(state.lag, state.lag_row[KEPT, position] ^ backward, group))
        position += direction
    if rejoined:
        lag = load(state.lag, state.lag_row[KEPT, end - direction] ^ backward, group)
    return rise - _join(lag, load(state.lag, state.lag_row[KEPT, end] ^ backward ^ 1, group), room), lag
