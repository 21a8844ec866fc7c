"""New plans from the lines of known ones.

Lines meet only in the limits on resources, and each adds its own part to every objective. So thousands
of pairings can be judged from those parts, without scoring any.
"""

import moocore
import numpy as np
from numpy.random import Generator

from evaluation.arrays import Flags, Floats, Ints, excess
from evaluation.express.operation import Operation
from operators.express.layout import Layout
from operators.fronts import thin
from operators.population import Genes, Population
from operators.selection import repeats

_ADDITIVE = {"cycle_time", "operating_cost", "resource_cost", "smoothness"}
_MOST_PARENTS = 192
_STEPS = 20_000
"""Caps the parents' tasks in all, from the front and again from the donors."""
_OLD_GIVERS = 8
"""Plans of the front that give lines as well as take them, since they may come from different islands."""
_MOST_GIVERS = 40
_MOST_CHILDREN = 128


def pair_lines(layout: Layout, front: Population, donors: Genes, rng: Generator) -> Genes:
    """Plans that `front` does not cover, with one line from one plan and the rest from another."""
    line, front = layout.line, front[front.violation == 0]
    objectives = line.instance.objectives
    if line.lines < 2 or not len(front) or not _ADDITIVE.issuperset(objectives):
        return front.genes[:0]
    count = int(np.clip(_STEPS // (line.lines * line.tasks), 8, _MOST_PARENTS))
    donors = donors[rng.permutation(len(donors))[:count]]
    known = _varied(layout, front.genes[rng.permutation(len(front))[: 4 * count]])[:count]
    parents = np.concatenate([known, donors])
    run = Operation(line, layout.split(parents))
    parts, used = _parts(run), run.uses.sum(axis=2)
    in_time = excess(run.cycle_time, line.max_cycle_time) == 0
    giving = np.arange(len(parents)) >= len(known)
    giving[:_OLD_GIVERS] = True

    found = []
    for which in range(line.lines):
        rest, rest_used = np.delete(parts, which, axis=1).sum(axis=1), used.sum(axis=1) - used[:, which]
        givers = _unbeaten(parts[:, which], used[:, which], in_time[:, which])
        givers = rng.permutation(givers[giving[givers]])[:_MOST_GIVERS]
        takers = _unbeaten(rest, rest_used, np.delete(in_time, which, axis=1).all(axis=1))
        fits = used[givers, None, which] + rest_used[takers] <= line.available
        rows, columns = np.nonzero(fits.all(axis=2))
        giver, taker = givers[rows], takers[columns]
        found.append((np.full(len(giver), which), giver, taker, parts[giver, which] + rest[taker]))
    given, giver, taker, values = map(np.concatenate, zip(*found, strict=True))
    rooted = np.array(objectives) == "smoothness"
    values[:, rooted] = np.sqrt(values[:, rooted])
    # A hair's handicap, so that no known plan comes back as new.
    pooled = np.concatenate([front.values, values + 1e-8 * np.abs(values).max(axis=0, initial=0.0)])
    new = np.flatnonzero(moocore.is_nondominated(pooled, keep_weakly=True)[len(front) :])
    new = new[thin(values[new], _MOST_CHILDREN)]
    children = layout.parts(parents[taker[new]])
    children[np.arange(len(new)), :, given[new]] = layout.parts(parents)[giver[new], :, given[new]]
    return layout.flat(children)


def _varied(layout: Layout, genes: Genes) -> Genes:
    """The plans that have some line which no earlier plan has."""
    lines = np.moveaxis(layout.parts(genes), 2, 0)
    return genes[~np.all([repeats(np.ascontiguousarray(each)) for each in lines], axis=0)]


def _unbeaten(parts: Floats, used: Ints, wanted: Flags) -> Ints:
    """The wanted rows that no other matches in every part and every resource."""
    table = np.column_stack([parts, used])
    rows = np.flatnonzero(wanted & ~repeats(table))
    covered = ~np.eye(len(rows), dtype=bool)
    for column in table[rows].T.copy():
        covered &= column[:, None] >= column
    return rows[~covered.any(axis=1)]


def _parts(run: Operation) -> Floats:
    """`(plans, lines, objectives)`; smoothness is the root of the sum."""
    slack = (run.cycle_time[..., None] - run.station_time) * run.line.exists
    parts = {
        "cycle_time": run.cycle_time * run.line.share,
        "operating_cost": (run.station_cost * run.haste).sum(axis=2),
        "resource_cost": run.station_cost.sum(axis=2),
        "smoothness": (slack**2).sum(axis=0).sum(axis=2),
    }
    return np.stack([parts[name] for name in run.line.instance.objectives], axis=2)
