"""Rate variation, as a sum over units of the squared distance from their ideal positions.

`operators.paced.level` explains that form. Its cost under a move does not depend on the number of models.
"""

from evaluation.jit import inline
from operators.paced.walk.moves import Move
from operators.paced.walk.state import KEPT, NOW, State
from operators.paced.walk.tables import SHARE, SPACING, Tables


@inline
def load_rate(tables: Tables, state: State) -> float:
    """Start afresh on the sequence, and return its rate variation."""
    for model in range(tables.models):
        state.next_rank[model] = 0
    return tables.rate_offset + _recount(tables, state, 1, tables.units + 1, True)


@inline
def rate_rise(tables: Tables, state: State, move: Move, keep: bool) -> float:
    """From the kept sequence to the one under trial. With `keep`, ranks are brought up to date."""
    before = 0.0
    for position in range(move.end - 1, move.first - 1, -1):
        model = state.sequence[KEPT, position]
        rank = state.next_rank[model] = state.rank[position]
        before += _cost(tables, model, rank, position)
    return _recount(tables, state, move.first, move.end, keep) - before


@inline
def _recount(tables: Tables, state: State, first: int, end: int, keep: bool) -> float:
    amount = 0.0
    for position in range(first, end):
        model = state.sequence[NOW, position]
        rank = state.next_rank[model]
        state.next_rank[model] = rank + 1
        amount += _cost(tables, model, rank, position)
        if keep:
            state.rank[position] = rank
    return amount


@inline
def _cost(tables: Tables, model: int, rank: int, position: int) -> float:
    distance = position - 0.5 - (rank + 0.5) * tables.by_model[SPACING, model]
    return tables.by_model[SHARE, model] * distance * distance
