"""The supermatrix, its limit, and the priorities of the orders."""

from dataclasses import dataclass, field

import numpy as np

from evaluation.arrays import Floats, Ints
from evaluation.errors import InputError
from evaluation.ranking.pairwise import Consistency

MAX_NODES = 500
_SQUARINGS = 64


@dataclass(frozen=True)
class Network:
    """`supermatrix[a, b]`, `(nodes, nodes)`, is the weight of node a with regard to node b.

    Each column sums to 1, or to 0 where nothing is compared with regard to the node.
    """

    nodes: list[str]
    orders: list[str]
    supermatrix: Floats
    matrices: list[Consistency] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Priorities:
    """`orders` sums to 1, best first. `limit` holds every node. `cyclic`: the powers never settle."""

    orders: dict[str, float]
    limit: dict[str, float]
    cyclic: bool


def weigh_blocks(unweighted: Floats, cluster_of: Ints, cluster_weights: Floats) -> Floats:
    """Multiply each block by its entry of `cluster_weights`, `(clusters, clusters)`; normalise columns."""
    return normalise_columns(unweighted * cluster_weights[np.ix_(cluster_of, cluster_of)])


def normalise_columns(matrix: Floats) -> Floats:
    """Each column scaled to sum to 1. A column of zeros stays."""
    totals = matrix.sum(axis=0)
    return matrix / np.where(totals > 0, totals, 1.0)


def limit_of(stochastic: Floats) -> Floats:
    """The long-run average of the matrix's powers (its Cesàro limit), which exists even when they cycle."""
    # Standing still half the time breaks every cycle and leaves that average as it is.
    return _high_power((stochastic + np.eye(len(stochastic))) / 2)


def _high_power(stochastic: Floats) -> Floats:
    for _ in range(_SQUARINGS):
        stochastic = normalise_columns(stochastic @ stochastic)
    return stochastic


def prioritise(network: Network) -> Priorities:
    """Take the limit. Refuses a network whose limit does not rank the orders."""
    nodes, supermatrix = network.nodes, network.supermatrix
    orders = [nodes.index(name) for name in network.orders]
    _check_dead_ends(network)
    stochastic = supermatrix + np.diag(supermatrix.sum(axis=0) == 0)
    limit = limit_of(stochastic)
    column = limit[:, _start(network, limit)]
    if column[orders].sum() < 1e-12:
        holders = ", ".join(name for name, share in zip(nodes, column, strict=True) if share > 1e-12)
        raise InputError(f"all weight ends among {holders}; compare the orders with regard to one of them")
    shares = column[orders] / column[orders].sum()
    ranking = np.argsort(-shares.round(9), kind="stable")
    return Priorities(
        orders={network.orders[order]: float(shares[order]) for order in ranking},
        limit=dict(zip(nodes, column.tolist(), strict=True)),
        cyclic=not np.allclose(_high_power(stochastic), limit, atol=1e-6),
    )


def _check_dead_ends(network: Network) -> None:
    """A node that passes no weight on ends up with all of it, which is right only if every order does so."""
    between = network.supermatrix * (1 - np.eye(len(network.nodes)))
    keeps = dict(zip(network.nodes, between.sum(axis=0) == 0, strict=True))
    for name, received in zip(network.nodes, between.sum(axis=1), strict=True):
        if keeps[name] and received > 0 and name not in network.orders:
            raise InputError(f"{name!r} is given weight, but nothing is compared with regard to it")
    silent = [name for name in network.orders if keeps[name]]
    if 0 < len(silent) < len(network.orders):
        raise InputError(
            f"nothing is compared with regard to order {silent[0]!r}, so it would absorb all weight; "
            "give such comparisons for every order or for none"
        )


def _start(network: Network, limit: Floats) -> int:
    """The column to read: any, if they agree; else that of the goal, the one node given no weight."""
    linked = np.flatnonzero(network.supermatrix.any(axis=0) | network.supermatrix.any(axis=1))
    if not len(linked):
        raise InputError("nothing is compared with anything")
    if np.allclose(limit[:, linked], limit[:, linked[:1]], atol=1e-9):
        return int(linked[0])
    goals = [int(node) for node in linked if not network.supermatrix[node].any()]
    if len(goals) == 1:
        return goals[0]
    unweighed = ", ".join(network.nodes[node] for node in goals)
    raise InputError(
        f"the ranking depends on which node one starts from{f' ({unweighed})' if goals else ''}; weigh all "
        "criteria with regard to one goal, or with regard to every order"
    )
