"""Asking the sequence terms about a move, the quickest first, and giving it up as soon as it is hopeless."""

from evaluation.jit import helper, inline
from evaluation.paced.terms.moves import Move, no_move
from evaluation.paced.terms.view import CLOCK, KEPT, NOW
from operators.paced.walk.linked import KEEP, LOAD, RISE, TROUBLE, ask
from operators.paced.walk.pairs import load_pairs
from operators.paced.walk.progress import adapt_slack
from operators.paced.walk.state import CHANGE, PRICE, SO_FAR, SURPRISES, TICKS, UNSCORED, State
from operators.paced.walk.tables import Tables
from operators.randomness import Stream, bits


@inline
def load_terms(tables: Tables, state: State, temperature: float) -> None:
    """Start every term afresh on the kept sequence."""
    load_pairs(tables, state)
    for column in range(tables.first.by_sequence, tables.first.end):
        state.terms[NOW, column] = ask(state, column, LOAD, no_move(), 0.0)
        for style in range(len(state.link_slack)):
            state.link_slack[style, column] = temperature


@inline
def try_terms(
    state: State, style: int, move: Move, first: int, end: int, rise: float, others: float, allowed: float
) -> float:
    """`rise` plus that of the columns from `first` to `end`, unless the move is given up on the way.

    It is given up when, with the estimate of the `others`, it misses `allowed` by more than the terms that
    are still to come have lately made good.
    """
    for column in range(first, end):
        price = state.terms[PRICE, column]
        most = (allowed + state.link_slack[style, column] - others - rise) / price
        change = ask(state, column, RISE, move, most)
        state.tally[CLOCK] += state.links[column, TICKS]
        if change > most:
            return UNSCORED
        rise += price * change
        state.link_trial[column, CHANGE], state.link_trial[column, SO_FAR] = change, others + rise
    return rise


@inline
def learn_terms(tables: Tables, state: State, style: int, rise: float) -> None:
    """Note how much a move that was scored in full gained after each term."""
    for column in range(tables.first.by_sequence, tables.first.end):
        surprise = min(state.link_trial[column, SO_FAR] - rise, state.slack[SURPRISES])
        state.link_slack[style, column] = adapt_slack(state.link_slack[style, column], surprise)


@inline
def adopt_terms(tables: Tables, state: State, move: Move) -> None:
    """Take in the move last tried, before the kept sequence makes it."""
    for column in range(tables.first.by_sequence, tables.first.end):
        ask(state, column, KEEP, move, 0.0)
    for column in range(tables.first.by_pair, tables.first.end):
        state.terms[NOW, column] += state.link_trial[column, CHANGE]


@inline
def breaks_a_rule(tables: Tables, state: State) -> bool:
    """Whether the kept sequence does."""
    broken = False
    for column in range(tables.first.by_pair, tables.first.end):
        broken |= tables.sums[-1, column] * state.terms[KEPT, column] != 0
    return broken


@helper
def find_trouble(tables: Tables, state: State, stream: Stream, column: int, position: int) -> int:
    """A position at which the term has something to gain, sought from `position`; 0 if it knows of none."""
    if not (tables.sums[-1, column] or state.terms[KEPT, column]):
        return 0
    state.tally[CLOCK] += 30
    return int(ask(state, column, TROUBLE, Move(position, bits(stream, 30), 0, 0), 0.0))
