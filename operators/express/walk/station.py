"""Measuring one station under trial, and fitting its flexible times to the target."""

from evaluation.jit import helper, inline
from operators.express.layout import TOP_LEVEL
from operators.express.walk import state as figure
from operators.express.walk.state import TRIAL, State, level_of, make_step, mode_of, task_of
from operators.randomness import Stream, below


@helper
def measure(state: State, stream: Stream, slot: int, fit: bool) -> None:
    """Fill in the slot's trial figures. Its resources are already counted."""
    line, size = state.line_of[slot], state.size[TRIAL, slot]
    flexible = False
    for place in range(size):
        step = state.steps[TRIAL, slot, place]
        state.factor[place] = state.lowest[task_of(step)] + state.per_level[task_of(step)] * level_of(step)
        state.haste[place] = 0.0
        flexible |= state.per_level[task_of(step)] > 0
    for model in range(len(state.load)):
        state.load[model] = _follow(state, line, slot, model)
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
        haste += state.haste[place] / state.factor[place]
    target, peak, slack, squares = state.target[TRIAL, line], 0.0, 0.0, 0.0
    for model in range(len(state.load)):
        peak = max(peak, state.load[model])
        slack += target - state.load[model]
        squares += (target - state.load[model]) * (target - state.load[model])
    row = len(state.line_of) + slot
    state.figures[row, figure.PEAK] = peak
    state.figures[row, figure.OPERATING] = cost * haste
    state.figures[row, figure.RESOURCE] = cost
    state.figures[row, figure.SQUARES] = squares
    state.figures[row, figure.SLACK] = slack
    state.figures[row, figure.OVER] = max(0.0, peak - target)
    state.figures[row, figure.LATE] = max(0.0, peak - state.limit[line])


@inline
def _follow(state: State, line: int, slot: int, model: int) -> float:
    """One model's time at the station. Written without branches, since skipped tasks are unpredictable."""
    nothing = len(state.lowest)
    first, previous, performed, load = nothing, nothing, 0, 0.0
    for place in range(state.size[TRIAL, slot]):
        step = state.steps[TRIAL, slot, place]
        task, mode = task_of(step), mode_of(step)
        time = state.times[line, mode, task, model]
        duration = time * state.learning[performed]
        state.duration[place, model] = duration
        state.haste[place] += state.rates[line, mode, task, model] * state.unlearning[performed]
        performs = time > 0
        load += duration * state.factor[place] + state.setup[previous, task] * performs
        first = task if performed == 0 else first
        previous += (task - previous) * performs
        performed += performs
    return load + state.setup[previous, first]


@inline
def _fit(state: State, line: int, slot: int, place: int) -> None:
    """Make a step as slow, and so as cheap, as the target allows."""
    step = state.steps[TRIAL, slot, place]
    task = task_of(step)
    room = state.per_level[task] * TOP_LEVEL
    for model in range(len(state.load)):
        if state.duration[place, model] > 0:
            room = min(room, (state.target[TRIAL, line] - state.load[model]) / state.duration[place, model])
    level = int(min(max(level_of(step) + room / state.per_level[task], 0.0), float(TOP_LEVEL)))
    change = (level - level_of(step)) * state.per_level[task]
    state.steps[TRIAL, slot, place] = make_step(task, mode_of(step), level)
    state.factor[place] += change
    for model in range(len(state.load)):
        state.load[model] += change * state.duration[place, model]
