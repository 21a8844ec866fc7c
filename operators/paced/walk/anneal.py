"""The one annealing loop: load a plan, then cool it through rounds of both kinds of move."""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import Floats, Ints
from evaluation.jit import kernel
from evaluation.paced.terms.view import CLOCK, NOW
from operators.paced.columns import STATIONS
from operators.paced.tuning import TUNING
from operators.paced.walk.graph import Graph
from operators.paced.walk.loading import clear_places, load_balances, load_sequence, measure_all
from operators.paced.walk.mix import load_mix
from operators.paced.walk.progress import is_feasible, keep_terms, summed, write_draft
from operators.paced.walk.rebalance import rebalance
from operators.paced.walk.resequence import resequence
from operators.paced.walk.sequence_terms import load_terms
from operators.paced.walk.state import (
    CHAINS,
    CURSOR,
    EXCHANGES,
    NEXT_OFFER,
    PRICE,
    SURPRISES,
    TRIED,
    UNSCORED,
    State,
)
from operators.paced.walk.tables import Tables
from operators.pool import Pool
from operators.population import Genes
from operators.randomness import Stream, below
from operators.references import reference


class Schedule(NamedTuple):
    """By walk."""

    prices: Floats
    """`(walks, columns)`"""
    moves: Ints
    heat: Floats
    cooling: Floats
    """The logarithm of the last heat over the first."""
    sequence_share: Floats
    sequence_step: Floats
    """The temperature of sequence moves at heat 1."""
    balance_step: Floats
    penalty: Floats
    """The usual price of violation. It rises while a walk is infeasible, and falls while it is feasible."""


@kernel
def anneal(
    tables: Tables,
    graph: Graph | None,
    state: State,
    pool: Pool,
    stream: Stream,
    schedule: Schedule,
    plans: Genes,
    resequencing: bool | None,
    passed: Genes,
) -> Floats:
    """Walk from each row of `plans`, leaving a draft of where it stopped in its place.

    Returns `(walks, objectives + 1)`: the values there, then the violation. A line without tasks has no
    `graph`, and `resequencing` is None if the sequence does not matter; those moves are then not compiled.
    The rows of `passed`, if any, take each task's station at even steps of the walks.
    """
    tables, state, pool = reference(tables), reference(state), reference(pool)
    if graph is not None:
        tasks = reference(graph)
    reached = np.empty((len(plans), len(tables.sums)))
    state.tally[TRIED] = 0
    walked, all_moves = 0, schedule.moves.sum()
    for walk in range(len(plans)):
        moves, heat, penalty = schedule.moves[walk], schedule.heat[walk], schedule.penalty[walk]
        sequence_step, balance_step = schedule.sequence_step[walk], schedule.balance_step[walk]
        for column in range(state.terms.shape[1]):
            state.terms[NOW, column], state.terms[PRICE, column] = 0.0, schedule.prices[walk, column]
        state.terms[NOW, STATIONS] = tables.stations
        clear_places(tables, state)
        if graph is not None:
            load_balances(tables, tasks, state, plans, walk)
        measure_all(tables, state)
        load_sequence(tables, state, plans, walk)
        load_terms(tables, state, heat * sequence_step)
        load_mix(state, heat * sequence_step)
        state.tally[CLOCK] = state.tally[NEXT_OFFER] = 0
        state.tally[CURSOR] = below(stream, tables.units)
        state.slack[CHAINS] = state.slack[EXCHANGES] = heat * balance_step
        state.slack[SURPRISES] = TUNING.most_surprise * sequence_step if tables.focuses else UNSCORED
        keep_terms(tables, state, pool)

        size = max(TUNING.round_moves, tables.units // 2 if graph is not None else 0)
        cooling = np.exp(schedule.cooling[walk] * size / max(moves, size))
        for done in range(0, moves, size):
            for column in range(tables.first.by_pair):
                state.terms[PRICE, column] = schedule.prices[walk, column] + penalty * tables.soft[column]
            until = min(done + size, moves) * tables.move_ticks
            in_sequence = int((until - done * tables.move_ticks) * schedule.sequence_share[walk])
            # numba leaves out a branch on None only if nothing else is in its condition.
            if graph is not None:  # noqa: SIM102
                if len(tasks.jobs):
                    rebalance(tables, tasks, state, pool, stream, until - in_sequence, heat * balance_step)
            if resequencing is not None:  # noqa: SIM102
                if in_sequence and state.tally[CLOCK] < until:
                    resequence(tables, state, pool, stream, until, heat * sequence_step)
            for task in range(tables.tasks if len(passed) else 0):
                passed[(walked + done) * len(passed) // all_moves, task] = state.station[0, task]
            heat *= cooling
            if is_feasible(tables, state):
                penalty = max((1 - TUNING.penalty_change) * penalty, TUNING.mildest * schedule.penalty[walk])
            else:
                penalty = min(
                    (1 + TUNING.penalty_change) * penalty, TUNING.strictest * schedule.penalty[walk]
                )

        walked += moves
        write_draft(tables, state, plans, walk)
        for row in range(len(tables.sums)):
            reached[walk, row] = summed(tables, state, row)
    return reached
