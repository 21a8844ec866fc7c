"""Finding tasks that two stations can trade, without changing the plan.

Most shifts overload the station that receives them. A trade of like work does not, and looking through one
station's tasks for such a trade costs far less than making and undoing each. It serves shared balances
without setups, where a task brings the same loads wherever it goes.
"""

from evaluation.jit import inline
from operators.paced.walk import terms
from operators.paced.walk.shifts import window_of
from operators.paced.walk.state import CLOCK, LATEST, PRICE, SOONEST, TRIED, State
from operators.paced.walk.tables import DEMAND, WINDOW, Graph, Tables
from operators.randomness import Stream, below, bits
from evaluation.arrays import LANES
from evaluation.compiling.simd import Lanes, larger, load, magnitude, spread, store, total

NO_TASK = -1
_CARRIED_SHARE = 0.3
"""Of a unit's work between the launch interval and the window, this share is guessed to become overload."""
_SURPLUS_SHARE = 0.5
"""And this share of the work by which a station's whole day exceeds its time."""


@inline
def note_window(tables: Tables, graph: Graph, state: State, task: int) -> None:
    """Record the soonest and the latest station that a task may go to."""
    state.window[task, SOONEST], state.window[task, LATEST] = window_of(tables, graph, state, 0, task)


@inline
def note_windows_around(tables: Tables, graph: Graph, state: State, task: int) -> None:
    """`note_window` for each task that is linked to this one."""
    for link in range(graph.first_link[task], graph.first_link[task + 1]):
        note_window(tables, graph, state, graph.links[link, 0])


@inline
def find_exchange(
    tables: Tables, state: State, stream: Stream, task: int, allowed: float
) -> tuple[int, int, int, float]:
    """A station for `task`, up to two more tasks that cross between it and its own, and the likely rise.

    The station is negative if nothing is likely to rise by `allowed` or less.
    """
    home, soonest, latest = state.station[0, task], state.window[task, SOONEST], state.window[task, LATEST]
    state.tally[CLOCK] += 8
    if soonest == latest:
        return -1, NO_TASK, NO_TASK, 0.0
    to = soonest + below(stream, latest - soonest)
    to += to >= home

    second, sign, luck = NO_TASK, 0.0, bits(stream, 8)
    if luck < 128:
        source, target = (home, to) if luck & 1 else (to, home)
        size = state.size[0, source]
        drawn = state.members[0, source, below(stream, size)]
        if size and drawn != task and _may_go(state, drawn, target):
            second, sign = drawn, 1.0 if luck & 1 else -1.0
    for first in range(0, state.load.shape[1], LANES):
        given = load(tables.times, task, first) + spread(sign) * load(tables.times, max(second, 0), first)
        store(state.traded, 0, first, load(state.load, home, first) - given)
        store(state.traded, 1, first, load(state.load, to, first) + given)

    count = 0
    for place in range(state.size[0, to]):
        partner = state.partners[count] = state.members[0, to, place]
        count += _may_go(state, partner, home) & (partner != second)
    state.partners[count] = tables.tasks  # The row of `times` past the last task is empty.
    count += 1
    before, start = state.guess[home] + state.guess[to], below(stream, count)
    state.tally[CLOCK] += 40
    for turn in range(start, start + count):
        partner = state.partners[turn if turn < count else turn - count]
        state.tally[TRIED] += 1
        state.tally[CLOCK] += 4 + state.load.shape[1] // 2
        rise = _guess_pair(tables, state, home, to, partner) - before
        if rise <= allowed:
            return to, second, partner if partner < tables.tasks else NO_TASK, rise
    return -1, NO_TASK, NO_TASK, 0.0


@inline
def _may_go(state: State, task: int, station: int) -> bool:
    return (state.window[task, SOONEST] <= station) & (station <= state.window[task, LATEST])


@inline
def note_guess(tables: Tables, state: State, station: int) -> None:
    energy = work = spread(0.0)
    for first in range(0, state.load.shape[1], LANES):
        loads, demand = load(state.load, station, first), load(tables.by_model, DEMAND, first)
        energy += demand * _guess(tables, state, station, loads)
        work += demand * loads
    state.guess[station] = total(energy) + _guess_work(tables, state, total(work))


@inline
def _guess_pair(tables: Tables, state: State, home: int, to: int, partner: int) -> float:
    energy = home_work = other_work = spread(0.0)
    for first in range(0, state.load.shape[1], LANES):
        times, demand = load(tables.times, partner, first), load(tables.by_model, DEMAND, first)
        own, other = load(state.traded, 0, first) + times, load(state.traded, 1, first) - times
        energy += demand * (_guess(tables, state, home, own) + _guess(tables, state, to, other))
        home_work += demand * own
        other_work += demand * other
    return (
        total(energy)
        + _guess_work(tables, state, total(home_work))
        + _guess_work(tables, state, total(other_work))
    )


@inline
def _guess(tables: Tables, state: State, station: int, loads: Lanes) -> Lanes:
    """A unit's likely energy. Work past the window is overload, as is some of that past the interval."""
    zero = spread(0.0)
    overload = spread(1 - _CARRIED_SHARE) * larger(loads - spread(tables.by_station[WINDOW, station]), zero)
    overload += spread(_CARRIED_SHARE) * larger(loads - spread(tables.interval), zero)
    deviation = magnitude(loads - spread(tables.mean_load))
    return (
        spread(state.terms[PRICE, terms.FLOOR]) * overload
        + spread(state.terms[PRICE, terms.DEVIATION]) * deviation
    )


@inline
def _guess_work(tables: Tables, state: State, work: float) -> float:
    return _SURPLUS_SHARE * state.terms[PRICE, terms.FLOOR] * max(0.0, work - tables.units * tables.interval)
