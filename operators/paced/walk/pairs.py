"""Terms that are a sum over neighbouring units, like changeover. A move changes them only where it cuts."""

from evaluation.arrays import Floats
from evaluation.jit import inline
from operators.paced.walk.moves import Move, is_reversal
from operators.paced.walk.state import KEPT, State
from operators.paced.walk.tables import Tables


@inline
def pairs_sum(tables: Tables, state: State, cost: Floats, row: int) -> float:
    """`cost` is `(from, to)`, and `row` one of `State.sequence`."""
    amount = 0.0
    for position in range(1, tables.units + 1):
        amount += cost[state.sequence[row, position - 1], state.sequence[row, position]]
    return amount


@inline
def pairs_rise(tables: Tables, state: State, cost: Floats, move: Move) -> float:
    """The rise in `pairs_sum`, without making the move."""
    kept, (first, head_end, tail, end) = state.sequence, move
    opening, closing = kept[KEPT, first], kept[KEPT, end - 1]
    if is_reversal(move):
        new_opening, new_closing, rise = closing, opening, 0.0
        for position in range(first + 1, end):
            earlier, later = kept[KEPT, position - 1], kept[KEPT, position]
            rise += cost[later, earlier] - cost[earlier, later]
    else:
        new_opening, new_closing = kept[KEPT, tail], kept[KEPT, head_end - 1]
        if head_end == tail:
            rise = cost[closing, opening] - cost[new_closing, new_opening]
        else:
            middle_first, middle_last = kept[KEPT, head_end], kept[KEPT, tail - 1]
            rise = cost[closing, middle_first] + cost[middle_last, opening]
            rise -= cost[new_closing, middle_first] + cost[middle_last, new_opening]
    if tables.cyclic and end - first == tables.units:
        return rise + cost[new_closing, new_opening] - cost[closing, opening]
    left, right = kept[KEPT, first - 1], kept[KEPT, end]
    return (
        rise + cost[left, new_opening] + cost[new_closing, right] - cost[left, opening] - cost[closing, right]
    )
