"""The moves. Each edits the trial, and notes the slots that it touches."""

from evaluation.jit import helper, inline
from operators.express.layout import TOP_LEVEL
from operators.express.walk.state import (
    KEPT,
    PEAK,
    TOUCHED,
    TRIAL,
    State,
    level_of,
    make_step,
    mode_of,
    task_of,
)
from operators.randomness import Stream, below, bits, uniform

_REACH = 6
"""How many stations a task may pass in one move."""


@inline
def touch(state: State, slot: int) -> None:
    if not state.is_touched[slot]:
        state.is_touched[slot] = True
        state.touched[state.tally[TOUCHED]] = slot
        state.tally[TOUCHED] += 1


@helper
def chain(state: State, stream: Stream, slot: int, links: int) -> None:
    """Move a task out of `slot`; then, `links - 1` times, one that makes up for it."""
    line = state.line_of[slot]
    for _ in range(3):
        place = below(stream, state.size[TRIAL, slot])
        moved = task_of(state.steps[TRIAL, slot, place])
        low, high = _window(state, slot, moved)
        if low < high:
            break
    else:
        _relocate(state, stream, slot, place, slot)
        return
    full = low + below(stream, high - low)
    full += full >= slot
    _relocate(state, stream, slot, place, full)
    short = slot
    for link in range(1, links):
        source = full
        if link == links - 1 and link > 1 and bits(stream, 1):
            source, short = (short, full) if state.size[TRIAL, short] else (full, short)
        size = state.size[TRIAL, source]
        place = below(stream, size)
        for _ in range(size):
            task = task_of(state.steps[TRIAL, source, place])
            low, high = _window(state, source, task)
            if low <= short <= high and task != moved:
                _relocate(state, stream, source, place, short)
                moved = task
                break
            place = place + 1 if place + 1 < size else 0


@helper
def rotate(state: State, stream: Stream, slot: int) -> None:
    """Move a task out of `slot`, one from there to a third station, and one from that back to `slot`."""
    source, moved = slot, -1
    for link in range(3):
        size = state.size[TRIAL, source]
        place, goal = below(stream, size), source
        for _ in range(size):
            task = task_of(state.steps[TRIAL, source, place])
            low, high = _window(state, source, task)
            if task != moved and low < high and (link < 2 or low <= slot <= high):
                goal = low + below(stream, high - low)
                goal = slot if link == 2 else goal + (goal >= source)
                _relocate(state, stream, source, place, goal)
                moved = task
                break
            place = place + 1 if place + 1 < size else 0
        if goal in (source, slot):
            return
        source = goal


@inline
def reorder(state: State, stream: Stream, slot: int) -> None:
    _relocate(state, stream, slot, below(stream, state.size[TRIAL, slot]), slot)


@helper
def change_mode(state: State, stream: Stream, line: int) -> None:
    task = state.multimodal[below(stream, len(state.multimodal))]
    slot = state.slot_of[line, task]
    place = _place_of(state, slot, task)
    step = state.steps[TRIAL, slot, place]
    mode = below(stream, state.mode_count[task] - 1)
    state.steps[TRIAL, slot, place] = make_step(task, mode + (mode >= mode_of(step)), level_of(step))
    touch(state, slot)


@helper
def change_factor(state: State, stream: Stream, line: int) -> None:
    task = state.flexible[below(stream, len(state.flexible))]
    slot = state.slot_of[line, task]
    place = _place_of(state, slot, task)
    step = state.steps[TRIAL, slot, place]
    level = level_of(step) + (below(stream, 4 * TOP_LEVEL) - 2 * TOP_LEVEL >> below(stream, 8))
    state.steps[TRIAL, slot, place] = make_step(task, mode_of(step), min(max(level, 0), TOP_LEVEL))
    touch(state, slot)


@helper
def change_resource(state: State, stream: Stream, slot: int) -> int:
    """Give a station a resource, from another if none is spare, or take one away.

    Returns the station that this leaves with the most to do, or -1.
    """
    resource, slots = below(stream, len(state.available)), len(state.line_of)
    bit, giver = 1 << resource, -1
    if state.held[KEPT, slot] & bit:
        _equip(state, slot, state.held[KEPT, slot] & ~bit, bit)
        return slot
    if state.used[KEPT, resource] >= state.available[resource] or bits(stream, 2) == 0:
        other = below(stream, slots)
        for _ in range(slots):
            if state.held[KEPT, other] & bit:
                giver = other
                _equip(state, giver, state.held[KEPT, giver] & ~bit, bit)
                break
            other = other + 1 if other + 1 < slots else 0
    _equip(state, slot, state.held[KEPT, slot] | bit, bit)
    return giver


@helper
def retarget(state: State, stream: Stream, line: int) -> None:
    """Try another target, mostly near the present one."""
    target = state.target[KEPT, line]
    if bits(stream, 2):
        target *= 1 + (uniform(stream) - 0.5) * 0.2 / (1 << below(stream, 7))
    else:
        stations = state.first_slot[line + 1] - state.first_slot[line]
        target = state.figures[state.first_slot[line] + below(stream, stations), PEAK]
    state.target[TRIAL, line] = min(target, state.limit[line], 1.1 * state.line_figures[line, PEAK])
    for slot in range(state.first_slot[line], state.first_slot[line + 1]):
        touch(state, slot)


@helper
def _equip(state: State, slot: int, allowed: int, changed: int) -> None:
    """Give the quickest allowed mode to each task that has a use for the resource that `changed`."""
    line = state.line_of[slot]
    for place in range(state.size[TRIAL, slot]):
        step = state.steps[TRIAL, slot, place]
        quickest = _quickest(state, line, step, allowed)
        task = task_of(step)
        if (state.needs[task, mode_of(step)] | state.needs[task, mode_of(quickest)]) & changed:
            state.steps[TRIAL, slot, place] = quickest
    touch(state, slot)


@inline
def _quickest(state: State, line: int, step: int, allowed: int) -> int:
    """The step in its quickest mode with the allowed resources; as it is, if there is none."""
    task, chosen, least = task_of(step), mode_of(step), 1e300
    for mode in range(state.mode_count[task]):
        time = 1e300 if state.needs[task, mode] & ~allowed else state.work[line, mode, task]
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
def _window(state: State, slot: int, task: int) -> tuple[int, int]:
    """The first and last slot that a task may move to."""
    line = state.line_of[slot]
    low, high = max(state.first_slot[line], slot - _REACH), min(state.first_slot[line + 1] - 1, slot + _REACH)
    for arc in range(state.first_before[task], state.first_before[task + 1]):
        low = max(low, state.slot_of[line, state.before[arc]])
    for arc in range(state.first_after[task], state.first_after[task + 1]):
        high = min(high, state.slot_of[line, state.after[arc]])
    return low, high


@helper
def _relocate(state: State, stream: Stream, source: int, place: int, goal: int) -> None:
    """Move a step. It mostly takes the quickest mode that its new station has the resources for."""
    line, step = state.line_of[source], state.steps[TRIAL, source, place]
    state.size[TRIAL, source] -= 1
    for later in range(place, state.size[TRIAL, source]):
        state.steps[TRIAL, source, later] = state.steps[TRIAL, source, later + 1]
    if goal != source and bits(stream, 3):
        step = _quickest(state, line, step, state.held[KEPT, goal])
    place = _choose_place(state, stream, goal, step, goal != source and bits(stream, 2) > 0)
    for later in range(state.size[TRIAL, goal], place, -1):
        state.steps[TRIAL, goal, later] = state.steps[TRIAL, goal, later - 1]
    state.steps[TRIAL, goal, place] = step
    state.size[TRIAL, goal] += 1
    state.slot_of[line, task_of(step)] = goal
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
        added = passed + state.work[line, mode_of(step), task] * state.learning[place]
        added += state.setup[previous, task] + state.setup[task, following] - state.setup[previous, following]
        chosen = place if added < least else chosen
        least = min(least, added)
        passed += state.work[line, mode_of(other), following] * (
            state.learning[place] - state.learning[place + 1]
        )
        previous = following
    return chosen
