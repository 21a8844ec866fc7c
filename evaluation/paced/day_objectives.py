"""The objectives of a day of orders. `evaluation.paced.objectives.OBJECTIVES` includes them."""

import numpy as np

from evaluation.arrays import Floats
from evaluation.objectives import Depends, Need, Objectives
from evaluation.paced.moves import moved_counts
from evaluation.paced.operation import Operation
from evaluation.paced.spacing import crowded_count, excess_units

DAY_OBJECTIVES = Objectives()

_RULES = Need("spacing rules (the field spacing, or --spacing)", lambda line: bool(line.instance.spacing))


@DAY_OBJECTIVES.declare(
    "units too many in the windows of high-priority rules",
    unit="units",
    depends=Depends.SEQUENCE,
    needs=_RULES,
    against_today="with its sequence",
)
def spacing_high(run: Operation) -> Floats:
    """Over the high-priority rules and their windows, the units with the option past the most allowed."""
    return excess_units(run.line, np.flatnonzero(run.line.day.high), run.plans.sequence)


@DAY_OBJECTIVES.declare(
    "units too many in the windows of low-priority rules",
    unit="units",
    depends=Depends.SEQUENCE,
    needs=_RULES,
    against_today="with its sequence",
)
def spacing_low(run: Operation) -> Floats:
    """As `spacing_high`, over the low-priority rules."""
    return excess_units(run.line, np.flatnonzero(~run.line.day.high), run.plans.sequence)


@DAY_OBJECTIVES.declare(
    "windows that hold more of an option than its rule allows",
    unit="windows",
    depends=Depends.SEQUENCE,
    needs=_RULES,
    against_today="with its sequence",
)
def crowded_windows(run: Operation) -> Floats:
    """Over all rules, the windows that have no empty position and break the rule."""
    return crowded_count(run.line, run.plans.sequence)


@DAY_OBJECTIVES.declare(
    "changes of colour from one unit to the next",
    unit="changes",
    depends=Depends.SEQUENCE,
    needs=Need("colours", lambda line: line.day.has_colours),
    against_today="with its sequence",
)
def colour_changes(run: Operation) -> Floats:
    """Neighbour pairs of different colour."""
    before, after = run.line.day.colour[np.array(np.divmod(run.pairs, run.line.models))]
    return (before != after).sum(axis=0).astype(float)


@DAY_OBJECTIVES.declare(
    "positions by which orders are past their due position",
    unit="positions",
    depends=Depends.SEQUENCE | Depends.POSITIONS,
    needs=Need("a list of orders", lambda line: bool(line.instance.orders)),
    against_today="with its sequence",
)
def lateness(run: Operation) -> Floats:
    """Over all orders, how far the position is past the due one."""
    late = np.arange(1, run.line.units + 1) - run.line.day.due[run.orders]
    return np.maximum(late, 0).sum(axis=1).astype(float)


@DAY_OBJECTIVES.declare(
    "orders taken out of the earlier sequence and put elsewhere",
    unit="orders",
    depends=Depends.SEQUENCE | Depends.POSITIONS,
    needs=Need(
        "an earlier sequence (the field reference, or mmal replan)",
        lambda line: bool(line.instance.reference),
    ),
    against_today="never",
)
def moved_orders(run: Operation) -> Floats:
    """The fewest orders that must be moved to turn the reference into this sequence."""
    return moved_counts(run.line.day, run.orders)
