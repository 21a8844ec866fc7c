"""The objectives of spacing rules."""

import numpy as np

from evaluation.arrays import Floats
from evaluation.objectives import Depends, Need
from evaluation.paced.operation import Operation
from evaluation.paced.spacing import crowded_count, excess_units
from evaluation.paced.terms.term import objective
from evaluation.paced.terms.windows import by_rules

_RULES = Need("spacing rules (the field spacing, or --spacing)", lambda line: bool(line.instance.spacing))


@objective(
    "units too many in the windows of high-priority rules",
    unit="units",
    depends=Depends.SEQUENCE,
    needs=_RULES,
    against_today="with its sequence",
    **by_rules(12, lambda line: np.flatnonzero(line.day.high), by_windows=False),
)
def spacing_high(run: Operation) -> Floats:
    """Over the high-priority rules and their windows, the units with the option past the most allowed."""
    return excess_units(run.line, np.flatnonzero(run.line.day.high), run.plans.sequence)


@objective(
    "units too many in the windows of low-priority rules",
    unit="units",
    depends=Depends.SEQUENCE,
    needs=_RULES,
    against_today="with its sequence",
    **by_rules(13, lambda line: np.flatnonzero(~line.day.high), by_windows=False),
)
def spacing_low(run: Operation) -> Floats:
    """As `spacing_high`, over the low-priority rules."""
    return excess_units(run.line, np.flatnonzero(~run.line.day.high), run.plans.sequence)


@objective(
    "windows that hold more of an option than its rule allows",
    unit="windows",
    depends=Depends.SEQUENCE,
    needs=_RULES,
    against_today="with its sequence",
    **by_rules(13, lambda line: np.arange(len(line.day.high)), by_windows=True),
)
def crowded_windows(run: Operation) -> Floats:
    """Over all rules, the windows that have no empty position and break the rule."""
    return crowded_count(run.line, run.plans.sequence)
