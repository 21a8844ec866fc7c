"""What a walk on parallel lines reads and keeps.

The stations of all lines are numbered through, as *slots*. A *step* packs a task, its mode and its level
into one number.
"""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import LANES, TOLERANCE, Flags, Floats, Ints, pad
from evaluation.express.tables import ExpressTables
from evaluation.jit import argument, inline
from operators.express.layout import Layout
from operators.orders import make_lists, successors_of

CYCLE, OPERATING, RESOURCE, SMOOTHNESS, TERMS = range(5)
SQUARES_GUESS = TERMS
"""Where `prices` holds the slope of smoothness in the squares under its root."""
_TERM_NAMES = ("cycle_time", "operating_cost", "resource_cost", "smoothness")
PEAK, SQUARES, SLACK, OVER, LATE = 0, 3, 4, 5, 6
"""With `OPERATING` and `RESOURCE`, a station's figures: its longest time, the sum over models of the squared
and plain slack to the target, its `strain`, and how far the longest time is past the line's limit."""
KEPT, TRIAL = range(2)
TOUCHED, OVERUSE, LINKS, CHANGED = range(4)
SOURCE, GOAL, STEP = range(3)
MOST_LINKS = 4

_MODE_SHIFT, _LEVEL_SHIFT = 11, 16


class State(NamedTuple):
    """All that a walk reads and keeps up to date."""

    objectives: Floats
    """`(objectives, TERMS)`"""
    share: Floats
    limit: Floats
    first_slot: Ints
    """`(lines + 1,)`"""
    line_of: Ints
    """By slot."""
    max_tasks: int
    models: int
    modes: int
    times: Floats
    """`(jobs, padded models)`, at the lowest factor. A job is a task in one mode on one line."""
    rates: Floats
    """The inverses of `times`, or 0."""
    work: Floats
    """By job: the mean of `times`."""
    rate: Floats
    """By job: the sum of `rates`."""
    learning: Floats
    unlearning: Floats
    """The inverse of `learning`."""
    setup: Floats
    """`(tasks + 1, tasks + 1)`; the last row and column, for no task, are 0."""
    per_level: Floats
    """By task: what a level adds to the time at the lowest factor, as a share of it."""
    mode_count: Ints
    needs: Ints
    """`(tasks, modes)`: a bit for each resource."""
    available: Ints
    station_cost: float
    resource_cost: Floats
    may_overuse: bool
    """Whether some task cannot do without resources, so that a walk may have to pass their limits."""
    rule_violation: float
    relation: Ints
    """`[a, b]` is 1 where a directly precedes b, and -1 where it directly follows."""
    first_before: Ints
    before: Ints
    first_after: Ints
    after: Ints
    """Each task's direct predecessors and successors, as `operators.orders.Lists`."""

    steps: Ints
    """`(2, slots, places)`. Here and below, the first axis is kept or under trial, equal between moves."""
    size: Ints
    held: Ints
    used: Ints
    """`(2, resources)`: stations that hold each."""
    slot_of: Ints
    """`(lines, tasks)`, under trial."""
    target: Floats
    """`(2, lines)`"""
    figures: Floats
    """`(2 * slots, LANES)`: the trial's rows come after the kept ones."""
    line_figures: Floats
    """`(lines, LANES)`: sums of the kept figures, but the largest `PEAK`."""
    line_prices: Floats
    """`(lines, LANES)`: what a unit of each figure adds to the energy."""
    prices: Floats
    """The walk's price of each term, then `SQUARES_GUESS`."""
    terms: Floats
    values: Floats
    design: Floats
    """One line's part of each objective, then the line's number and its negative."""
    touched: Ints
    is_touched: Flags
    tally: Ints
    """How many slots are `TOUCHED`, stations of the kept plan `OVERUSE` resources, and `LINKS` are made."""
    lean: Floats
    """`(2 * slots, padded models)`, like `figures`: times at the lowest factors."""
    give: Floats
    """By line: how far below the target a station begins to cost."""
    links: Ints
    """`(MOST_LINKS, 3)`: the `SOURCE`, `GOAL` and new `STEP` of each transfer of a chain."""
    load: Floats
    """By model, for the station being measured."""
    duration: Floats
    """`(places, models)`, for the station being measured: time with learning, at the lowest factor."""
    haste: Floats
    """`(places,)`, likewise: the sum of 1 / duration."""


@inline
def task_of(step: int) -> int:
    """The task in a packed step."""
    return step & (1 << _MODE_SHIFT) - 1


@inline
def mode_of(step: int) -> int:
    """The mode in a packed step."""
    return (step & (1 << _LEVEL_SHIFT) - 1) >> _MODE_SHIFT


@inline
def level_of(step: int) -> int:
    """The level of the time factor in a packed step."""
    return step >> _LEVEL_SHIFT


@inline
def make_step(task: int, mode: int, level: int) -> int:
    """A task, its mode and its level, packed into one integer."""
    return task | mode << _MODE_SHIFT | level << _LEVEL_SHIFT


@inline
def job_of(state: State, line: int, step: int) -> int:
    return (line * state.modes + mode_of(step)) * len(state.per_level) + task_of(step)


@inline
def stations_of(state: State, line: int) -> int:
    """How many stations a line has."""
    return state.first_slot[line + 1] - state.first_slot[line]


@inline
def strain(state: State, line: int, past: float) -> float:
    """How much a station that is `past` the target counts as lengthening the cycle.

    The slope is 0 at `give` below the target. At the target it is 1 / stations, so a line whose stations
    are all there is at rest. It goes on rising to 1.
    """
    over, bend = max(0.0, past + state.give[line]), state.give[line] * stations_of(state, line)
    curved = min(over, bend)
    return curved * (over - curved / 2) / bend


def objective_terms(line: ExpressTables) -> Floats | None:
    """`(objectives, TERMS)`; None when an objective has only its numpy definition."""
    names = line.instance.objectives
    return np.eye(TERMS)[[*map(_TERM_NAMES.index, names)]] if set(names) <= set(_TERM_NAMES) else None


def make_state(layout: Layout, precedes: Flags, objectives: Floats) -> State:
    """Room for the walks on one line."""
    line = layout.line
    slots = int(line.station_count.sum())
    # A move may put tasks into a station before it takes others out.
    places = min(line.max_tasks + MOST_LINKS, line.tasks)
    times = pad((line.times.swapaxes(1, 2) * layout.lowest[:, None]).reshape(-1, line.models))
    rates = 1 / np.where(times > 0, times, np.inf)
    setup = np.zeros((line.tasks + 1, line.tasks + 1))
    if line.task_setup is not None:
        setup[:-1, :-1] = line.task_setup
    before, after = make_lists(line.predecessors), make_lists(successors_of(line.predecessors))
    unaided = (layout.needs == 0) & (np.arange(layout.needs.shape[1]) < line.mode_count[:, None])
    return State(
        objectives=objectives,
        share=argument(line.share, float),
        limit=line.max_cycle_time * (1 + TOLERANCE / 2),
        first_slot=np.cumsum([0, *line.station_count], dtype=np.int64),
        line_of=np.repeat(np.arange(line.lines), line.station_count),
        max_tasks=line.max_tasks,
        models=line.models,
        modes=layout.needs.shape[1],
        times=times,
        rates=rates,
        work=times.sum(axis=1) / line.models,
        rate=rates.sum(axis=1),
        learning=np.append(line.learning, line.learning[-1]),
        unlearning=1 / np.append(line.learning, line.learning[-1]),
        setup=setup,
        per_level=layout.per_level / layout.lowest,
        mode_count=argument(line.mode_count, np.int64),
        needs=argument(layout.needs, np.int64),
        available=argument(line.available, np.int64),
        station_cost=line.station_cost,
        resource_cost=argument(line.resource_cost, float),
        may_overuse=not unaided.any(axis=1).all(),
        rule_violation=line.rule_violation,
        relation=argument(precedes.astype(np.int8) - precedes.T, np.int8),
        first_before=before.start,
        before=before.items,
        first_after=after.start,
        after=after.items,
        steps=np.zeros((2, slots, places), np.int32),
        size=np.zeros((2, slots), np.int64),
        held=np.zeros((2, slots), np.int64),
        used=np.zeros((2, line.resources), np.int64),
        slot_of=np.zeros((line.lines, line.tasks), np.int64),
        target=np.zeros((2, line.lines)),
        figures=np.zeros((2 * slots, LANES)),
        line_figures=np.zeros((line.lines, LANES)),
        line_prices=np.zeros((line.lines, LANES)),
        prices=np.zeros(TERMS + 1),
        terms=np.zeros(TERMS),
        values=np.zeros(len(objectives)),
        design=np.zeros(len(objectives) + 2),
        touched=np.zeros(slots, np.int64),
        is_touched=np.zeros(slots, bool),
        tally=np.zeros(4, np.int64),
        lean=np.zeros((2 * slots, times.shape[1])),
        give=np.ones(line.lines),
        links=np.zeros((MOST_LINKS, 3), np.int64),
        load=np.zeros(line.models),
        duration=np.zeros((places, line.models)),
        haste=np.zeros(places),
    )
