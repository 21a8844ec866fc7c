"""The station model in a walk: each place's loads and levels, and the terms that depend on them alone."""

from math import sqrt

from evaluation.arrays import LANES
from evaluation.compiling.simd import Lanes, larger, largest, load, smaller, spread, store, total
from evaluation.jit import helper, inline
from evaluation.paced.terms.view import COUNTED, CREW, HIGHEST, LONGEST, MIXED, NEED, NOW, WORKER
from operators.paced.columns import FLOOR, THRESHOLDS
from operators.paced.walk.graph import BEFORE, CREW_OF, DECIDING, FACTOR, OWN, Graph
from operators.paced.walk.linked import LOAD, ask
from operators.paced.walk.state import State
from operators.paced.walk.tables import DAY, WINDOW, Tables, station_of

_FIRST, _LAST = range(2)


@inline
def measure_place(tables: Tables, state: State, place: int) -> None:
    """Bring a place's levels and its parts of the terms up to date with its loads."""
    station, zero = station_of(tables, place), spread(0.0)
    busy = highest = too_long = past = zero
    for first in range(0, state.load.shape[1], LANES):
        loads, demand = load(state.load, place, first), load(tables.demand, 0, first)
        busy += demand * loads
        highest = larger(highest, loads)
        too_long += demand * larger(loads - spread(tables.by_station[WINDOW, station]), zero)
        if tables.first.of_mix > THRESHOLDS:
            past += _past(tables, THRESHOLDS, first, loads)
    work = total(busy)
    mixed = state.levels[MIXED, place] = work * (1.0 / tables.units)
    if tables.reads_highest:
        state.levels[HIGHEST, place] = largest(highest)
    if tables.reads_members:
        state.levels[NEED, place] = mixed if tables.by_mix else _surest(tables, state, place)
    if tables.has_movement:
        # No sequence can leave less utility work than this.
        least = max(total(too_long), work - tables.by_station[DAY, station])
        _set_part(state, place, FLOOR, least * state.levels[CREW, place] if tables.has_crews else least)
    for column in range(THRESHOLDS, tables.first.of_mix):
        if column > THRESHOLDS:  # The first has come with the loads, which is quicker.
            past = zero
            for first in range(0, state.load.shape[1], LANES):
                past += _past(tables, column, first, load(state.load, place, first))
        _set_part(state, place, column, total(past))
    for column in range(tables.first.of_mix, tables.first.by_place):
        _set_part(
            state, place, column, tables.weights[column, 0] * max(0.0, mixed - tables.levels[column, 0])
        )
    for column in range(tables.first.by_place, tables.first.by_task):
        _set_part(state, place, column, ask(state, column, LOAD, (place, 0, 0, 0), 0.0))


@inline
def _past(tables: Tables, column: int, first: int, loads: Lanes) -> Lanes:
    return load(tables.weights, column, first) * larger(
        loads - load(tables.levels, column, first), spread(0.0)
    )


@inline
def _surest(tables: Tables, state: State, place: int) -> float:
    highest = spread(0.0)
    for first in range(0, state.load.shape[1], LANES):
        margin = spread(tables.safety) * load(state.spread, place, first)
        highest = larger(highest, load(state.load, place, first) + margin)
    return largest(highest)


@inline
def _set_part(state: State, place: int, column: int, amount: float) -> None:
    state.terms[NOW, column] += amount - state.parts[place, column - FLOOR]
    state.parts[place, column - FLOOR] = amount


@inline
def measure_line(tables: Tables, state: State) -> None:
    """Bring the terms that compare places with each other up to date."""
    for column in range(tables.first.by_line, tables.first.guides):
        guide = column + tables.first.guides - tables.first.by_line
        state.terms[NOW, column] = ask(state, column, LOAD, (guide, 0, 0, 0), 0.0)


@inline
def worker_at(state: State, place: int) -> int:
    """Who stands at a place; -1 for nobody."""
    return int(state.levels[WORKER, place])


@helper
def recount_places(tables: Tables, graph: Graph, state: State, balance: int, station: int) -> None:
    """`recount`, and then `measure_place`."""
    recount(tables, graph, state, balance, station)
    for place in range(station * tables.sides, (station + 1) * tables.sides):
        measure_place(tables, state, place)


@helper
def recount(tables: Tables, graph: Graph, state: State, balance: int, station: int) -> None:
    """Work out afresh, from its list of members, the loads that one balance puts on a station."""
    if tables.per_model or (tables.is_ordered and not tables.two_sided):
        _by_model(tables, graph, state, balance, station)
    else:
        _in_turn(tables, graph, state, station)
    if tables.two_sided or tables.has_crews or tables.reads_members or tables.reads_spread:
        _staff(tables, graph, state, balance, station)
    for first in range(0, state.amounts.shape[1], LANES):
        for place in range(station * tables.sides, (station + 1) * tables.sides):
            amounts = spread(0.0)
            for turn in range(state.size[0, station]):
                task = state.members[0, station, turn]
                if (state.side[task] ^ place) & tables.two_sided == 0:
                    amounts += load(graph.amounts, task, first)
            store(state.amounts, place, first, amounts)


@inline
def _pace(graph: Graph, state: State, place: int, task: int) -> tuple[float, float]:
    """What the place's worker multiplies a task's time by, and what they take in its place."""
    worker = worker_at(state, place)
    return graph.paces[worker, task, FACTOR], graph.paces[worker, task, OWN]


@inline
def _by_model(tables: Tables, graph: Graph, state: State, balance: int, station: int) -> None:
    """With the setups between the tasks that each model performs."""
    for model in range(balance, balance + 1 if tables.per_model else tables.models):
        work = 0.0
        first = last = -1
        for turn in range(state.size[balance, station]):
            task = state.members[balance, station, turn]
            if graph.times[task, model] > 0:
                factor, own = _pace(graph, state, station, task) if tables.has_paces else (1.0, 0.0)
                work += graph.times[task, model] * factor + own
                if last < 0:
                    first = task
                else:
                    work += graph.setups[0, last, task]
                last = task if tables.is_ordered else -1
        state.load[station, model] = work if last < 0 else work + graph.setups[1, last, first]


@inline
def _in_turn(tables: Tables, graph: Graph, state: State, station: int) -> None:
    """All models at once. On two sides, a task waits for its predecessors at the station."""
    left, with_setups = station * tables.sides, graph.setups.size > 0
    for first in range(0, state.load.shape[1], LANES):
        store(state.load, left, first, spread(0.0))
        store(state.load, left + tables.two_sided, first, spread(0.0))
    for model in range(tables.models if with_setups else 0):
        state.ends[_LAST, 0, model] = state.ends[_LAST, 1, model] = -1
    for turn in range(state.size[0, station]):
        task = state.members[0, station, turn]
        side = state.side[task] & tables.two_sided
        factor, own = _pace(graph, state, left + side, task) if tables.has_paces else (1.0, 0.0)
        for model in range(tables.models if with_setups else 0):
            if graph.times[task, model] > 0:
                if state.ends[_LAST, side, model] < 0:
                    state.ends[_FIRST, side, model] = task
                else:
                    state.load[left + side, model] += graph.setups[0, state.ends[_LAST, side, model], task]
                state.ends[_LAST, side, model] = task
        for first in range(0, state.load.shape[1], LANES):
            clock = load(state.load, left + side, first)
            for link in range(graph.first_link[task], graph.first_link[task + tables.two_sided]):
                if graph.links[link, 1] == BEFORE and state.station[0, graph.links[link, 0]] == station:
                    clock = larger(clock, load(state.finish, graph.links[link, 0], first))
            times = load(graph.times, task, first)
            if tables.has_paces:  # An own time counts only in the lanes of models that perform the task.
                times = times * spread(factor) + smaller(times * spread(1e290), spread(own))
            clock += times
            store(state.load, left + side, first, clock)
            if tables.two_sided:
                store(state.finish, task, first, clock)
    for side in range(2 * with_setups):
        for model in range(tables.models):
            last = state.ends[_LAST, side, model]
            if last >= 0:
                state.load[left + side, model] += graph.setups[1, last, state.ends[_FIRST, side, model]]


@inline
def _staff(tables: Tables, graph: Graph, state: State, balance: int, station: int) -> None:
    """Count each place's operators, and divide its loads and their spread among them."""
    for place in range(station * tables.sides, (station + 1) * tables.sides):
        crew = longest = 0.0
        for first in range(0, state.load.shape[1] if tables.reads_spread else 0, LANES):
            store(state.spread, place, first, spread(0.0))
        for turn in range(state.size[balance, station]):
            task = state.members[balance, station, turn]
            if (state.side[task] ^ place) & tables.two_sided == 0:
                crew = max(crew, graph.by_task[task, CREW_OF])
                longest = max(longest, graph.by_task[task, DECIDING])
                for first in range(0, state.load.shape[1] if tables.reads_spread else 0, LANES):
                    variance = load(state.spread, place, first) + load(graph.variances, task, first)
                    store(state.spread, place, first, variance)
        state.levels[CREW, place], state.levels[LONGEST, place] = crew, longest
        state.levels[COUNTED, place] = crew > 0 or not tables.two_sided
        for model in range(tables.models if tables.reads_spread else 0):
            state.spread[place, model] = sqrt(state.spread[place, model]) / max(crew, 1.0)
        for model in range(tables.models if crew > 1 else 0):
            state.load[place, model] /= crew
