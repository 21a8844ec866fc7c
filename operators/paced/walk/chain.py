"""The ejection chain: a move on a balance.

It shifts one task, then keeps passing a task from the fullest station it has touched to the emptiest, until
the plan is good enough to accept or the chain is too long.
"""

import numpy as np

from evaluation.jit import inline
from evaluation.paced.terms.view import CLOCK, MIXED
from operators.paced.tuning import TUNING
from operators.paced.walk.flow import has_flow, settle_balance
from operators.paced.walk.graph import Graph
from operators.paced.walk.progress import adapt_slack
from operators.paced.walk.restaff import swap_workers
from operators.paced.walk.shifts import empties_last, mirrored, shift, window_of
from operators.paced.walk.state import CHAINS, NO_TASK, TASK, TOUCHED, TRIED, UNSCORED, State
from operators.paced.walk.tables import Tables, station_of
from operators.randomness import Stream, below, bits


@inline
def try_chain(
    tables: Tables, graph: Graph, state: State, stream: Stream, balance: int, task: int, allowed: float
) -> bool:
    """Start a chain at a task, or without one at a change of workers. Returns whether it is to be kept."""
    wanted = -1
    for link in range(TUNING.chain_links):
        state.tally[TRIED] += 1
        if link:
            task, wanted, found = _next_link(tables, state, stream, balance)
            if not found:
                state.tally[CLOCK] += tables.link_ticks
                continue
        if task == NO_TASK:
            rise = estimate = swap_workers(tables, graph, state, stream)
        else:
            to = _choose_stop(tables, graph, state, stream, balance, task, wanted)
            rise = estimate = shift(tables, graph, state, stream, balance, task, to)
        if estimate == UNSCORED:
            break
        hopeless = estimate - (state.slack[CHAINS] if has_flow(tables) else 0.0) > allowed
        if hopeless or empties_last(tables, state, balance):
            continue
        if has_flow(tables):
            rise = settle_balance(tables, state, balance, estimate, allowed)
            state.slack[CHAINS] = adapt_slack(state.slack[CHAINS], estimate - rise)
        if rise <= allowed:
            return True
    return False


@inline
def _next_link(tables: Tables, state: State, stream: Stream, balance: int) -> tuple[int, int, bool]:
    """A task of the fullest touched station, the emptiest one, and whether the task has not shifted yet."""
    fullest = emptiest = state.touched[0]
    most, least = -np.inf, np.inf
    for slot in range(state.tally[TOUCHED]):
        place = state.touched[slot]
        if tables.per_model:
            gain = state.load[place, balance] - state.saved_load[slot, balance]
        else:
            gain = state.levels[MIXED, place] - state.saved_levels[slot, MIXED]
        fullest, most = (place, gain) if gain > most else (fullest, most)
        emptiest, least = (place, gain) if gain < least else (emptiest, least)
    station = station_of(tables, fullest)
    size = state.size[balance, station]
    task = state.members[balance, station, below(stream, size)]
    if tables.two_sided:  # The task is mostly of that side, and often stays at the station.
        if state.side[task] != fullest & 1:
            task = state.members[balance, station, below(stream, size)]
        emptiest = fullest if bits(stream, 2) == 0 else emptiest
    is_there = size > 0 and state.station[balance, task] == station
    return task, station_of(tables, emptiest), is_there and task != state.shifts[0, TASK]


@inline
def _choose_stop(
    tables: Tables, graph: Graph, state: State, stream: Stream, balance: int, task: int, wanted: int
) -> int:
    """Mostly station `wanted` if the task can go there, and now and then a stop outside its window."""
    home, stops = state.stop[balance, task], tables.stations << tables.u_shaped
    soonest, latest = window_of(tables, graph, state, balance, task)
    luck = bits(stream, 8)
    if wanted >= 0 and soonest <= mirrored(tables, wanted) <= latest and (luck & 1 or wanted < soonest):
        wanted = mirrored(tables, wanted)
    if soonest <= wanted <= latest and luck >= 32:
        to = wanted
    elif stops == 1 or (tables.is_ordered and wanted < 0 and luck >= 208):
        to = home
    elif soonest < latest and luck >= 16:
        to = soonest + below(stream, latest - soonest)
        to += to >= home
    elif wanted >= 0 and abs(wanted - home) == 1:
        to = wanted
    else:
        to = home + 1 if home == 0 or (luck & 1 and home + 1 < stops) else home - 1
    return to
