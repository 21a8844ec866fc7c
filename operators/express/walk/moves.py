"""The moves. Each edits the trial, and notes the slots that it touches."""

from evaluation.jit import helper, inline
from operators.express.layout import TOP_LEVEL
from operators.express.walk.state import (
    KEPT,
    PEAK,
    TOUCHED,
    TRIAL,
    State,
    job_of,
    level_of,
    make_step,
    mode_of,
    stations_of,
    task_of,
)
from operators.randomness import Stream, below, bits, uniform


@inline
def touch(state: State, slot: int) -> None:
    """Note that the move under trial has changed this station."""
    if not state.is_touched[slot]:
        state.is_touched[slot] = True
        state.touched[state.tally[TOUCHED]] = slot
        state.tally[TOUCHED] += 1


@inline
def change_step(state: State, stream: Stream, slot: int) -> None:
    """Give a step another mode, or another factor."""
    place = below(stream, state.size[TRIAL, slot])
    step = state.steps[TRIAL, slot, place]
    task, mode, level = task_of(step), mode_of(step), level_of(step)
    if state.per_level[task] > 0 and (state.mode_count[task] == 1 or bits(stream, 1)):
        level += (below(stream, 4 * TOP_LEVEL) - 2 * TOP_LEVEL) >> below(stream, 8)
    elif state.mode_count[task] > 1:
        other = below(stream, state.mode_count[task] - 1)
        mode = other + (other >= mode)
    else:
        return
    state.steps[TRIAL, slot, place] = make_step(task, mode, min(max(level, 0), TOP_LEVEL))
    touch(state, slot)


@inline
def change_resource(state: State, stream: Stream, slot: int) -> None:
    """Give a station a resource, from another if none is spare, or take one away."""
    resource, slots = below(stream, len(state.available)), len(state.line_of)
    bit = 1 << resource
    if state.held[KEPT, slot] & bit:
        _equip(state, slot, state.held[KEPT, slot] & ~bit, bit)
        return
    if state.used[KEPT, resource] >= state.available[resource] or bits(stream, 2) == 0:
        other = below(stream, slots)
        for _ in range(slots):
            if state.held[KEPT, other] & bit:
                _equip(state, other, state.held[KEPT, other] & ~bit, bit)
                break
            other = other + 1 if other + 1 < slots else 0
    _equip(state, slot, state.held[KEPT, slot] | bit, bit)


@inline
def retarget(state: State, stream: Stream, line: int) -> None:
    """Try another target, mostly near the present one."""
    target = state.target[KEPT, line]
    if bits(stream, 2):
        target *= 1 + (uniform(stream) - 0.5) * 0.2 / (1 << below(stream, 7))
    else:
        target = state.figures[state.first_slot[line] + below(stream, stations_of(state, line)), PEAK]
    state.target[TRIAL, line] = min(target, state.limit[line], 1.1 * state.line_figures[line, PEAK])
    for slot in range(state.first_slot[line], state.first_slot[line + 1]):
        touch(state, slot)


@helper
def _equip(state: State, slot: int, allowed: int, changed: int) -> None:
    """Give the quickest allowed mode to each task that has a use for the resource that `changed`."""
    line = state.line_of[slot]
    for place in range(state.size[TRIAL, slot]):
        step = state.steps[TRIAL, slot, place]
        chosen = quickest(state, line, step, allowed)
        task = task_of(step)
        if (state.needs[task, mode_of(step)] | state.needs[task, mode_of(chosen)]) & changed:
            state.steps[TRIAL, slot, place] = chosen
    touch(state, slot)


@inline
def quickest(state: State, line: int, step: int, allowed: int) -> int:
    """The step in its quickest mode with the allowed resources; as it is, if there is none."""
    task, chosen, least = task_of(step), mode_of(step), 1e300
    for mode in range(state.mode_count[task]):
        time = (
            1e300
            if state.needs[task, mode] & ~allowed
            else state.work[job_of(state, line, make_step(task, mode, 0))]
        )
        chosen = mode if time < least else chosen
        least = min(least, time)
    return make_step(task, chosen, level_of(step))


@inline
def _place_of(state: State, slot: int, task: int) -> int:
    place = 0
    while task_of(state.steps[TRIAL, slot, place]) != task:
        place += 1
    return place


@helper
def relocate(state: State, stream: Stream, source: int, goal: int, step: int) -> None:
    """Take a step's task from `source`, and put the step into `goal`."""
    place = _place_of(state, source, task_of(step))
    state.size[TRIAL, source] -= 1
    for later in range(place, state.size[TRIAL, source]):
        state.steps[TRIAL, source, later] = state.steps[TRIAL, source, later + 1]
    place = _choose_place(state, stream, goal, step, goal != source and bits(stream, 2) > 0)
    for later in range(state.size[TRIAL, goal], place, -1):
        state.steps[TRIAL, goal, later] = state.steps[TRIAL, goal, later - 1]
    state.steps[TRIAL, goal, place] = step
    state.size[TRIAL, goal] += 1
    touch(state, source)
    touch(state, goal)


@inline
def _choose_place(state: State, stream: Stream, slot: int, step: int, greedy: bool) -> int:
    """A place that precedence allows: any, or the one that adds least for a model that skips nothing."""
    line, size, task = state.line_of[slot], state.size[TRIAL, slot], task_of(step)
    low, high = 0, size
    for place in range(size):
        relation = state.relation[task, task_of(state.steps[TRIAL, slot, place])]
        low = place + 1 if relation < 0 else low
        high = min(high, place if relation > 0 else size)
    if not greedy or low == high:
        return low + below(stream, high - low + 1)
    chosen, least, passed = low, 1e300, 0.0
    previous = task_of(state.steps[TRIAL, slot, low - 1 if low else size - 1])
    for place in range(low, high + 1):
        other = state.steps[TRIAL, slot, place if place < size else 0]
        following = task_of(other)
        added = passed + state.work[job_of(state, line, step)] * state.learning[place]
        added += state.setup[previous, task] + state.setup[task, following] - state.setup[previous, following]
        chosen = place if added < least else chosen
        least = min(least, added)
        passed += state.work[job_of(state, line, other)] * (state.learning[place] - state.learning[place + 1])
        previous = following
    return chosen
