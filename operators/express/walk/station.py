"""Measuring one station under trial, and fitting its flexible times to the target."""

import numpy as np

from evaluation.jit import helper, inline
from operators.express.layout import TOP_LEVEL
from operators.express.walk import state as figure
from operators.express.walk.state import TRIAL, State, job_of, level_of, make_step, mode_of, strain, task_of
from operators.randomness import Stream, below


@helper
def measure(state: State, stream: Stream, slot: int, fit: bool) -> None:
    """Fill in the slot's trial figures. Its resources are already counted."""
    line, size, row = state.line_of[slot], state.size[TRIAL, slot], len(state.line_of) + slot
    for place in range(size):
        state.haste[place] = 0.0
    for model in range(state.models):
        state.lean[row, model] = state.load[model] = _follow(state, line, slot, model)
    flexible = False
    for place in range(size):
        step = state.steps[TRIAL, slot, place]
        if state.per_level[task_of(step)] > 0:
            flexible = True
            _stretch(state, place, level_of(step) * state.per_level[task_of(step)])
    if fit and flexible:
        place = below(stream, size)
        for _ in range(size):
            if state.per_level[task_of(state.steps[TRIAL, slot, place])] > 0:
                _fit(state, line, slot, place)
            place = place + 1 if place + 1 < size else 0

    cost, haste = state.station_cost, 0.0
    for resource in range(len(state.available)):
        cost += (state.held[TRIAL, slot] >> resource & 1) * state.resource_cost[line, resource]
    for place in range(size):
        step = state.steps[TRIAL, slot, place]
        haste += state.haste[place] / (1 + level_of(step) * state.per_level[task_of(step)])
    target, peak, slack, squares = state.target[TRIAL, line], 0.0, 0.0, 0.0
    for model in range(state.models):
        peak = max(peak, state.load[model])
        slack += target - state.load[model]
        squares += (target - state.load[model]) * (target - state.load[model])
    state.figures[row, figure.PEAK] = peak
    state.figures[row, figure.OPERATING] = cost * haste
    state.figures[row, figure.RESOURCE] = cost
    state.figures[row, figure.SQUARES] = squares
    state.figures[row, figure.SLACK] = slack
    state.figures[row, figure.OVER] = strain(state, line, peak - target)
    state.figures[row, figure.LATE] = max(0.0, peak - state.limit[line])


@inline
def _follow(state: State, line: int, slot: int, model: int) -> float:
    """One model's time at the station. Branches on skipped tasks, and signed indices, would slow it."""
    first = previous = np.uint64(len(state.per_level))
    performed, load = np.uint64(0), 0.0
    for place in range(state.size[TRIAL, slot]):
        step = state.steps[TRIAL, slot, place]
        task, job = np.uint64(task_of(step)), np.uint64(job_of(state, line, step))
        duration = state.times[job, model] * state.learning[performed]
        state.duration[place, model] = duration
        state.haste[place] += state.rates[job, model] * state.unlearning[performed]
        performs = np.uint64(state.times[job, model] > 0)
        load += duration + state.setup[previous, task] * performs
        first = task if performed == 0 else first
        previous += (task - previous) * performs
        performed += performs
    return load + state.setup[previous, first]


@inline
def _stretch(state: State, place: int, share: float) -> None:
    for model in range(state.models):
        state.load[model] += share * state.duration[place, model]


@inline
def _fit(state: State, line: int, slot: int, place: int) -> None:
    """Make a step as slow, and so as cheap, as the target allows."""
    step = state.steps[TRIAL, slot, place]
    task = task_of(step)
    room = state.per_level[task] * TOP_LEVEL
    for model in range(state.models):
        if state.duration[place, model] > 0:
            room = min(room, (state.target[TRIAL, line] - state.load[model]) / state.duration[place, model])
    level = int(min(max(level_of(step) + room / state.per_level[task], 0.0), float(TOP_LEVEL)))
    state.steps[TRIAL, slot, place] = make_step(task, mode_of(step), level)
    _stretch(state, place, (level - level_of(step)) * state.per_level[task])
