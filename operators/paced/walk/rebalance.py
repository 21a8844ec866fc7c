"""A round of moves on a balance."""

from evaluation.jit import helper
from evaluation.paced.terms.view import CLOCK
from operators.paced.tuning import TUNING
from operators.paced.walk.chain import try_chain
from operators.paced.walk.exchange import note_move, try_exchange
from operators.paced.walk.graph import Graph
from operators.paced.walk.progress import keep_terms
from operators.paced.walk.shifts import keep_shifts, undo_shifts
from operators.paced.walk.state import NO_TASK, SHIFTS, TOUCHED, State
from operators.paced.walk.tables import Tables
from operators.pool import Pool
from operators.randomness import Stream, allowance, below, uniform


@helper
def rebalance(
    tables: Tables, graph: Graph, state: State, pool: Pool, stream: Stream, until: int, temperature: float
) -> None:
    """Try moves of one sort until the walk's clock shows `until`."""
    exchanging = tables.exchanges and uniform(stream) < TUNING.exchange_share
    while state.tally[CLOCK] < until:
        job = below(stream, len(graph.jobs))
        balance, task = graph.jobs[job, 0], graph.jobs[job, 1] + 0
        if tables.restaffs and not exchanging and uniform(stream) < TUNING.restaff_share:
            task = NO_TASK
        elif graph.only[task] == state.station[balance, task] and not (tables.is_ordered or tables.u_shaped):
            state.tally[CLOCK] += 4
            continue
        allowed = allowance(stream, temperature)
        state.tally[SHIFTS] = state.tally[TOUCHED] = 0
        if exchanging:
            accepted = try_exchange(tables, graph, state, stream, task, allowed)
        else:
            accepted = try_chain(tables, graph, state, stream, balance, task, allowed)
        if accepted:
            keep_shifts(tables, state, balance)
            state.tally[CLOCK] += tables.link_ticks
            if tables.exchanges:
                note_move(tables, graph, state)
            keep_terms(tables, state, pool)
        elif state.tally[SHIFTS] or state.tally[TOUCHED]:
            undo_shifts(tables, state, balance)
