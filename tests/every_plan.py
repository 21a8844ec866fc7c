"""Exact fronts the slow way: every plan of a tiny instance, listed with itertools and scored by the line."""

from itertools import combinations, combinations_with_replacement, permutations, product
from math import comb, perm

import numpy as np

from evaluation.exact.front import covers, distinct_unbeaten
from evaluation.express.operation import ExpressPlans
from evaluation.kinds import line_for, parse_instance
from evaluation.paced.operation import PacedPlans
from evaluation.two_sided.operation import TwoSidedPlans
from tests.combined_lines import random_line


def tiny_line(seed, most=30_000):
    """A `random_line`, parsed, that has at most so many plans."""
    for tasks, units in ((5, 4), (4, 4), (4, 3), (3, 3), (2, 3)):
        line = line_for(parse_instance(random_line(seed, tasks, units)))
        stops = line.stations * (1 + line.u_shaped)
        balances = (
            len(_orders(line)) * comb(max(stops, 1) + line.tasks - 1, line.tasks) * line.sides**line.tasks
        )
        balances *= perm(line.workers.count, min(line.workers.count, line.tasks))
        if len(_sequences(line)) * balances**line.balances <= most:
            break
    return line.instance


def slow_front(instance):
    """The values of the whole front; of ranked objectives, those of its best plan."""
    line = line_for(instance)
    batch = {"paced": _paced, "two-sided": _two_sided, "express": _express}[instance.kind](line)
    values, violation = line.score(batch, instance.objectives)
    values = values[violation == 0]
    values = values[distinct_unbeaten(values)]
    return values[np.lexsort(values.round(9).T[::-1])[:1]] if instance.ranked else values


def assert_same_front(values, expected):
    assert len(values) == len(expected)
    assert covers(values, expected).any(axis=0).all()
    assert covers(expected, values).any(axis=0).all()


def _orders(line):
    return [
        order
        for order in permutations(range(line.tasks))
        if all(
            order.index(before) < at for at, task in enumerate(order) for before in line.predecessors[task]
        )
    ]


def _every_mix(*choices):
    """Index arrays that combine one of each."""
    return np.indices([len(each) for each in choices]).reshape(len(choices), -1)


def _balances(line):
    """`(balances, 3, tasks)`: order, station and side. Orders that cannot change a score come once."""
    stops = [(station, 0) for station in range(line.stations)]
    stops += [(station, 1) for station in reversed(range(line.stations)) if line.u_shaped]
    rights = list(product(range(line.sides), repeat=line.tasks))
    found = {}
    for order in _orders(line):
        for chosen in combinations_with_replacement(stops, line.tasks):
            station = [chosen[order.index(task)][0] for task in range(line.tasks)]
            legs = [chosen[order.index(task)][1] for task in range(line.tasks)]
            for side in rights if line.two_sided else [legs]:
                places = list(zip(station, side, strict=True))
                listing = sorted(order, key=places.__getitem__) * (line.has_setups or line.two_sided)
                found[*places, *listing] = order, station, side
    return np.array(list(found.values()), int).reshape(len(found), 3, line.tasks)


def _sequences(line):
    return np.array(sorted(set(permutations(np.repeat(range(line.models), line.demand).tolist()))))


def _paced(line):
    sequences, balances = _sequences(line), _balances(line)
    balances, rosters = _staffed(line, balances)
    sequence, *rows = _every_mix(sequences, *[balances] * line.balances)
    chosen = balances[np.array(rows, int).reshape(-1, len(sequence)).T]
    return PacedPlans(
        sequences[sequence], *chosen.transpose(2, 0, 1, 3), rosters[rows[0] if rows else 0 * sequence]
    )


def _staffed(line, balances):
    """Each balance once for every choice of workers at the places that hold a task, and those choices."""
    if not line.workers.count:
        return balances, np.empty((len(balances), 0), int)
    rows, rosters = [], []
    for row, (_, station, side) in enumerate(balances):
        places = np.unique(2 * station + side if line.two_sided else station)
        for chosen in permutations(range(line.workers.count), len(places)):
            rows.append(row)
            rosters.append(np.full(line.workers.places, -1))
            rosters[-1][places] = chosen
    return balances[rows], np.array(rosters)


def _two_sided(line):
    units = [tuple(item) for item in np.argwhere(line.demand).tolist() for _ in range(line.demand[*item])]
    sequences = np.array(sorted(set(permutations(units))))
    return TwoSidedPlans(sequences[..., 1], sequences[..., 0])


def _express(line):
    """With every factor at its lowest."""
    by_line = [
        np.array(
            [
                (order, np.searchsorted(cuts, np.argsort(order), side="right"), modes)
                for order in _orders(line)
                for cuts in combinations(range(1, line.tasks), stations - 1)
                for modes in product(*map(range, line.mode_count))
            ]
        )
        for stations in line.station_count
    ]
    chosen = np.stack(
        [plans[rows] for plans, rows in zip(by_line, _every_mix(*by_line), strict=True)], axis=2
    )
    order, station, mode = chosen.transpose(1, 0, 2, 3)
    return ExpressPlans(order, station, mode, np.broadcast_to(line.time_range[:, 0], order.shape))
