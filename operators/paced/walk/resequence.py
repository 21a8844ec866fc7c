"""Moves on the sequence: within a stretch of positions, exchange the head and the tail, or reverse it."""

from evaluation.arrays import Floats
from evaluation.jit import helper, inline
from operators.paced.walk import terms
from operators.paced.walk.flow import has_flow, keep_flow, rate_rise, record_movement, try_flow
from operators.paced.walk.progress import adapt_slack, keep_terms
from operators.paced.walk.state import KEPT, NOW, PRICE, State, needs
from operators.paced.walk.tables import Tables
from operators.pool import Pool
from operators.randomness import Stream, allowance, below, bits
from operators.simd import LANES

_SWAP, _INSERT, _SHORT_BLOCKS, _ROTATE, _BLOCKS, _REVERSE, _RESTART = range(7)
_MIX = (
    _SWAP,
    _SWAP,
    _SWAP,
    _INSERT,
    _INSERT,
    _SHORT_BLOCKS,
    _SHORT_BLOCKS,
    _ROTATE,
    _ROTATE,
    _ROTATE,
    _ROTATE,
    _BLOCKS,
    _BLOCKS,
    _REVERSE,
)
_NEAR = 32
"""Most stretches are at most this long, so that a move costs the same on a long sequence."""


@helper
def resequence(
    tables: Tables, state: State, pool: Pool, stream: Stream, moves: int, temperature: float, slack: float
) -> float:
    """Try `moves` moves of one sort. Returns the adapted slack."""
    sort = _MIX[below(stream, len(_MIX))]
    reach = tables.units if bits(stream, 3) == 0 else min(tables.units, _NEAR)
    for move in range(moves):
        first, head_end, tail, end = _draw(tables, stream, _RESTART if move == 0 else sort, reach)
        whole = end - first == tables.units
        allowed = allowance(stream, temperature)
        estimate = 0.0
        if not whole:
            estimate = _seams(state, first, head_end, tail, end)
            if estimate - slack > allowed:
                continue
        if not _rearrange(tables, state, first, head_end, tail, end):
            continue

        changeover = _pairs_rise(tables, state, tables.changeover, first, end)
        rise = state.terms[PRICE, terms.CHANGEOVER] * changeover
        if needs(tables, terms.RATE):
            rise += state.terms[PRICE, terms.RATE] * rate_rise(tables, state, first, end - 1, False)
        since, until = first, end - 1
        if len(tables.pair_time):
            since, until = 1 if tables.cyclic and end > tables.units else first, min(end, tables.units)
        if has_flow(tables):
            for group in range(0, tables.stations, LANES):
                rise += try_flow(tables, state, group, since, until)
        if not whole:
            slack = adapt_slack(slack, estimate - rise)
        if rise > allowed:
            _copy_stretch(state, KEPT, NOW, first, end)
            continue

        _copy_stretch(state, NOW, KEPT, first, end)
        state.terms[NOW, terms.CHANGEOVER] += changeover
        if needs(tables, terms.RATE):
            state.terms[NOW, terms.RATE] += rate_rise(tables, state, first, end - 1, True)
        if has_flow(tables):
            for group in range(0, tables.stations, LANES):
                keep_flow(state, group)
                record_movement(tables, state, group, since, until)
        keep_terms(tables, state, pool)
    return slack


@inline
def close_ends(tables: Tables, state: State) -> None:
    state.sequence[NOW, 0] = state.sequence[NOW, tables.units] if tables.cyclic else tables.models
    state.sequence[NOW, tables.units + 1] = state.sequence[NOW, 1] if tables.cyclic else tables.models


@inline
def _draw(tables: Tables, stream: Stream, sort: int, reach: int) -> tuple[int, int, int, int]:
    """A stretch `first` to `end`, whose head stops at `head_end` and whose tail starts at `tail`.

    Ends are exclusive. An empty head stands for reversal.
    """
    one, other = below(stream, reach), below(stream, reach - 1)
    other += other >= one
    offset = 1 + below(stream, tables.units - reach + 1) if reach < tables.units else 1
    first, end = offset + min(one, other), offset + max(one, other) + 1
    if sort == _RESTART:
        first, end = offset, offset + reach
    inner = end - first - 1
    if sort == _SWAP:
        return first, first + 1, end - 1, end
    if sort == _REVERSE:
        return first, first, end, end
    if sort == _INSERT:
        cut = first + 1 if one < other else end - 1
        return first, cut, cut, end
    if sort == _SHORT_BLOCKS:
        head_end = first + 1 + below(stream, min(3, inner))
        return first, head_end, max(head_end, end - 1 - below(stream, 3)), end
    cut = first + 1 + below(stream, inner)
    second_cut = first + 1 + below(stream, inner) if sort == _BLOCKS else cut
    return first, min(cut, second_cut), max(cut, second_cut), end


@inline
def _seams(state: State, first: int, head_end: int, tail: int, end: int) -> float:
    """The rise in the price of neighbour pairs, without making the move."""
    price, kept = state.pair_price, state.sequence
    left, right = kept[KEPT, first - 1], kept[KEPT, end]
    opening, closing = kept[KEPT, first], kept[KEPT, end - 1]
    rise = -price[left, opening] - price[closing, right]
    if head_end == first:
        for position in range(first + 1, end):
            earlier, later = kept[KEPT, position - 1], kept[KEPT, position]
            rise += price[later, earlier] - price[earlier, later]
        return rise + price[left, closing] + price[opening, right]
    head_last, tail_first = kept[KEPT, head_end - 1], kept[KEPT, tail]
    rise += price[left, tail_first] + price[head_last, right]
    if head_end == tail:
        return rise + price[closing, opening] - price[head_last, tail_first]
    middle_first, middle_last = kept[KEPT, head_end], kept[KEPT, tail - 1]
    rise += price[closing, middle_first] + price[middle_last, opening]
    return rise - price[head_last, middle_first] - price[middle_last, tail_first]


@inline
def _rearrange(tables: Tables, state: State, first: int, head_end: int, tail: int, end: int) -> bool:
    """Make the move on the sequence under trial. Returns whether anything changed."""
    middle = first + end - tail
    head = middle + tail - head_end
    differs = False
    for position in range(first, end):
        source = position + (
            tail - first if position < middle else head_end - middle if position < head else first - head
        )
        model = state.sequence[KEPT, first + end - 1 - position if head_end == first else source]
        differs |= model != state.sequence[KEPT, position]
        state.sequence[NOW, position] = model
    close_ends(tables, state)
    return differs


@inline
def _pairs_rise(tables: Tables, state: State, table: Floats, first: int, end: int) -> float:
    rise = 0.0
    if needs(tables, terms.CHANGEOVER):
        # The pair across the ends stands twice in the padded sequence.
        for position in range(first, min(end + 1, first + tables.units)):
            rise += (
                table[state.sequence[NOW, position - 1], state.sequence[NOW, position]]
                - table[state.sequence[KEPT, position - 1], state.sequence[KEPT, position]]
            )
    return rise


@inline
def _copy_stretch(state: State, source: int, target: int, first: int, end: int) -> None:
    for position in range(first, end):
        state.sequence[target, position] = state.sequence[source, position]
    last = state.sequence.shape[1] - 1
    state.sequence[target, 0] = state.sequence[source, 0]
    state.sequence[target, last] = state.sequence[source, last]
