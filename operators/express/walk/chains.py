"""Chains of transfers between stations, planned from estimates before anything is moved.

The first transfer is random, and each later one is the best at making up for those before. Estimates
leave out setups and the order within a station, so they cost a small part of measuring it.
"""

import numpy as np

from evaluation.arrays import LANES
from evaluation.compiling.simd import larger, largest, load, spread, store, total
from evaluation.jit import helper, inline
from operators.express.walk import state as figure
from operators.express.walk.moves import quickest
from operators.express.walk.state import (
    GOAL,
    KEPT,
    LINKS,
    MOST_LINKS,
    SOURCE,
    STEP,
    State,
    job_of,
    strain,
    task_of,
)
from operators.express.walk.trial import copy_lean
from operators.randomness import Stream, below, bits, uniform

_REACH = 6
"""How many stations a task may pass in one transfer."""
_ALONE, _ENOUGH = 0.25, 0.8
"""How often a chain that already looks good stops, after one link and after more."""
_ONWARD = 0.25


@helper
def plan_chain(state: State, stream: Stream, slot: int, bar: float) -> float:
    """Estimate a chain's rise in energy. If that is under `bar`, the chain is left in `links`."""
    line = state.line_of[slot]
    step = state.steps[KEPT, slot, below(stream, state.size[KEPT, slot])]
    full = _other_slot(state, stream, slot, task_of(step))
    if full == slot:
        return np.inf
    if bits(stream, 3):
        step = quickest(state, line, step, state.held[KEPT, full])
    short, rise = slot, _link(state, slot, full, step)
    for link in range(1, MOST_LINKS):
        if rise < bar and uniform(stream) < (_ALONE if link == 1 else _ENOUGH):
            break
        if link > 1 and bits(stream, 1):
            break
        if link > 1 and state.links[link - 1, GOAL] == short and bits(stream, 1):
            full, short = short, full
        if link < MOST_LINKS - 1 and uniform(stream) < _ONWARD:
            # On to a third station, which then has the surplus.
            step = state.steps[KEPT, full, below(stream, state.size[KEPT, full])]
            goal = _other_slot(state, stream, full, task_of(step))
            if goal != full and goal != short and state.slot_of[line, task_of(step)] == full:
                rise += _link(state, full, goal, quickest(state, line, step, state.held[KEPT, goal]))
                full = goal
                continue
        step = _best_transfer(state, stream, full, short)
        if step < 0:
            break
        rise += _link(state, full, short, step)
    if rise >= bar:
        _forget(state, line)
    return rise


@inline
def _forget(state: State, line: int) -> None:
    for link in range(state.tally[LINKS] - 1, -1, -1):
        state.slot_of[line, task_of(state.links[link, STEP])] = state.links[link, SOURCE]
        copy_lean(state, state.links[link, SOURCE], False)
        copy_lean(state, state.links[link, GOAL], False)
    state.tally[LINKS] = 0


@helper
def _best_transfer(state: State, stream: Stream, source: int, goal: int) -> int:
    """The step, as `goal` would have it, whose transfer looks best; -1 if none can go."""
    line, chosen, least = state.line_of[source], -1, np.inf
    for place in range(state.size[KEPT, source]):
        old = state.steps[KEPT, source, place]
        low, high = _window(state, source, task_of(old))
        # Overlooking one in eight gives the second best its turn.
        if low <= goal <= high and state.slot_of[line, task_of(old)] == source and bits(stream, 3):
            new = quickest(state, line, old, state.held[KEPT, goal])
            rise = _estimate(state, source, old, -1.0, False) + _estimate(state, goal, new, 1.0, False)
            chosen = new if rise < least else chosen
            least = min(least, rise)
    return chosen


@helper
def _link(state: State, source: int, goal: int, step: int) -> float:
    link, old = state.tally[LINKS], step
    state.links[link, SOURCE], state.links[link, GOAL], state.links[link, STEP] = source, goal, step
    state.tally[LINKS] += 1
    state.slot_of[state.line_of[source], task_of(step)] = goal
    for place in range(state.size[KEPT, source]):
        other = state.steps[KEPT, source, place]
        old = other if task_of(other) == task_of(step) else old
    return _estimate(state, source, old, -1.0, True) + _estimate(state, goal, step, 1.0, True)


@inline
def _estimate(state: State, slot: int, step: int, sign: float, apply: bool) -> float:
    """The rise in energy when a station gains a step (`sign` 1) or loses it (-1)."""
    line, row, middle = state.line_of[slot], len(state.line_of) + slot, state.size[KEPT, slot] >> 1
    job, target = job_of(state, line, step), state.target[KEPT, line]
    before = after = squares = spread(0.0)
    for group in range(0, state.lean.shape[1], LANES):
        old = load(state.lean, row, group)
        new = old + load(state.times, job, group) * spread(sign * state.learning[middle])
        before, after = larger(before, old), larger(after, new)
        squares += (new - old) * (new + old - spread(2 * target))
        if apply:
            store(state.lean, row, group, new)
    was, peak, limit = largest(before), largest(after), state.limit[line]
    operating = sign * state.rate[job] * state.unlearning[middle] * state.figures[slot, figure.RESOURCE]
    return (
        state.line_prices[line, figure.OVER]
        * (strain(state, line, peak - target) - strain(state, line, was - target))
        + state.line_prices[line, figure.LATE] * (max(0.0, peak - limit) - max(0.0, was - limit))
        + state.prices[figure.OPERATING] * operating
        + state.prices[figure.SQUARES_GUESS] * total(squares)
    )


@inline
def _other_slot(state: State, stream: Stream, slot: int, task: int) -> int:
    """Another slot that a task may move to; `slot` if there is none."""
    low, high = _window(state, slot, task)
    other = low + below(stream, high - low)
    return slot if low >= high else other + (other >= slot)


@inline
def _window(state: State, slot: int, task: int) -> tuple[int, int]:
    """The first and last slot that a task may move to."""
    line = state.line_of[slot]
    low, high = (
        max(state.first_slot[line], slot - _REACH),
        min(state.first_slot[line + 1] - 1, slot + _REACH),
    )
    for arc in range(state.first_before[task], state.first_before[task + 1]):
        low = max(low, state.slot_of[line, state.before[arc]])
    for arc in range(state.first_after[task], state.first_after[task + 1]):
        high = min(high, state.slot_of[line, state.after[arc]])
    return low, high
