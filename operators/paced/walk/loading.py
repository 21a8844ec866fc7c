"""Setting a walk's state from a row of genes, stage by stage."""

from evaluation.arrays import LANES
from evaluation.jit import helper, inline
from evaluation.paced.terms.view import COUNTED, CREW, KEPT, NOW, WORKER
from operators.paced.walk.exchange import note_guess, note_window
from operators.paced.walk.flow import counts_carry, has_flow, keep_flow, note_work, try_loads
from operators.paced.walk.graph import Graph
from operators.paced.walk.linked import LOAD, ask
from operators.paced.walk.members import enlist
from operators.paced.walk.movement import load_movement
from operators.paced.walk.moves import close_ends
from operators.paced.walk.shifts import mirrored
from operators.paced.walk.state import State
from operators.paced.walk.stations import measure_line, measure_place, recount
from operators.paced.walk.tables import Tables, station_of
from operators.population import Genes


@helper
def clear_places(tables: Tables, state: State) -> None:
    """Empty every station."""
    for place in range(len(state.load)):
        state.levels[COUNTED, place] = 1.0
        for model in range(tables.models):
            state.load[place, model], state.performed[place, model] = tables.fixed_load[place, model], 0.0
        for part in range(state.parts.shape[1]):
            state.parts[place, part] = 0.0
        for balance in range(len(state.station)):
            state.size[balance, station_of(tables, place)] = 0


@helper
def load_balances(tables: Tables, graph: Graph, state: State, plans: Genes, row: int) -> None:
    """Place the tasks, and add up the terms by task."""
    for place in range(min(tables.posts, len(state.load))):
        state.levels[WORKER, place] = plans[row, plans.shape[1] - tables.posts + place]
    for balance in range(len(state.station)):
        order = tables.units + balance * tables.tasks
        for position in range(tables.tasks):
            task = plans[row, order + position]
            if tables.u_shaped or tables.two_sided:
                state.side[task] = plans[row, order + 2 * tables.tasks + task]
            if graph.active[balance, task]:
                _place(tables, graph, state, balance, task, plans[row, order + state.station.size + task])
        for station in range(tables.stations if tables.is_listed else 0):
            recount(tables, graph, state, balance, station)
    for column in range(tables.first.by_task, tables.first.by_line):
        for job in range(len(graph.jobs)):
            balance, task = graph.jobs[job, 0], graph.jobs[job, 1]
            state.terms[NOW, column] += ask(
                state, column, LOAD, (balance, task, state.station[balance, task], 0), 0.0
            )
    for task in range(tables.tasks if tables.exchanges else 0):
        note_window(tables, graph, state, task)


@inline
def _place(tables: Tables, graph: Graph, state: State, balance: int, task: int, station: int) -> None:
    state.station[balance, task] = station
    state.stop[balance, task] = mirrored(tables, station) if tables.u_shaped and state.side[task] else station
    enlist(state, balance, station, task, state.size[balance, station])
    place = (station * tables.sides) + (state.side[task] & tables.two_sided)
    for model in range(balance, balance + 1 if tables.per_model else tables.models):
        state.load[place, model] += graph.times[task, model]
        state.performed[place, model] += graph.times[task, model] > 0


@helper
def measure_all(tables: Tables, state: State) -> None:
    """Work out the terms of the loads."""
    for place in range(len(state.load)):
        measure_place(tables, state, place)
    for station in range(tables.stations):
        left = station * tables.sides
        note_work(tables, state, -1, station, state.load, left, state.levels[CREW, left])
        if tables.exchanges:
            note_guess(tables, state, station)
    measure_line(tables, state)


@helper
def load_sequence(tables: Tables, state: State, plans: Genes, row: int) -> None:
    """Launch the units, and follow the flow."""
    for position in range(tables.units):
        state.sequence[NOW, position + 1] = plans[row, position]
    close_ends(tables, state)
    for position in range(tables.units + 2):
        state.sequence[KEPT, position] = state.sequence[NOW, position]
    for column in range(len(state.flow)):
        for station in range(state.flow.shape[1]):
            state.flow[column, station] = 0.0
    for group in range(0, tables.stations if has_flow(tables) else 0, LANES):
        try_loads(tables, state, group, True)
        keep_flow(tables, state, group)
    load_movement(tables, state, counts_carry(state))
