"""A round of moves on the sequence. Each is estimated at its cuts, and scored only if it has a chance."""

from evaluation.jit import helper, inline
from operators.paced.walk import terms
from operators.paced.walk.flow import has_flow, keep_flow, settle_carry, try_move
from operators.paced.walk.linked import UNSCORED, find_trouble, keep_links, learn_links, try_links
from operators.paced.walk.matching import draw_matched, label_at
from operators.paced.walk.mix import choose, record_round
from operators.paced.walk.movement import estimate_overload, keep_movement, refresh_movement
from operators.paced.walk.moves import (
    Move,
    close_ends,
    copy_moved,
    draw,
    is_reversal,
    is_swap,
    leaves_middle,
    rearrange,
)
from operators.paced.walk.pairs import pairs_rise
from operators.paced.walk.progress import adapt_slack, keep_terms, linked_violation
from operators.paced.walk.rate import rate_rise
from operators.paced.walk.reversals import find_reversal
from operators.paced.walk.sorts import KINDS, LABELLING, LIKE_SWAP, REACH, RUNS, SORT, SOUGHT_REVERSE, SWAP
from operators.paced.walk.state import (
    CLOCK,
    CURSOR,
    KEPT,
    NOW,
    PRICE,
    SLACK,
    SURPRISES,
    TICKS,
    TRIED,
    State,
    needs,
)
from operators.paced.walk.tables import Tables
from operators.pool import Pool
from operators.randomness import Stream, allowance, below
from evaluation.arrays import LANES

_SPAN = 32
"""One end of every move of a round lies among this many positions, which stay in the processor's cache."""
_STRIDE = 13
"""How far that span advances each round."""
_MOST_GAIN = 3.0
"""In temperatures: one lucky move must not make its style look good for long."""
_ANY_STYLE, _ANY_FOCUS = 0.08, 0.3
"""The shares of rounds that choose blindly."""
_TRIES_AT_TROUBLE = 16
_QUICK = 20
"""Sequence terms that take more ticks than this wait until the other terms have been estimated."""


@helper
def resequence(
    tables: Tables, state: State, pool: Pool, stream: Stream, until: int, temperature: float
) -> None:
    """Try moves of one style until the walk's clock shows `until`.

    A round may have a *focus*: a sequence term that names the positions to move, such as crowded windows.
    """
    styles, links, began = len(tables.styles), len(state.links), state.tally[CLOCK]
    style = choose(state, stream, 0, styles, _ANY_STYLE)
    focus = choose(state, stream, styles, len(state.mix), _ANY_FOCUS) - styles - 1 if links else -1
    sort, reach, labelling = (
        tables.styles[style, SORT],
        tables.styles[style, REACH],
        tables.styles[style, LABELLING],
    )
    slack, free = state.mix[style, SLACK], tables.units - tables.frozen
    cursor = state.tally[CURSOR] = (state.tally[CURSOR] + _STRIDE) % free
    by_pairs = needs(tables, terms.CHANGEOVER) or needs(tables, terms.RISK)
    by_joins = needs(tables, terms.OVERLOAD) and not len(tables.pair_time)
    groups, quick = len(state.stale), 0
    while quick < links and state.links[quick, TICKS] <= _QUICK:
        quick += 1
    if needs(tables, terms.OVERLOAD):
        refresh_movement(tables, state)
    per_overload = 1 / max(state.terms[PRICE, terms.OVERLOAD], 1e-300)
    # While a rule is broken, any move may be the one that mends it.
    leeway = UNSCORED / 2 if linked_violation(state) else 0.0
    gain, turning = 0.0, tables.cyclic and free <= 2 * _SPAN
    most_surprise = state.slack[SURPRISES] if links and not by_joins else UNSCORED
    trouble = tries_left = 0
    while state.tally[CLOCK] < until:
        allowed = allowance(stream, temperature)
        one = cursor + below(stream, min(_SPAN, free))
        one = tables.frozen + 1 + (one if one < free else one - free)
        if focus >= 0:
            if not tries_left:
                trouble = find_trouble(state, stream, focus, tables.frozen + 1 + below(stream, free))
                tries_left = _TRIES_AT_TROUBLE if trouble else -1
            one, tries_left = trouble if trouble > tables.frozen else one, tries_left - 1
        if turning:
            cut = 2 + below(stream, free - 1)
            move, turning = Move(1, cut, cut, free + 1), False
        elif sort == SOUGHT_REVERSE:
            move = find_reversal(tables, state, stream, one, reach, allowed * per_overload)
        elif sort >= LIKE_SWAP:
            move = draw_matched(tables, state, stream, sort, one, reach, labelling)
        else:
            move = draw(tables, state, stream, sort, one, reach)
        length = move.end - move.first
        state.tally[TRIED] += sort != SOUGHT_REVERSE
        state.tally[CLOCK] += 15 + (length if sort == RUNS or (by_pairs and is_reversal(move)) else 0)
        if not length:
            continue
        same_ends = label_at(tables, state, KINDS, move.first) == label_at(tables, state, KINDS, move.end - 1)
        if same_ends and not leeway and (sort == SWAP or is_reversal(move) or (links and is_swap(move))):
            continue

        linked = try_links(state, style, move, 0, quick, 0.0, 0.0, allowed + leeway)
        if linked == UNSCORED:
            continue
        estimate = pairs_rise(tables, state, state.pair_price, move) if by_pairs else 0.0
        if by_joins:
            estimate += state.terms[PRICE, terms.OVERLOAD] * estimate_overload(tables, state, move)
            state.tally[CLOCK] += groups * (6 if is_reversal(move) else 18)
        expected = linked + estimate
        if expected - slack > allowed + leeway:
            continue
        linked = try_links(state, style, move, quick, links, linked, estimate, allowed + leeway)
        if linked == UNSCORED:
            continue
        rise = linked + _try(tables, state, move, allowed + leeway + slack - estimate - linked)
        if rise < UNSCORED and not leeway:
            slack = adapt_slack(slack, min(expected - rise, most_surprise))
            learn_links(state, style, rise)
        if rise > allowed:
            copy_moved(state.sequence, KEPT, NOW, move)
        else:
            gain += min(abs(rise) / temperature, _MOST_GAIN) * min(length, tables.lengthy)
            _keep(tables, state, move)
            keep_terms(tables, state, pool)
            tries_left = min(tries_left, 0)
    state.mix[style, SLACK] = slack
    record_round(state, style, gain, state.tally[CLOCK] - began)
    record_round(state, styles + 1 + focus, gain, state.tally[CLOCK] - began)


@helper
def _try(tables: Tables, state: State, move: Move, most_rate: float) -> float:
    """Make the move on the sequence under trial, and return its rise in energy.

    It is left unscored if it changes nothing, or if rate variation alone costs more than `most_rate`.
    """
    length = move.end - move.first
    state.tally[CLOCK] += 15 + (0 if leaves_middle(move) else length // 8)
    if not rearrange(state.sequence, move, 0):
        return UNSCORED
    close_ends(tables, state)
    rise = 0.0
    if needs(tables, terms.RATE):
        state.tally[CLOCK] += 4 * length
        rise = state.terms[PRICE, terms.RATE] * rate_rise(tables, state, move, False)
        if rise > most_rate:
            return UNSCORED
    if needs(tables, terms.CHANGEOVER):
        rise += state.terms[PRICE, terms.CHANGEOVER] * pairs_rise(tables, state, tables.changeover, move)
    if has_flow(tables):
        followed = 8 + (length if len(tables.pair_time) or needs(tables, terms.RISK) else 0)
        followed += tables.units // 2 if len(tables.pair_time) and needs(tables, terms.RISK) else 0
        for group in range(0, tables.stations, LANES):
            rise += try_move(tables, state, group, move)
            state.tally[CLOCK] += 3 * followed
    return rise


@inline
def _keep(tables: Tables, state: State, move: Move) -> None:
    length = move.end - move.first
    state.tally[CLOCK] += 30 + (0 if leaves_middle(move) else length // 4)
    if needs(tables, terms.RATE):
        state.terms[NOW, terms.RATE] += rate_rise(tables, state, move, True)
    if needs(tables, terms.CHANGEOVER):
        state.terms[NOW, terms.CHANGEOVER] += pairs_rise(tables, state, tables.changeover, move)
    keep_links(state, move)
    copy_moved(state.sequence, NOW, KEPT, move)
    if needs(tables, terms.OVERLOAD):
        keep_movement(tables, state, move)
        state.tally[CLOCK] += len(state.stale) * (100 + (6 * length if len(tables.pair_time) else 0))
    for group in range(0, tables.stations if has_flow(tables) else 0, LANES):
        if needs(tables, terms.OVERLOAD):
            settle_carry(tables, state, group)
        keep_flow(tables, state, group)
