"""A round of moves on the sequence. Each is estimated at its cuts, and scored only if it has a chance."""

from evaluation.arrays import LANES
from evaluation.jit import helper, inline
from evaluation.paced.terms.moves import Move, is_reversal, is_swap, leaves_middle
from evaluation.paced.terms.view import CLOCK, KEPT, NOW
from operators.paced.columns import OVERLOAD
from operators.paced.tuning import TUNING
from operators.paced.walk.flow import has_flow, keep_flow, settle_carry, try_move
from operators.paced.walk.matching import draw_matched, label_at
from operators.paced.walk.mix import choose, record_round
from operators.paced.walk.movement import estimate_overload, keep_movement, refresh_movement
from operators.paced.walk.moves import close_ends, copy_moved, draw, rearrange
from operators.paced.walk.pairs import pairs_rise
from operators.paced.walk.progress import adapt_slack, keep_terms
from operators.paced.walk.reversals import find_reversal
from operators.paced.walk.sequence_terms import (
    adopt_terms,
    breaks_a_rule,
    find_trouble,
    learn_terms,
    try_terms,
)
from operators.paced.walk.sorts import KINDS, LABELLING, LIKE_SWAP, REACH, RUNS, SORT, SOUGHT_REVERSE, SWAP
from operators.paced.walk.state import CHANGE, CURSOR, PRICE, SLACK, SURPRISES, TICKS, TRIED, UNSCORED, State
from operators.paced.walk.tables import Tables
from operators.pool import Pool
from operators.randomness import Stream, allowance, below


@helper
def resequence(
    tables: Tables, state: State, pool: Pool, stream: Stream, until: int, temperature: float
) -> None:
    """Try moves of one style until the walk's clock shows `until`.

    A round may have a *focus*: a sequence term that names the positions to move, such as crowded windows.
    """
    styles, began, first, end = (
        len(tables.styles),
        state.tally[CLOCK],
        tables.first.by_sequence,
        tables.first.end,
    )
    style = choose(state, stream, 0, styles, TUNING.any_style)
    focus = (
        choose(state, stream, styles, len(state.mix), TUNING.any_focus) - styles - 1 if tables.focuses else -1
    )
    sort, reach, labelling = (
        tables.styles[style, SORT],
        tables.styles[style, REACH],
        tables.styles[style, LABELLING],
    )
    slack, free = state.mix[style, SLACK], tables.units - tables.frozen
    cursor = state.tally[CURSOR] = (state.tally[CURSOR] + TUNING.stride) % free
    by_pairs = len(tables.by_pair) > 0
    by_joins = tables.has_movement and not len(tables.pair_time)
    groups, quick = len(state.stale), first
    while quick < end and state.links[quick, TICKS] <= TUNING.quick_ticks:
        quick += 1
    if tables.has_movement:
        refresh_movement(tables, state)
    per_overload = 1 / max(state.terms[PRICE, OVERLOAD], 1e-300)
    # While a rule is broken, any move may be the one that mends it.
    leeway = UNSCORED / 2 if breaks_a_rule(tables, state) else 0.0
    gain, turning = 0.0, tables.cyclic and free <= 2 * TUNING.span
    most_surprise = state.slack[SURPRISES] if not by_joins else UNSCORED
    trouble = tries_left = 0
    while state.tally[CLOCK] < until:
        allowed = allowance(stream, temperature)
        one = cursor + below(stream, min(TUNING.span, free))
        one = tables.frozen + 1 + (one if one < free else one - free)
        if focus >= 0:
            if not tries_left:
                trouble = find_trouble(
                    tables, state, stream, first + focus, tables.frozen + 1 + below(stream, free)
                )
                tries_left = TUNING.tries_at_trouble if trouble else -1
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
        if (
            same_ends
            and not leeway
            and (sort == SWAP or is_reversal(move) or (tables.focuses and is_swap(move)))
        ):
            continue

        linked = try_terms(state, style, move, first, quick, 0.0, 0.0, allowed + leeway)
        if linked == UNSCORED:
            continue
        estimate = pairs_rise(tables, state, state.pair_price, 0, move) if by_pairs else 0.0
        if by_joins:
            estimate += state.terms[PRICE, OVERLOAD] * estimate_overload(tables, state, move)
            state.tally[CLOCK] += groups * (6 if is_reversal(move) else 18)
        expected = linked + estimate
        if expected - slack > allowed + leeway:
            continue
        linked = try_terms(state, style, move, quick, end, linked, estimate, allowed + leeway)
        if linked == UNSCORED:
            continue
        rise = linked + _try(tables, state, move)
        if rise < UNSCORED and not leeway:
            slack = adapt_slack(slack, min(expected - rise, most_surprise))
            learn_terms(tables, state, style, rise)
        if rise > allowed:
            copy_moved(state.sequence, KEPT, NOW, move)
        else:
            gain += min(abs(rise) / temperature, TUNING.most_gain) * min(length, tables.lengthy)
            _keep(tables, state, move)
            keep_terms(tables, state, pool)
            tries_left = min(tries_left, 0)
    state.mix[style, SLACK] = slack
    record_round(state, style, gain, state.tally[CLOCK] - began)
    record_round(state, styles + 1 + focus, gain, state.tally[CLOCK] - began)


@helper
def _try(tables: Tables, state: State, move: Move) -> float:
    """Make the move on trial. Returns the rise by pairs and in the flow, or `UNSCORED` if nothing changes."""
    length = move.end - move.first
    state.tally[CLOCK] += 15 + (0 if leaves_middle(move) else length // 8)
    if not rearrange(state.sequence, move, 0):
        return UNSCORED
    close_ends(tables, state)
    rise = 0.0
    for column in range(tables.first.by_pair, tables.first.by_sequence):
        change = pairs_rise(tables, state, tables.by_pair, column - tables.first.by_pair, move)
        state.link_trial[column, CHANGE] = change
        rise += state.terms[PRICE, column] * change
    if has_flow(tables):
        followed = 8 + (length if len(tables.pair_time) or tables.has_strain else 0)
        followed += tables.units // 2 if len(tables.pair_time) and tables.has_strain else 0
        for group in range(0, tables.stations, LANES):
            rise += try_move(tables, state, group, move)
            state.tally[CLOCK] += 3 * followed
    return rise


@inline
def _keep(tables: Tables, state: State, move: Move) -> None:
    length = move.end - move.first
    state.tally[CLOCK] += 30 + (0 if leaves_middle(move) else length // 4)
    adopt_terms(tables, state, move)
    copy_moved(state.sequence, NOW, KEPT, move)
    if tables.has_movement:
        keep_movement(tables, state, move)
        state.tally[CLOCK] += len(state.stale) * (100 + (6 * length if len(tables.pair_time) else 0))
    for group in range(0, tables.stations if has_flow(tables) else 0, LANES):
        if tables.has_movement:
            settle_carry(tables, state, group)
        keep_flow(tables, state, group)
