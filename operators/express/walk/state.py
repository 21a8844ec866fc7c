"""What a walk on parallel lines reads and keeps.

The stations of all lines are numbered through, as *slots*. A *step* packs a task, its mode and its level
into one number, and its low `JOB_BITS` are the *job*: the task in that mode.
"""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import TOLERANCE, Flags, Floats, Ints
from evaluation.express.tables import ExpressTables
from evaluation.jit import argument, inline
from operators.express.layout import Layout
from operators.lanes import LANES
from operators.orders import make_lists, successors_of

CYCLE, OPERATING, RESOURCE, SMOOTHNESS, TERMS = range(5)
_TERM_NAMES = ("cycle_time", "operating_cost", "resource_cost", "smoothness")
PEAK, SQUARES, SLACK, OVER, LATE = 0, 3, 4, 5, 6
"""With `OPERATING` and `RESOURCE`, a station's figures: its longest time, the sum over models of the squared
and plain slack to the target, and how far the longest time is past the target and past the line's limit."""
KEPT, TRIAL = range(2)
TOUCHED, OVERUSE = range(2)

TASK_BITS, JOB_BITS = 11, 16


class State(NamedTuple):
    objectives: Floats
    """`(objectives, TERMS)`"""
    share: Floats
    limit: Floats
    first_slot: Ints
    """`(lines + 1,)`"""
    line_of: Ints
    """By slot."""
    max_tasks: int
    times: Floats
    rates: Floats
    """`(lines, modes, tasks, models)`, like `times`: their inverses, or 0."""
    work: Floats
    """`(lines, modes, tasks)`: the mean over models."""
    learning: Floats
    unlearning: Floats
    """The inverse of `learning`."""
    setup: Floats
    """`(tasks + 1, tasks + 1)`; the last row and column, for no task, are 0."""
    lowest: Floats
    per_level: Floats
    flexible: Ints
    multimodal: Ints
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
    terms: Floats
    values: Floats
    touched: Ints
    is_touched: Flags
    tally: Ints
    """`TOUCHED`: how many slots are in `touched`. `OVERUSE`: the kept plan's stations past the limits."""
    load: Floats
    """By model, for the station being measured."""
    duration: Floats
    """`(places, models)`, for the station being measured: time with learning, before the factor."""
    haste: Floats
    """`(places,)`, likewise: the sum of 1 / duration."""
    factor: Floats
    knobs: Floats


@inline
def task_of(step: int) -> int:
    return step & (1 << TASK_BITS) - 1


@inline
def mode_of(step: int) -> int:
    return (step & (1 << JOB_BITS) - 1) >> TASK_BITS


@inline
def level_of(step: int) -> int:
    return step >> JOB_BITS


@inline
def make_step(task: int, mode: int, level: int) -> int:
    return task | mode << TASK_BITS | level << JOB_BITS


def objective_terms(line: ExpressTables) -> Floats | None:
    """`(objectives, TERMS)`; None when an objective has only its numpy definition."""
    names = line.instance.objectives
    return np.eye(TERMS)[[*map(_TERM_NAMES.index, names)]] if set(names) <= set(_TERM_NAMES) else None


def make_state(layout: Layout, precedes: Flags, objectives: Floats) -> State:
    line = layout.line
    slots = int(line.station_count.sum())
    # A move may put tasks into a station before it takes others out.
    places = min(line.max_tasks + 4, line.tasks)
    times = argument(line.times.swapaxes(1, 2), float)
    setup = np.zeros((line.tasks + 1, line.tasks + 1))
    if line.task_setup is not None:
        setup[:-1, :-1] = line.task_setup
    before, after = make_lists(line.predecessors), make_lists(successors_of(line.predecessors))
    unaided = (layout.needs == 0) & (np.arange(layout.needs.shape[1]) < line.mode_count[:, None])
    return State(
        objectives=objectives,
        share=argument(line.share, float),
        limit=line.max_cycle_time + TOLERANCE / 2 * np.maximum(1.0, line.max_cycle_time),
        first_slot=np.cumsum([0, *line.station_count], dtype=np.int64),
        line_of=np.repeat(np.arange(line.lines), line.station_count),
        max_tasks=line.max_tasks,
        times=times,
        rates=1 / np.where(times > 0, times, np.inf),
        work=times.mean(axis=3),
        learning=np.append(line.learning, line.learning[-1]),
        unlearning=1 / line.learning,
        setup=setup,
        lowest=layout.lowest,
        per_level=layout.per_level,
        flexible=layout.flexible,
        multimodal=layout.multimodal,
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
        prices=np.zeros(TERMS),
        terms=np.zeros(TERMS),
        values=np.zeros(len(objectives)),
        touched=np.zeros(slots, np.int64),
        is_touched=np.zeros(slots, bool),
        tally=np.zeros(2, np.int64),
        load=np.zeros(line.models),
        duration=np.zeros((places, line.models)),
        haste=np.zeros(places),
        factor=np.zeros(places),
        knobs=np.array([0.6, 1, 0.3, 1, 3, 10, 15, 30, 40, 52, 88.0, 0, 0, 0, 0, 0]),
    )
