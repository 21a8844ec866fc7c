"""Exact fronts the slow way: every plan of a tiny instance, listed with itertools and scored by the line."""

from itertools import combinations, permutations, product

import numpy as np

from evaluation.exact.front import covers, distinct_unbeaten
from evaluation.express.operation import ExpressPlans
from evaluation.kinds import line_for
from evaluation.paced.operation import PacedPlans
from evaluation.two_sided.operation import TwoSidedPlans


def slow_front(instance):
    line = line_for(instance)
    batch = {"paced": _paced, "two-sided": _two_sided, "express": _express}[instance.kind](line)
    values, violation = line.score(batch, instance.objectives)
    values = values[violation == 0]
    return values[distinct_unbeaten(values)]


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


def _paced(line):
    sequences = np.array(sorted(set(permutations(np.repeat(range(line.models), line.demand).tolist()))))
    layouts = np.array(
        [
            (order, station)
            for order in _orders(line)
            for station in product(range(line.stations), repeat=line.tasks)
            if sorted(order, key=station.__getitem__) == list(order)
        ],
        int,
    )
    sequence, *balances = _every_mix(sequences, *[layouts] * line.balances)
    chosen = layouts[np.array(balances, int).reshape(-1, len(sequence)).T]
    return PacedPlans(sequences[sequence], chosen[:, :, 0], chosen[:, :, 1])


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
