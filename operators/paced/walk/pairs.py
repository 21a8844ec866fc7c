"""The terms that are a sum over neighbouring units. A move changes them at cuts and in a reversal."""

from evaluation.arrays import Floats
from evaluation.jit import helper, inline
from evaluation.paced.terms.moves import Move, is_reversal
from evaluation.paced.terms.view import KEPT, NOW
from operators.paced.columns import STRAIN
from operators.paced.walk.state import PRICE, State
from operators.paced.walk.tables import Tables


@helper
def load_pairs(tables: Tables, state: State) -> None:
    """Add up each term over the kept sequence, and price all the tables in one."""
    for table in range(len(tables.by_pair)):
        column = tables.first.by_pair + table
        if column < tables.first.by_sequence:
            for position in range(1, tables.units + 1):
                earlier, later = state.sequence[KEPT, position - 1], state.sequence[KEPT, position]
                state.terms[NOW, column] += tables.by_pair[table, earlier, later]
        price = state.terms[PRICE, column if column < tables.first.by_sequence else STRAIN]
        for one in range(tables.models + 1):
            for other in range(tables.models + 1):
                so_far = state.pair_price[0, one, other] if table else 0.0
                state.pair_price[0, one, other] = so_far + price * tables.by_pair[table, one, other]


@inline
def pairs_rise(tables: Tables, state: State, cost: Floats, table: int, move: Move) -> float:
    """The rise in the sum of `cost[table]`, without making the move."""
    kept, (first, head_end, tail, end) = state.sequence, move
    opening, closing = kept[KEPT, first], kept[KEPT, end - 1]
    if is_reversal(move):
        new_opening, new_closing, rise = closing, opening, 0.0
        for position in range(first + 1, end):
            earlier, later = kept[KEPT, position - 1], kept[KEPT, position]
            rise += cost[table, later, earlier] - cost[table, earlier, later]
    else:
        new_opening, new_closing = kept[KEPT, tail], kept[KEPT, head_end - 1]
        if head_end == tail:
            rise = cost[table, closing, opening] - cost[table, new_closing, new_opening]
        else:
            middle_first, middle_last = kept[KEPT, head_end], kept[KEPT, tail - 1]
            rise = cost[table, closing, middle_first] + cost[table, middle_last, opening]
            rise -= cost[table, new_closing, middle_first] + cost[table, middle_last, new_opening]
    if tables.cyclic and end - first == tables.units:
        return rise + cost[table, new_closing, new_opening] - cost[table, closing, opening]
    left, right = kept[KEPT, first - 1], kept[KEPT, end]
    return (
        rise
        + cost[table, left, new_opening]
        + cost[table, new_closing, right]
        - cost[table, left, opening]
        - cost[table, closing, right]
    )
