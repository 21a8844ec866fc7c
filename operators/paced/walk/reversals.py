"""Finding stretches that are worth reversing, by trying one cut against a run of others.

A reversal makes two new joins where a swap makes four, so on a long sequence it is by far the likeliest move
to succeed; even so, about one in a thousand does. This search reads the lags rounded to bytes, 32 stations at
a time, and only what it finds is scored exactly.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from evaluation.compiling.simd import address
from evaluation.jit import helper
from evaluation.paced.terms.moves import Move
from evaluation.paced.terms.view import CLOCK, KEPT
from operators.paced.tuning import TUNING
from operators.paced.walk.moves import reach_from
from operators.paced.walk.state import TRIED, State
from operators.paced.walk.tables import BYTE_LANES, Tables
from operators.randomness import Stream, below

_BYTES = ir.VectorType(ir.IntType(8), BYTE_LANES)
_WORDS = ir.VectorType(ir.IntType(16), BYTE_LANES // 2)


@helper
def find_reversal(tables: Tables, state: State, stream: Stream, cut: int, reach: int, most: float) -> Move:
    """A reversal from the cut before position `cut` that adds about `most` overload or less, or none."""
    lowest, run = reach_from(tables, cut, reach), TUNING.reversal_run
    start = lowest + below(stream, reach + run) - run + 1
    first, end = max(start, lowest), min(start + run, lowest + reach + 1)
    before, after = state.lag_row[KEPT, cut - 1], state.lag_row[KEPT, cut] ^ 1
    limit = int(min(most * tables.byte_scale, 1e9))
    found = cut
    for other in range(first, end):
        other_before, other_after = state.lag_row[KEPT, other - 1], state.lag_row[KEPT, other] ^ 1
        rise = 0
        for column in range(0, state.coarse_lag.shape[1], BYTE_LANES):
            rise += _reversal_rise(
                state.coarse_lag, tables.coarse_room, column, before, after, other_before, other_after
            )
        if rise <= limit:
            # With the same model at both ends, it is the same as a shorter reversal.
            low, high = min(cut, other), max(cut, other)
            if high - low > 1 and state.sequence[KEPT, low] != state.sequence[KEPT, high - 1]:
                found, end = other, other + 1
                break
    state.tally[TRIED] += end - first
    state.tally[CLOCK] += 10 + (end - first) * (2 + state.coarse_lag.shape[1] // 16)
    return Move(min(cut, found), min(cut, found), max(cut, found), max(cut, found))


@intrinsic
def _reversal_rise(_: Any, lags: Any, room: Any, column: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    """From `column`, the joins of rows a to c and b to d, less those of a to b and c to d."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        def row(table: int, index: int | None) -> Any:
            kinds = (
                signature.args[table],
                types.intp if index is None else signature.args[index],
                signature.args[2],
            )
            places = (
                values[table],
                context.get_constant(types.intp, 0) if index is None else values[index],
                values[2],
            )
            return builder.load(address(context, builder, kinds, places, _BYTES), align=1)

        def call(name: str, result: Any, *arguments: Any) -> Any:
            kind = ir.FunctionType(result, [each.type for each in arguments])
            return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)

        def joins(*pairs: tuple[Any, Any]) -> Any:
            costs = (
                call(f"llvm.usub.sat.v{BYTE_LANES}i8", _BYTES, builder.add(*pair), rooms) for pair in pairs
            )
            # Neighbouring bytes are added into words, in which the sum over all the lanes still fits.
            words = builder.bitcast(builder.add(*costs), _WORDS)
            return builder.add(
                builder.and_(words, _WORDS([255] * _WORDS.count)),
                builder.lshr(words, _WORDS([8] * _WORDS.count)),
            )

        rooms, (a, b, c, d) = row(1, None), (row(0, index) for index in range(3, 7))
        rise = builder.sub(joins((a, c), (b, d)), joins((a, b), (c, d)))
        return builder.sext(
            call(f"llvm.vector.reduce.add.v{_WORDS.count}i16", _WORDS.element, rise), ir.IntType(64)
        )

    return types.int64(lags, room, column, a, b, c, d), build
