"""How a walk calls the sequence terms, which are compiled apart from it: by their addresses in `State.links`.

So the walk is compiled once, whichever terms a line has, and a term only when a line has it.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from evaluation.jit import helper, inline
from operators.paced.walk.moves import Move, no_move
from operators.paced.walk.progress import adapt_slack
from operators.paced.walk.state import (
    CHANGE,
    CLOCK,
    DATA,
    ENTRY,
    IS_RULE,
    KEPT,
    NOW,
    PRICE,
    SO_FAR,
    SURPRISES,
    TICKS,
    State,
)
from operators.paced.walk.terms import TERMS
from operators.randomness import Stream, bits

LOAD, RISE, KEEP, TROUBLE = range(4)
"""What a term can be asked."""

UNSCORED = 1e300
"""The rise of a move that was given up."""


def entry_arguments(data: Any, state: Any) -> tuple[Any, ...]:
    """The types that a term's entry takes: its data, the state, the request, a move, and the most rise."""
    return (data, state, *[types.int64] * 5, types.float64)


@intrinsic
def _call(_: Any, entry: Any, data: Any, state: Any, request: Any, move: Any, most: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kinds = entry_arguments(types.voidptr, signature.args[2])
        function = context.call_conv.get_function_type(types.float64, kinds).as_pointer()
        pointer = builder.inttoptr(values[1], ir.IntType(8).as_pointer())
        ends = [builder.extract_value(values[4], field) for field in range(4)]
        arguments = [pointer, values[2], values[3], *ends, values[5]]
        callee = builder.inttoptr(values[0], function)
        return context.call_conv.call_function(builder, callee, types.float64, kinds, arguments)[1]

    whole = types.NamedUniTuple(types.int64, 4, Move)
    return types.float64(types.int64, types.int64, state, types.int64, whole, types.float64), build


@inline
def _ask(state: State, link: int, request: int, move: Move, most: float) -> float:
    return _call(state.links[link, ENTRY], state.links[link, DATA], state, request, move, most)


@inline
def load_links(state: State, temperature: float) -> None:
    """Start every term afresh on the kept sequence."""
    for link in range(len(state.links)):
        state.terms[NOW, TERMS + link] = _ask(state, link, LOAD, no_move(), 0.0)
        for style in range(len(state.link_slack)):
            state.link_slack[style, link] = temperature


@inline
def try_links(
    state: State, style: int, move: Move, first: int, end: int, rise: float, others: float, allowed: float
) -> float:
    """`rise` plus that of the terms from `first` to `end`, unless the move is given up on the way.

    It is given up when, with the estimate of the `others`, it misses `allowed` by more than the terms that
    are still to come have lately made good.
    """
    for link in range(first, end):
        price = state.terms[PRICE, TERMS + link]
        most = (allowed + state.link_slack[style, link] - others - rise) / price
        change = _ask(state, link, RISE, move, most)
        state.tally[CLOCK] += state.links[link, TICKS]
        if change > most:
            return UNSCORED
        rise += price * change
        state.link_trial[link, CHANGE], state.link_trial[link, SO_FAR] = change, others + rise
    return rise


@inline
def learn_links(state: State, style: int, rise: float) -> None:
    """Note how much a move that was scored in full gained after each term."""
    for link in range(len(state.links)):
        surprise = min(state.link_trial[link, SO_FAR] - rise, state.slack[SURPRISES])
        state.link_slack[style, link] = adapt_slack(state.link_slack[style, link], surprise)


@inline
def keep_links(state: State, move: Move) -> None:
    """Adopt the move last tried, before the kept sequence makes it."""
    for link in range(len(state.links)):
        _ask(state, link, KEEP, move, 0.0)
        state.terms[NOW, TERMS + link] += state.link_trial[link, CHANGE]


@helper
def find_trouble(state: State, stream: Stream, link: int, position: int) -> int:
    """A position at which the term has something to gain, sought from `position`; 0 if it knows of none."""
    if link < 0 or not (state.links[link, IS_RULE] or state.terms[KEPT, TERMS + link]):
        return 0
    state.tally[CLOCK] += 30
    return int(_ask(state, link, TROUBLE, Move(position, bits(stream, 30), 0, 0), 0.0))
