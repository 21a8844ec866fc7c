"""Scoring a changed stretch of the sequence, following the operators only until they are back in step."""

from evaluation.arrays import LANES
from evaluation.compiling.simd import larger, largest, load, magnitude, smaller, spread, store, total
from evaluation.jit import helper, inline
from operators.two_sided import state as rows
from operators.two_sided.state import DUE, IDLE, KEPT, SPAN, TRIAL, UTILITY, State


@helper
def try_stretch(state: State, first: int, last: int, afresh: bool) -> int:
    """Score the trial, which reorders positions `first` to `last`. Returns how many it worked out again."""
    units, redone, in_step = len(state.pace), 0, True
    utility = idle = due = 0.0
    for position in range(first, units):
        if in_step and position > last:
            break
        old, new = state.sequence[KEPT, position], state.sequence[TRIAL, position]
        if in_step and old == new and not afresh:
            continue
        in_step = _pass_unit(state, position, state.model[new], in_step)
        state.redone[redone] = position
        redone += 1
        utility += state.unit[TRIAL, position, UTILITY] - state.unit[KEPT, position, UTILITY]
        idle += state.unit[TRIAL, position, IDLE] - state.unit[KEPT, position, IDLE]
        if state.accumulated:
            giver, taker = state.customer[old], state.customer[new]
            due += _complete(state, giver, state.completion[TRIAL, giver] - state.unit[KEPT, position, SPAN])
            due += _complete(state, taker, state.completion[TRIAL, taker] + state.unit[TRIAL, position, SPAN])
    if not state.accumulated:
        due = _try_clock(state, first, last)
    state.terms[TRIAL, UTILITY] = state.terms[KEPT, UTILITY] + utility
    state.terms[TRIAL, IDLE] = state.terms[KEPT, IDLE] + idle
    state.terms[TRIAL, DUE] = state.terms[KEPT, DUE] + due
    return redone


@helper
def settle(state: State, redone: int, keep: bool) -> None:
    """Keep the trial, or go back on it."""
    source, target = (TRIAL, KEPT) if keep else (KEPT, TRIAL)
    for entry in range(redone):
        position = state.redone[entry]
        label = state.sequence[source, position]
        customer = state.customer[label]
        state.sequence[target, position] = label
        state.completion[target, customer] = state.completion[source, customer]
        if keep:
            for part in range(state.unit.shape[2]):
                state.unit[KEPT, position, part] = state.unit[TRIAL, position, part]
            for group in range(0, state.start.shape[1], LANES):
                store(state.start, position + 1, group, load(state.trial_start, position + 1, group))
    for term in range(rows.TERMS):
        state.terms[target, term] = state.terms[source, term]


@inline
def due_cost(state: State, customer: int, completion: float) -> float:
    """A customer's cost of earliness or tardiness, at a completion time."""
    late = completion * state.time_unit - state.due[customer]
    return max(late * state.tardiness_cost[customer], -late * state.earliness_cost[customer])


@inline
def _complete(state: State, customer: int, completion: float) -> float:
    """Set a completion time under trial; returns the rise in cost."""
    before = due_cost(state, customer, state.completion[TRIAL, customer])
    state.completion[TRIAL, customer] = completion
    return due_cost(state, customer, completion) - before


@inline
def _try_clock(state: State, first: int, last: int) -> float:
    rise = 0.0
    for position in range(first, last + 1):
        customer = state.customer[state.sequence[TRIAL, position]]
        if state.completion[KEPT, customer] <= last:
            rise += _complete(state, customer, float(position))
    return rise


@inline
def _pass_unit(state: State, position: int, model: int, in_step: bool) -> bool:
    """Take one unit through every station. In step means that the operators stand as in the kept plan."""
    zero, pace, row = spread(0.0), spread(state.pace[position]), model * rows.MODEL_ROWS
    closing = spread(1.0 if position == len(state.pace) - 1 else 0.0)
    utility = idle = span = drift = zero
    for group in range(0, state.start.shape[1], LANES):
        start = load(state.start, position, group) if in_step else load(state.trial_start, position, group)
        window = load(state.stations, rows.WINDOW, group)
        interval = load(state.stations, rows.INTERVAL, group)
        left = load(state.work, row + rows.LEFT_TIME, group) * pace
        left += load(state.work, row + rows.LEFT_WAIT, group)
        right = load(state.work, row + rows.RIGHT_TIME, group) * pace
        right += load(state.work, row + rows.RIGHT_WAIT, group)
        left_end, right_end = smaller(start + left, window), smaller(start + right, window)
        following = larger(zero, larger(left_end, right_end) - interval)
        unfinished = (start + left - left_end) + (start + right - right_end)
        waiting = larger(zero, interval - left_end) + larger(zero, interval - right_end)
        utility += unfinished * load(state.stations, rows.UTILITY_COST, group) + following * closing
        idle += waiting * load(state.stations, rows.IDLE_COST, group)
        span += larger(left, right) + waiting
        drift = larger(drift, magnitude(following - load(state.start, position + 1, group)))
        store(state.trial_start, position + 1, group, following)
    state.unit[TRIAL, position, UTILITY] = total(utility)
    state.unit[TRIAL, position, IDLE] = total(idle)
    state.unit[TRIAL, position, SPAN] = total(span)
    return largest(drift) == 0.0
