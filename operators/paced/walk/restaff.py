"""The change of workers: a move on a balance, which an ejection chain may then carry on.

Two workers swap places, or one gives way to a spare. A station's tasks have usually come to suit its worker,
so in half of these moves both take along all the tasks that precedence lets go.
"""

from evaluation.jit import helper, inline
from evaluation.paced.terms.view import CLOCK, WORKER
from operators.paced.walk.graph import Graph
from operators.paced.walk.shifts import (
    mirrored,
    note_shift,
    rise_so_far,
    shift_in_lists,
    touch_station,
    window_of,
)
from operators.paced.walk.state import SHIFTS, TASK, UNSCORED, State
from operators.paced.walk.stations import recount_places, worker_at
from operators.paced.walk.tables import Tables, station_of
from operators.randomness import Stream, below, bits

_SPARE = -1
"""The place of a worker who stands nowhere."""


@helper
def swap_workers(tables: Tables, graph: Graph, state: State, stream: Stream) -> float:
    """Begin a move. Returns its rise as `shift` does, or `UNSCORED` with nothing changed."""
    places, luck = len(state.load), bits(stream, 3)
    place, with_tasks = below(stream, places), luck & 1
    state.tally[CLOCK] += 20 + places // 2
    if with_tasks:
        other = (place + tables.sides if luck & 2 else below(stream, places)) % places
        comer = worker_at(state, other)
    else:
        other, comer = _SPARE, below(stream, len(graph.may_stand) - 1)
        for each in range(places):
            other = each if worker_at(state, each) == comer else other
    leaver = worker_at(state, place)
    if comer == leaver or not (
        graph.may_stand[comer, place] and (other == _SPARE or graph.may_stand[leaver, other])
    ):
        return UNSCORED

    state.tally[CLOCK] += tables.link_ticks
    here, there = station_of(tables, place), station_of(tables, place if other == _SPARE else other)
    touch_station(tables, state, 0, here)
    touch_station(tables, state, 0, there)
    state.levels[WORKER, place] = comer
    if other != _SPARE:
        state.levels[WORKER, other] = leaver
    if with_tasks and here != there:
        _take_along(tables, graph, state, place if luck & 4 else other, there if luck & 4 else here)
        _take_along(tables, graph, state, other if luck & 4 else place, here if luck & 4 else there)
    if state.tally[SHIFTS]:
        shift_in_lists(tables, graph, state, stream, 0, 0, state.station[0, state.shifts[0, TASK]])
    else:
        recount_places(tables, graph, state, 0, here)
        recount_places(tables, graph, state, 0, there)
    return rise_so_far(tables, state)


@inline
def _take_along(tables: Tables, graph: Graph, state: State, place: int, to: int) -> None:
    """Note the shifts of a place's tasks to another station. One that goes may free the next."""
    station, since = station_of(tables, place), -1
    while since < state.tally[SHIFTS]:
        since = state.tally[SHIFTS]
        state.tally[CLOCK] += 10 * state.size[0, station]
        for turn in range(state.size[0, station]):
            task = state.members[0, station, turn]
            if state.station[0, task] == station and (state.side[task] ^ place) & tables.two_sided == 0:
                soonest, latest = window_of(tables, graph, state, 0, task)
                stop = to if soonest <= to else mirrored(tables, to)
                if soonest <= stop <= latest and graph.only[task] != station:
                    note_shift(tables, state, 0, task, stop)
