"""A ready supermatrix and its cluster weights, from CSV, TSV or xlsx."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from evaluation.arrays import Flags, Floats, Ints
from evaluation.errors import InputError, unknown
from evaluation.ranking.network import MAX_NODES, Network, normalise_columns, weigh_blocks
from evaluation.ranking.squares import Square, find_square, key_of, read_square
from evaluation.readers.files.tables import Table, read_tables
from evaluation.records import check_limit

_ROUNDING = 0.03
"""How far from 1 a sum of printed weights may be."""
_ORDER_CLUSTERS = ("orders", "alternatives", "customers")


def read_supermatrix(
    path: Path, cluster_weights: Path | None = None, orders: Sequence[str] = (), encoding: str | None = None
) -> Network:
    """`orders` names the orders or their cluster. Another sheet may hold the cluster weights."""
    notes: list[str] = []
    square, *others = sorted(_squares(path, encoding, notes), key=lambda each: -len(each.names))
    check_limit(len(square.names), MAX_NODES, "orders and criteria", square.table.title)
    if others:
        notes.append(f"the supermatrix is taken from {square.table.title}")
    clusters = list(dict.fromkeys(square.groups or ["all"]))
    cluster_of = np.array([clusters.index(group) for group in square.groups or ["all"] * len(square.names)])
    if cluster_weights is not None:
        others = _squares(cluster_weights, encoding, notes)
    keys = set(map(key_of, clusters))
    weights = next((each for each in others if set(map(key_of, each.names)) == keys), None)
    if cluster_weights is not None and weights is None:
        wanted = ", ".join(clusters) if square.groups else "and the supermatrix has no column of clusters"
        raise others[0].table.error(f"needs a row and a column for each cluster, {wanted}")

    if weights is None and _sums_to_one(square.weights.sum(axis=0)).all():
        supermatrix = normalise_columns(square.weights)
    else:
        _check_blocks(square, clusters, cluster_of)
        if weights is None:
            notes.append("no cluster weights are given, so the clusters count equally")
        table = np.ones((len(clusters),) * 2) if weights is None else _cluster_weights(weights, clusters)
        supermatrix = weigh_blocks(square.weights, cluster_of, table)
    return Network(square.names, _orders(square, orders), supermatrix, notes=notes)


def _squares(path: Path, encoding: str | None, notes: list[str]) -> list[Square]:
    tables: list[Table] = read_tables(path, encoding=encoding, notes=notes)
    squares = [read_square(table, *found) for table in tables if (found := find_square(table))]
    if not squares:
        raise InputError("has no table whose header row repeats the names of its rows", file=path)
    return squares


def _sums_to_one(totals: Floats) -> Flags:
    """Or to nothing."""
    return (totals == 0) | (np.abs(totals - 1) <= _ROUNDING)


def _check_blocks(square: Square, clusters: list[str], cluster_of: Ints) -> None:
    members = cluster_of == np.arange(len(clusters))[:, None]
    totals = members @ square.weights
    for cluster, column in np.argwhere(~_sums_to_one(totals))[:1]:
        within = f" within cluster {clusters[cluster]!r}" if square.groups else ""
        cause = f"column {square.names[column]!r} sums to {totals[cluster, column]:.4g}{within}, not 1 or 0"
        if _sums_to_one(square.weights.sum(axis=0)).all():
            cause += "; this supermatrix is weighted already, so give no cluster weights"
        elif _sums_to_one(members @ square.weights.T).all() or _sums_to_one(square.weights.sum(axis=1)).all():
            cause += "; the rows do, so transpose the table"
        elif not square.groups and totals[cluster, column] > 2 - _ROUNDING:
            cause += "; an unweighted supermatrix needs a column of clusters"
        raise square.table.error(cause)


def _cluster_weights(square: Square, clusters: list[str]) -> Floats:
    _check_blocks(
        Square(square.table, square.names, None, square.weights), ["all"], np.zeros(len(clusters), int)
    )
    keys = [key_of(name) for name in square.names]
    order = [keys.index(key_of(name)) for name in clusters]
    return square.weights[np.ix_(order, order)]


def _orders(square: Square, named: Sequence[str]) -> list[str]:
    members: dict[str, list[str]] = {}
    for name, group in zip(square.names, square.groups or (), strict=False):
        members.setdefault(key_of(group), []).append(name)
    if not named:
        usual = [key for key in members if key.lstrip("0123456789. ") in _ORDER_CLUSTERS]
        if len(usual) != 1:
            raise square.table.error(
                "does not show which rows are the orders; name them or their cluster with --orders"
            )
        return members[usual[0]]
    choices = members | {key_of(name): [name] for name in square.names}
    for name in named:
        if key_of(name) not in choices:
            raise InputError(
                unknown("row or cluster", name, dict.fromkeys([*(square.groups or ()), *square.names])),
                "--orders",
            )
    return list(dict.fromkeys(order for name in named for order in choices[key_of(name)]))
