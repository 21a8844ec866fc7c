"""The exchange: a move on a balance, in which two stations trade up to three tasks.

Most shifts overload the station that receives them. A trade of like work does not, and looking through one
station's tasks for such a trade costs far less than making and undoing each. It serves shared balances in
which a task brings the same work wherever it goes.
"""

from evaluation.arrays import LANES
from evaluation.compiling.simd import Lanes, larger, load, spread, store, total
from evaluation.jit import inline
from evaluation.paced.terms.view import CLOCK, CREW, MIXED
from operators.paced.columns import FLOOR, THRESHOLDS
from operators.paced.tuning import TUNING
from operators.paced.walk.flow import has_flow, settle_balance
from operators.paced.walk.graph import MIXED_TIME, Graph
from operators.paced.walk.progress import adapt_slack
from operators.paced.walk.shifts import empties_last, mirrored, shift, station_at, window_of
from operators.paced.walk.state import (
    EXCHANGES,
    LATEST,
    NO_TASK,
    PRICE,
    SHIFTS,
    SOONEST,
    TASK,
    TOUCHED,
    TRIED,
    UNSCORED,
    State,
)
from operators.paced.walk.stations import worker_at
from operators.paced.walk.tables import WINDOW, Tables
from operators.randomness import Stream, below, bits


@inline
def try_exchange(
    tables: Tables, graph: Graph, state: State, stream: Stream, task: int, allowed: float
) -> bool:
    """Trade a task, if a partner looks promising. Returns whether the move is to be kept."""
    home, soonest, latest = state.station[0, task], state.window[task, SOONEST], state.window[task, LATEST]
    state.tally[CLOCK] += 8
    if soonest == latest:
        return False
    stop = soonest + below(stream, latest - soonest)
    stop += stop >= state.stop[0, task]
    to, second, partner, guess = station_at(tables, stop), NO_TASK, NO_TASK, 0.0
    if tables.restaffs and not graph.able[worker_at(state, to), task]:
        return False
    if to != home:
        second, partner, guess = _find(
            tables, graph, state, stream, task, to, allowed + state.slack[EXCHANGES]
        )
        if guess == UNSCORED:
            return False
    rise = 0.0
    for turn, each in enumerate((task + 0, second, partner)):
        if each != NO_TASK and rise != UNSCORED:
            if turn:
                stop = _stop_for(tables, state, each, to if state.station[0, each] == home else home)
            rise = shift(tables, graph, state, stream, 0, each, stop)
    if rise == UNSCORED or empties_last(tables, state, 0):
        return False
    if has_flow(tables):
        rise = settle_balance(tables, state, 0, rise, allowed)
    state.slack[EXCHANGES] = adapt_slack(state.slack[EXCHANGES], guess - rise)
    return rise <= allowed


@inline
def _find(
    tables: Tables, graph: Graph, state: State, stream: Stream, task: int, to: int, allowed: float
) -> tuple[int, int, float]:
    """Up to two more tasks that cross between the task's station and `to`, and the likely rise.

    That is `UNSCORED` if nothing is likely to rise by `allowed` or less.
    """
    home, second, sign, luck = state.station[0, task], NO_TASK, 0.0, bits(stream, 8)
    if luck < 128:
        source, target = (home, to) if luck & 1 else (to, home)
        size = state.size[0, source]
        drawn = state.members[0, source, below(stream, size)]
        if size and drawn != task and _may_go(tables, state, drawn, target):
            second, sign = drawn, 1.0 if luck & 1 else -1.0
    shares = (1.0, 1.0)
    if tables.has_crews:
        shares = (1 / max(state.levels[CREW, home], 1.0), 1 / max(state.levels[CREW, to], 1.0))
    if tables.has_paces:
        shares = graph.pace[worker_at(state, home)], graph.pace[worker_at(state, to)]
    by_model = tables.has_movement or tables.first.of_mix > THRESHOLDS
    for first in range(0, state.load.shape[1] if by_model else 0, LANES):
        given = load(graph.times, task, first) + spread(sign) * load(graph.times, max(second, 0), first)
        store(state.traded, 0, first, load(state.load, home, first) - given * spread(shares[0]))
        store(state.traded, 1, first, load(state.load, to, first) + given * spread(shares[1]))
    work = graph.by_task[task, MIXED_TIME] + sign * graph.by_task[max(second, 0), MIXED_TIME]
    base = _placing(tables, state, task, home, to) + sign * _placing(tables, state, max(second, 0), home, to)
    base -= state.terms[PRICE, FLOOR] * (state.guess[home] + state.guess[to])
    for column in range(THRESHOLDS, tables.first.by_place):
        base -= state.terms[PRICE, column] * (
            state.parts[home, column - FLOOR] + state.parts[to, column - FLOOR]
        )

    count = 0
    for turn in range(state.size[0, to]):
        partner = state.partners[count] = state.members[0, to, turn]
        is_able = not tables.restaffs or graph.able[worker_at(state, home), partner]
        count += _may_go(tables, state, partner, home) & (partner != second) & is_able
    state.partners[count] = tables.tasks  # The row past the last task is empty.
    count += 1
    start, tried, rise = below(stream, count), 0, UNSCORED
    # Nothing is written in this loop, so that all it reads of the two stations can stay in registers.
    while tried < count and rise > allowed:
        partner = state.partners[start + tried - count * (start + tried >= count)]
        net, tried = work - graph.by_task[partner, MIXED_TIME], tried + 1
        mixed = state.levels[MIXED, home] - net * shares[0], state.levels[MIXED, to] + net * shares[1]
        rise = base + _placing(tables, state, partner, to, home) + _of_mixes(tables, state, *mixed)
        if by_model:
            rise += _of_models(tables, graph, state, home, to, partner, shares)
    state.tally[TRIED] += tried
    state.tally[CLOCK] += 40 + tried * (8 + by_model * (state.load.shape[1] // 2 - 4))
    return second, partner if partner < tables.tasks else NO_TASK, rise if rise <= allowed else UNSCORED


@inline
def _within(state: State, task: int, stop: int) -> bool:
    return (state.window[task, SOONEST] <= stop) & (stop <= state.window[task, LATEST])


@inline
def _may_go(tables: Tables, state: State, task: int, station: int) -> bool:
    return _within(state, task, station) | (
        tables.u_shaped and _within(state, task, mirrored(tables, station))
    )


@inline
def _stop_for(tables: Tables, state: State, task: int, station: int) -> int:
    return mirrored(tables, station) if tables.u_shaped and not _within(state, task, station) else station


@inline
def _placing(tables: Tables, state: State, task: int, home: int, to: int) -> float:
    rise = 0.0
    for term in range(len(tables.placing)):
        change = tables.placing[term, task, to] - tables.placing[term, task, home]
        rise += state.terms[PRICE, tables.first.by_task + term] * change
    return rise


@inline
def _of_mixes(tables: Tables, state: State, one: float, other: float) -> float:
    """The energy of two stations' mixed loads."""
    energy = state.terms[PRICE, FLOOR] * (_surplus(tables, one) + _surplus(tables, other))
    for column in range(tables.first.of_mix, tables.first.by_place):
        past = max(0.0, one - tables.levels[column, 0]) + max(0.0, other - tables.levels[column, 0])
        energy += state.terms[PRICE, column] * tables.weights[column, 0] * past
    return energy


@inline
def _of_models(
    tables: Tables, graph: Graph, state: State, home: int, to: int, partner: int, shares: tuple[float, float]
) -> float:
    """The energy of the traded loads, once `partner` has crossed too."""
    energy = spread(0.0)
    for first in range(0, state.load.shape[1], LANES):
        own, other = _traded(graph, state, partner, shares, first)
        if tables.has_movement:
            overload = _overload(tables, home, own) + _overload(tables, to, other)
            energy += spread(state.terms[PRICE, FLOOR]) * load(tables.demand, 0, first) * overload
        # Most lines have one threshold or none, and a loop over so few would cost more than they do.
        if tables.first.of_mix > THRESHOLDS:
            energy += _past(tables, state, THRESHOLDS, first, own, other)
    for column in range(THRESHOLDS + 1, tables.first.of_mix):
        for first in range(0, state.load.shape[1], LANES):
            own, other = _traded(graph, state, partner, shares, first)
            energy += _past(tables, state, column, first, own, other)
    return total(energy)


@inline
def _traded(
    graph: Graph, state: State, partner: int, shares: tuple[float, float], first: int
) -> tuple[Lanes, Lanes]:
    times = load(graph.times, partner, first)
    own, other = load(state.traded, 0, first), load(state.traded, 1, first)
    return own + times * spread(shares[0]), other - times * spread(shares[1])


@inline
def _past(tables: Tables, state: State, column: int, first: int, own: Lanes, other: Lanes) -> Lanes:
    level, zero = load(tables.levels, column, first), spread(0.0)
    past = larger(own - level, zero) + larger(other - level, zero)
    return spread(state.terms[PRICE, column]) * load(tables.weights, column, first) * past


@inline
def _overload(tables: Tables, station: int, loads: Lanes) -> Lanes:
    """A unit's likely overload: the work past the window, and some of that past the interval."""
    zero, carried = spread(0.0), TUNING.carried_share
    overload = spread(1 - carried) * larger(loads - spread(tables.by_station[WINDOW, station]), zero)
    return overload + spread(carried) * larger(loads - spread(tables.interval), zero)


@inline
def _surplus(tables: Tables, mixed: float) -> float:
    return TUNING.surplus_share * tables.units * max(0.0, mixed - tables.interval)


@inline
def note_guess(tables: Tables, state: State, station: int) -> None:
    """Record a station's likely overload."""
    overload = spread(0.0)
    for first in range(0, state.load.shape[1] if tables.has_movement else 0, LANES):
        overload += load(tables.demand, 0, first) * _overload(
            tables, station, load(state.load, station, first)
        )
    state.guess[station] = total(overload) + _surplus(tables, state.levels[MIXED, station])


@inline
def note_window(tables: Tables, graph: Graph, state: State, task: int) -> None:
    """Record the soonest and the latest stop that a task may go to."""
    state.window[task, SOONEST], state.window[task, LATEST] = window_of(tables, graph, state, 0, task)


@inline
def note_move(tables: Tables, graph: Graph, state: State) -> None:
    """Bring those records up to date with a move that is kept."""
    for entry in range(state.tally[SHIFTS]):
        task = state.shifts[entry, TASK]
        for link in range(graph.first_link[task], graph.first_link[task + 1]):
            note_window(tables, graph, state, graph.links[link, 0])
    for slot in range(state.tally[TOUCHED]):
        note_guess(tables, state, state.touched[slot])
