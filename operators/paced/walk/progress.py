"""What both kinds of move share: the screen for hopeless moves, and handing plans to the pool."""

from evaluation.arrays import TOLERANCE
from evaluation.jit import helper, inline
from operators.paced.walk import terms
from operators.paced.walk.state import CLOCK, IS_RULE, KEPT, NEXT_OFFER, NOW, State, copy_row
from operators.paced.walk.tables import Tables
from operators.pool import Pool, offer
from operators.population import Genes
from evaluation.arrays import LANES
from evaluation.compiling.simd import load, spread, total

_SHORT_PLAN, _COPY_PAUSE = 200, 30


@inline
def adapt_slack(slack: float, surprise: float) -> float:
    """Track how much better than its cheap estimate a move tends to turn out, at best.

    A move whose estimate misses its allowance by more than this is dropped without following the flow.
    """
    return slack + 0.1 * (surprise - slack) if surprise > slack else 0.998 * slack


@inline
def violation(state: State) -> float:
    """How far the plan under trial breaks the rules."""
    amount = 0.0
    for term in terms.VIOLATIONS:
        amount += state.terms[NOW, term]
    return amount + linked_violation(state)


@inline
def linked_violation(state: State) -> float:
    """That of the rules among the sequence terms."""
    amount = 0.0
    for link in range(len(state.links)):
        amount += state.links[link, IS_RULE] * state.terms[NOW, terms.TERMS + link]
    return amount


@inline
def is_feasible(tables: Tables, state: State) -> bool:
    """Whether the plan under trial keeps the rules, up to rounding."""
    return violation(state) <= TOLERANCE * tables.rule_violation


@inline
def keep_terms(tables: Tables, state: State, pool: Pool) -> None:
    """Make the terms under trial the kept ones, and offer the plan."""
    copy_row(state.terms, NOW, state.terms, KEPT)
    for objective in range(len(state.values)):
        value = spread(0.0)
        for first in range(0, state.terms.shape[1], LANES):
            value += load(tables.objectives, objective, first) * load(state.terms, NOW, first)
        state.values[objective] = total(value)
    if state.tally[CLOCK] >= state.tally[NEXT_OFFER] and is_feasible(tables, state):
        row = offer(pool, state.values)
        if row >= 0:
            write_draft(tables, state, pool.genes, row)
            # A falling walk betters its plan at every step, and copying a long one would outweigh the moves.
            width = pool.genes.shape[1]
            state.tally[CLOCK] += width
            state.tally[NEXT_OFFER] = state.tally[CLOCK] + _COPY_PAUSE * (width - _SHORT_PLAN)


@helper
def write_draft(tables: Tables, state: State, genes: Genes, row: int) -> None:
    """Write the plan like genes, but with each task's place in its station where the order belongs."""
    for position in range(tables.units):
        genes[row, position] = state.sequence[NOW, position + 1]
    for column in range(tables.units, genes.shape[1]):
        genes[row, column] = 0
    for balance in range(len(state.station)):
        places = tables.units + balance * tables.tasks
        for station in range(tables.stations):
            for place in range(state.size[balance, station]):
                task = state.members[balance, station, place]
                genes[row, places + task] = place if tables.has_setups else 0
                genes[row, places + state.station.size + task] = station
