"""A round of moves on the sequence. Each is estimated at its cuts, and scored only if it has a chance."""

from evaluation.jit import helper, inline
from operators.paced.walk import terms
from operators.paced.walk.flow import has_flow, keep_flow, settle_carry, try_move
from operators.paced.walk.mix import choose_style, record_round
from operators.paced.walk.movement import estimate_overload, keep_movement, refresh_movement
from operators.paced.walk.moves import (
    Move,
    close_ends,
    copy_moved,
    draw,
    is_reversal,
    leaves_middle,
    rearrange,
)
from operators.paced.walk.pairs import pairs_rise
from operators.paced.walk.progress import adapt_slack, keep_terms
from operators.paced.walk.rate import rate_rise
from operators.paced.walk.reversals import find_reversal
from operators.paced.walk.state import CLOCK, CURSOR, KEPT, NOW, PRICE, SLACK, TRIED, State, needs
from operators.paced.walk.tables import RUNS, SOUGHT_REVERSE, SWAP, Tables
from operators.pool import Pool
from operators.randomness import Stream, allowance, below
from operators.simd import LANES

_SPAN = 32
"""One end of every move of a round lies among this many positions, which stay in the processor's cache."""
_STRIDE = 13
"""How far that span advances each round."""
_MOST_GAIN = 3.0
"""In temperatures: one lucky move must not make its style look good for long."""
_UNSCORED = 1e300


@helper
def resequence(
    tables: Tables, state: State, pool: Pool, stream: Stream, until: int, temperature: float
) -> None:
    """Try moves of one style until the walk's clock shows `until`."""
    style, units, began = choose_style(tables, state, stream), tables.units, state.tally[CLOCK]
    sort, reach, slack = tables.styles[style, 0], tables.styles[style, 1], state.mix[style, SLACK]
    cursor = state.tally[CURSOR] = (state.tally[CURSOR] + _STRIDE) % units
    by_pairs = needs(tables, terms.CHANGEOVER) or needs(tables, terms.RISK)
    by_joins = needs(tables, terms.OVERLOAD) and not len(tables.pair_time)
    groups = len(state.stale)
    if needs(tables, terms.OVERLOAD):
        refresh_movement(tables, state)
    per_overload = 1 / max(state.terms[PRICE, terms.OVERLOAD], 1e-300)
    gain, turning = 0.0, tables.cyclic and units <= 2 * _SPAN
    while state.tally[CLOCK] < until:
        allowed = allowance(stream, temperature)
        one = cursor + below(stream, min(_SPAN, units))
        one = 1 + (one if one < units else one - units)
        if turning:
            cut = 2 + below(stream, units - 1)
            move, turning = Move(1, cut, cut, units + 1), False
        elif sort == SOUGHT_REVERSE:
            move = find_reversal(tables, state, stream, one, reach, allowed * per_overload)
        else:
            move = draw(tables, state, stream, sort, one, reach)
        length = move.end - move.first
        state.tally[TRIED] += sort != SOUGHT_REVERSE
        state.tally[CLOCK] += 15 + (length if sort == RUNS or (by_pairs and is_reversal(move)) else 0)
        same_ends = state.sequence[KEPT, move.first] == state.sequence[KEPT, move.end - 1]
        if not length or (same_ends and (sort == SWAP or is_reversal(move))):
            continue

        estimate = pairs_rise(tables, state, state.pair_price, move) if by_pairs else 0.0
        if by_joins:
            estimate += state.terms[PRICE, terms.OVERLOAD] * estimate_overload(tables, state, move)
            state.tally[CLOCK] += groups * (6 if is_reversal(move) else 18)
        if estimate - slack > allowed:
            continue
        rise = _try(tables, state, move, allowed + slack - estimate)
        if rise < _UNSCORED:
            slack = adapt_slack(slack, estimate - rise)
        if rise > allowed:
            copy_moved(state.sequence, KEPT, NOW, move)
        else:
            gain += min(abs(rise) / temperature, _MOST_GAIN) * length
            _keep(tables, state, move)
            keep_terms(tables, state, pool)
    state.mix[style, SLACK] = slack
    record_round(state, style, gain, state.tally[CLOCK] - began)


@helper
def _try(tables: Tables, state: State, move: Move, most_rate: float) -> float:
    """Make the move on the sequence under trial, and return its rise in energy.

    It is left unscored if it changes nothing, or if rate variation alone costs more than `most_rate`.
    """
    length = move.end - move.first
    state.tally[CLOCK] += 15 + (0 if leaves_middle(move) else length // 8)
    if not rearrange(state.sequence, move, 0):
        return _UNSCORED
    close_ends(tables, state)
    rise = 0.0
    if needs(tables, terms.RATE):
        state.tally[CLOCK] += 4 * length
        rise = state.terms[PRICE, terms.RATE] * rate_rise(tables, state, move, False)
        if rise > most_rate:
            return _UNSCORED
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
    copy_moved(state.sequence, NOW, KEPT, move)
    if needs(tables, terms.OVERLOAD):
        keep_movement(tables, state, move)
        state.tally[CLOCK] += len(state.stale) * (100 + (6 * length if len(tables.pair_time) else 0))
    for group in range(0, tables.stations if has_flow(tables) else 0, LANES):
        if needs(tables, terms.OVERLOAD):
            settle_carry(tables, state, group)
        keep_flow(tables, state, group)
