"""What both kinds of move share: the screen for hopeless moves, and handing plans to the pool."""

from evaluation.arrays import LANES, TOLERANCE
from evaluation.compiling.simd import load, spread, total
from evaluation.jit import helper, inline
from evaluation.paced.terms.view import CLOCK, KEPT, NOW, WORKER
from operators.paced.tuning import TUNING
from operators.paced.walk.state import NEXT_OFFER, State, copy_row
from operators.paced.walk.tables import Tables
from operators.pool import Pool, offer
from operators.population import Genes


@inline
def adapt_slack(slack: float, surprise: float) -> float:
    """Track how much better than its cheap estimate a move tends to turn out, at best.

    A move whose estimate misses its allowance by more than this is dropped without following the flow.
    """
    return slack + TUNING.slack_rise * (surprise - slack) if surprise > slack else TUNING.slack_fall * slack


@inline
def summed(tables: Tables, state: State, row: int) -> float:
    """An objective of the kept plan; or, past the last of those, its violation."""
    value = spread(0.0)
    for first in range(0, state.terms.shape[1], LANES):
        value += load(tables.sums, row, first) * load(state.terms, KEPT, first)
    return total(value)


@inline
def is_feasible(tables: Tables, state: State) -> bool:
    """Whether the kept plan keeps the rules, up to rounding."""
    return summed(tables, state, len(state.values)) <= TOLERANCE * tables.rule_violation


@inline
def keep_terms(tables: Tables, state: State, pool: Pool) -> None:
    """Make the terms under trial the kept ones, and offer the plan."""
    copy_row(state.terms, NOW, state.terms, KEPT)
    if state.tally[CLOCK] >= state.tally[NEXT_OFFER] and is_feasible(tables, state):
        for objective in range(len(state.values)):
            value = summed(tables, state, objective)
            state.values[objective] = value if abs(value) > tables.noise[objective] else 0.0
        row = offer(pool, state.values)
        if row >= 0:
            write_draft(tables, state, pool.genes, row)
            # A falling walk betters its plan at every step, and copying a long one would outweigh the moves.
            width = pool.genes.shape[1]
            state.tally[CLOCK] += width
            state.tally[NEXT_OFFER] = state.tally[CLOCK] + TUNING.copy_pause * (width - TUNING.short_plan)


@helper
def write_draft(tables: Tables, state: State, genes: Genes, row: int) -> None:
    """Write the plan like genes, but with each task's turn at its station where the order belongs."""
    for position in range(tables.units):
        genes[row, position] = state.sequence[NOW, position + 1]
    for column in range(tables.units, genes.shape[1]):
        genes[row, column] = 0
    for balance in range(len(state.station)):
        turns = tables.units + balance * tables.tasks
        for station in range(tables.stations):
            for turn in range(state.size[balance, station]):
                task = state.members[balance, station, turn]
                genes[row, turns + task] = turn if tables.is_ordered else 0
                genes[row, turns + state.station.size + task] = station
    for task in range(tables.tasks if tables.u_shaped or tables.two_sided else 0):
        genes[row, tables.units + 2 * tables.tasks + task] = state.side[task]
    for place in range(min(tables.posts, len(state.load))):
        genes[row, genes.shape[1] - tables.posts + place] = int(state.levels[WORKER, place])
