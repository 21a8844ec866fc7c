"""Lower bounds on a paced line's single objective."""

import numpy as np

from evaluation.paced.line import PacedLine
from evaluation.paced.rates import rate_variations
from evaluation.paced.terms.movement import least_utility_work
from evaluation.paced.terms.term import TERMS
from operators.paced.blocks import changeover_table, least_changeover
from operators.paced.building.builder import COUNTS, LOADS, Builder
from operators.paced.layout import Layout
from operators.paced.level import least_rate_sequence

BY_LOADS_ALONE = ("cycle_time", "peak_load", "smoothness", "workload_deviation", "imbalance_cost")


def lower_bound(layout: Layout, builder: Builder) -> float:
    """No feasible plan scores less. Minus infinity for several objectives, or for a user's own."""
    line = layout.line
    objective, *others = line.instance.objectives
    if others or line.instance.own_objectives:
        return -np.inf
    if not line.tasks and objective in BY_LOADS_ALONE:
        return float(line.score(layout.split(layout.level_sequence[None]), [objective])[0][0, 0])
    if objective in COUNTS + LOADS:
        return builder.bound(objective)
    bound = _BY_SEARCH.get(objective, TERMS[objective].bound)
    return max(0.0, float(bound(line))) if bound else 0.0


def _changeover(line: PacedLine) -> float:
    if line.changeover is None or not line.demand.all():
        return 0.0
    table, (sequence, proven) = changeover_table(line), least_changeover(line)
    if proven:
        return float(table[np.roll(sequence, 1), sequence][int(not line.cyclic) :].sum())
    # Every model is entered from another, except the first of a sequence that is not cyclic.
    entries = np.where(np.eye(line.models, dtype=bool), np.inf, table).min(axis=0)
    return float(entries.sum() - (0.0 if line.cyclic else entries.max()))


def _rate_variation(line: PacedLine) -> float:
    return float(rate_variations(least_rate_sequence(tuple(line.demand.tolist()))[None], line.demand)[0])


def _sequence_cost(line: PacedLine) -> float:
    return line.instance.utility_cost * least_utility_work(line) + _changeover(line)


_BY_SEARCH = {"changeover": _changeover, "rate_variation": _rate_variation, "sequence_cost": _sequence_cost}
"""The bounds that take a search of this package. A term declares any other itself."""
