"""New plans from the lines of known ones.

Lines meet only in the limits on resources, and each adds its own part to every objective. So thousands
of pairings can be judged from those parts, without scoring any.
"""

import moocore
import numpy as np
from numpy.random import Generator

from evaluation.arrays import Floats
from evaluation.express.operation import Operation
from operators.express.layout import Layout
from operators.fronts import thin
from operators.population import Genes, Population

_MOST_PARENTS = 192
_STEPS = 20_000
"""Caps the parents' tasks in all."""
_MOST_CHILDREN = 192


def pair_lines(layout: Layout, front: Population, fresh: Population, rng: Generator) -> Genes:
    """Plans that `front` does not cover, with one line from one plan and the rest from another.

    A walk often ends with one line better and another worse, so the last of `fresh` take part too.
    """
    line, front = layout.line, front[front.violation == 0]
    if line.lines < 2 or not len(front):
        return front.genes[:0]
    count = int(np.clip(_STEPS // (line.lines * line.tasks), 8, _MOST_PARENTS))
    latest = fresh.genes[fresh.violation == 0][-count // 4 :]
    parents = np.concatenate([latest, front.genes[rng.permutation(len(front))[: count - len(latest)]]])
    run, which = Operation(line, layout.split(parents)), rng.integers(line.lines)
    parts, used = _parts(run), run.uses.sum(axis=2)
    objectives = line.instance.objectives
    if not set(objectives) <= set(parts):
        return front.genes[:0]

    fits = used[:, None, which] + (used.sum(axis=1) - used[:, which]) <= line.available
    giver, taker = np.nonzero(fits.all(axis=2))
    values = np.empty((len(giver), len(objectives)))
    for column, name in enumerate(objectives):
        total = parts[name][giver, which] + np.delete(parts[name], which, axis=1).sum(axis=1)[taker]
        values[:, column] = np.sqrt(total) if name == "smoothness" else total
    # A hair's handicap, so that no known plan comes back as new.
    pooled = np.concatenate([front.values, values * (1 + 1e-8) + 1e-8])
    new = np.flatnonzero(moocore.is_nondominated(pooled, keep_weakly=True)[len(front) :])
    new = new[thin(values[new], _MOST_CHILDREN)]
    children = layout.parts(parents[taker[new]])
    children[:, :, which] = layout.parts(parents)[giver[new], :, which]
    return layout.flat(children)


def _parts(run: Operation) -> dict[str, Floats]:
    """`(plans, lines)` for each objective; smoothness is the root of the sum."""
    slack = (run.cycle_time[..., None] - run.station_time) * run.line.exists
    return {
        "cycle_time": run.cycle_time * run.line.share,
        "operating_cost": (run.station_cost * run.haste).sum(axis=2),
        "resource_cost": run.station_cost.sum(axis=2),
        "smoothness": (slack**2).sum(axis=0).sum(axis=2),
    }
