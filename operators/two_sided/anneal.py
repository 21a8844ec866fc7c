"""Annealing walks over sequences of labels."""

from evaluation.arrays import Floats
from evaluation.jit import helper, inline, kernel
from operators.pool import Pool, offer
from operators.population import Genes
from operators.randomness import Stream, allowance, below, bits
from operators.references import reference
from operators.schedule import ROUND, Schedule
from operators.two_sided.flow import due_cost, settle, try_stretch
from operators.two_sided.state import DUE, ERROR, KEPT, TERMS, TRIAL, State

_SHIFT_REACH = 24
"""A shift reworks every unit it passes, so it stays near."""
_SWAP_REACH = 32
_LONGEST_BLOCK = 4


@kernel
def anneal(
    state: State, pool: Pool, stream: Stream, schedule: Schedule, plans: Genes, reached: Floats
) -> None:
    """Walk from each row of `plans`, leaving where it stopped in its place and the values in `reached`."""
    shared = reference(state), reference(pool)
    for walk in range(len(plans)):
        _load(*shared, plans, walk)
        temperature = schedule.heat[walk] * schedule.step[walk]
        for done in range(0, schedule.moves[walk] if plans.shape[1] > 1 else 0, ROUND):
            moves = min(ROUND, schedule.moves[walk] - done)
            _round(*shared, stream, schedule.prices, walk, moves, temperature)
            temperature *= schedule.cooling[walk]
        for position in range(plans.shape[1]):
            plans[walk, position] = state.sequence[KEPT, position]
        for objective in range(len(state.values)):
            reached[walk, objective] = state.values[objective]


@helper
def _load(state: State, pool: Pool, plans: Genes, row: int) -> None:
    for position in range(plans.shape[1]):
        state.sequence[KEPT, position] = state.sequence[TRIAL, position] = plans[row, position]
        for part in range(state.unit.shape[2]):
            state.unit[KEPT, position, part] = 0.0
    for term in range(TERMS):
        state.terms[KEPT, term] = 0.0
    state.terms[TRIAL, ERROR] = state.error_cost
    for customer in range(len(state.due)):
        state.completion[KEPT, customer] = state.completion[TRIAL, customer] = 0.0
        state.terms[KEPT, DUE] += due_cost(state, customer, 0.0)
    settle(state, try_stretch(state, 0, plans.shape[1] - 1, True), True)
    _offer(state, pool)


@helper
def _round(
    state: State, pool: Pool, stream: Stream, prices: Floats, walk: int, moves: int, temperature: float
) -> None:
    for _ in range(moves):
        first, last = _propose(state, stream)
        redone = try_stretch(state, first, last, False)
        rise = 0.0
        for term in range(TERMS):
            rise += prices[walk, term] * (state.terms[TRIAL, term] - state.terms[KEPT, term])
        keep = redone > 0 and rise <= allowance(stream, temperature)
        settle(state, redone, keep)
        if keep:
            _offer(state, pool)


@helper
def _offer(state: State, pool: Pool) -> None:
    for objective in range(len(state.values)):
        value = 0.0
        for term in range(TERMS):
            value += state.objectives[objective, term] * state.terms[KEPT, term]
        state.values[objective] = value
    row = offer(pool, state.values)
    if row >= 0:
        for position in range(len(state.pace)):
            pool.genes[row, position] = state.sequence[KEPT, position]


@inline
def _propose(state: State, stream: Stream) -> tuple[int, int]:
    """Reorder the trial sequence; returns the first and last position that may have changed."""
    units, kind = len(state.pace), bits(stream, 3)
    reach = _SHIFT_REACH if kind < 3 else units if bits(stream, 3) == 0 else _SWAP_REACH
    distance = 1 + below(stream, 1 + below(stream, min(reach, units - 1)))
    first = below(stream, units - distance)
    last = first + distance
    if kind < 3:
        block = 1 if kind == 0 else 1 + below(stream, min(distance, _LONGEST_BLOCK))
        _rotate(state, first, last, block if bits(stream, 1) else distance + 1 - block)
        return first, last
    _swap(state, first, last)
    if kind == 3:
        for offset in range(1, min(2 + bits(stream, 1), distance, units - last)):
            _swap(state, first + offset, last + offset)
        return first, min(last + 2, units - 1)
    if kind < 6:
        # Trading places with a unit of the same model changes who is served, and not the flow.
        one = first if bits(stream, 1) else last
        other = _same_model(state, one, stream)
        _swap(state, one, other)
        return min(first, other), max(last, other)
    return first, last


@inline
def _swap(state: State, one: int, other: int) -> None:
    sequence = state.sequence
    sequence[TRIAL, one], sequence[TRIAL, other] = sequence[TRIAL, other], sequence[TRIAL, one]


@inline
def _rotate(state: State, first: int, last: int, head: int) -> None:
    """Send the stretch's first `head` units to its end."""
    for position in range(first, last + 1):
        source = position + head if position + head <= last else position + head - (last + 1 - first)
        state.sequence[TRIAL, position] = state.sequence[KEPT, source]


@inline
def _same_model(state: State, position: int, stream: Stream) -> int:
    """A nearby position with the same model for another customer; `position` itself if there is none."""
    label = state.sequence[TRIAL, position]
    low = max(0, position - _SWAP_REACH)
    count = min(len(state.pace), position + _SWAP_REACH + 1) - low
    other = below(stream, count)
    for _ in range(count):
        found = state.sequence[TRIAL, low + other]
        if found != label and state.model[found] == state.model[label]:
            return low + other
        other = other + 1 if other + 1 < count else 0
    return position
