"""A file of pairwise judgements, and the network that it describes."""

from fractions import Fraction
from typing import Annotated

import numpy as np
from pydantic import BeforeValidator, Field

from evaluation.arrays import Floats
from evaluation.errors import InputError
from evaluation.ranking.network import MAX_NODES, Network, weigh_blocks
from evaluation.ranking.pairwise import Consistency, consistency_of, geometric_mean, priorities_of
from evaluation.records import Amount, Name, Record, check_limit, look_up

GOAL = "goal"
ORDERS = "orders"
MAX_COMPARED = 100
MAX_RATIO = 100


def _judgement(entry: object) -> object:
    if not isinstance(entry, list | tuple) or len(entry) != 3:
        raise InputError(f'should be [first, second, ratio], such as ["A", "B", 3], got {entry!r:.60}')
    first, second, written = entry
    try:
        # The filter keeps exponents out: Fraction would work out 1e999999999 in full.
        text = str(written).replace(" ", "").replace(",", ".")
        ratio = float(Fraction(text)) if set(text) <= set("0123456789./") else 0.0
    except (ValueError, ArithmeticError):
        ratio = 0.0
    if not 1 / MAX_RATIO <= ratio <= MAX_RATIO:
        raise InputError(
            f'the ratio should lie between 1/{MAX_RATIO} and {MAX_RATIO}, such as 3 or "1/3",'
            f" got {written!r:.60}"
        )
    return first, second, ratio


Judgement = Annotated[tuple[Name, Name, float], BeforeValidator(_judgement)]


class Comparison(Record):
    """Members of one cluster weighed with regard to a node; or clusters, with regard to a cluster."""

    regarding: Name
    judgements: dict[Name, Annotated[list[Judgement], Field(min_length=1)]] = Field(default_factory=dict)
    scores: dict[Name, Amount] = Field(default_factory=dict)


class Judgements(Record):
    """`criteria` maps each cluster to its criteria, and each of those to a description."""

    orders: list[Name] = Field(min_length=1)
    criteria: dict[Name, dict[Name, str]] = Field(min_length=1)
    comparisons: list[Comparison] = Field(min_length=1)


def network_of(study: Judgements) -> Network:
    """The network that a file's judgements describe."""
    clusters = [GOAL, ORDERS, *study.criteria]
    home = _homes(study)
    nodes = list(home)
    node_index = {name: position for position, name in enumerate(nodes)}
    cluster_index = {name: position for position, name in enumerate(clusters) if name != GOAL}
    unweighted = np.zeros((len(nodes), len(nodes)))
    cluster_weights = np.ones((len(clusters), len(clusters)))
    matrices: list[Consistency] = []
    places: dict[tuple[str, str], str] = {}

    for position, comparison in enumerate(study.comparisons):
        place, regarding = f"comparisons[{position}]", comparison.regarding
        column = look_up(node_index | cluster_index, regarding, "name", f"{place}.regarding")
        of_clusters = regarding in cluster_index
        items = _items(comparison, place)
        index = cluster_index if of_clusters else node_index
        rows = [
            look_up(index, name, "cluster" if of_clusters else "order or criterion", place) for name in items
        ]
        block = "clusters" if of_clusters else _block(items, regarding, home, place)
        if places.setdefault((regarding, block), place) != place:
            raise InputError(
                f"{places[regarding, block]} already compares {block} regarding {regarding!r}", place
            )
        if of_clusters:
            cluster_weights[:, column] = np.nan
        weights = _weights(comparison, items, place, matrices)
        (cluster_weights if of_clusters else unweighted)[rows, column] = weights

    for (regarding, block), place in places.items():
        if regarding in home and np.isnan(
            cluster_weights[cluster_index[block], clusters.index(home[regarding])]
        ):
            cause = f"leaves out cluster {block!r}, which {place} compares regarding {regarding!r}"
            raise InputError(cause, places[home[regarding], "clusters"])
    cluster_of = np.array([clusters.index(home[name]) for name in nodes])
    supermatrix = weigh_blocks(unweighted, cluster_of, np.nan_to_num(cluster_weights))
    return Network(nodes, study.orders, supermatrix, matrices, _notes(study, nodes, supermatrix))


def _homes(study: Judgements) -> dict[str, str]:
    """Each node's cluster."""
    home = {GOAL: GOAL}
    for reserved in (GOAL, ORDERS):
        if reserved in study.criteria:
            raise InputError(f"the name {reserved!r} is reserved", f"criteria.{reserved}")
    for cluster, members in {ORDERS: study.orders, **study.criteria}.items():
        for name in members:
            if name in home or name in study.criteria or name == ORDERS:
                place = ORDERS if cluster == ORDERS else f"criteria.{cluster}"
                raise InputError(
                    f"{name!r} already names an order, a criterion, a cluster or the goal", place
                )
            home[name] = cluster
    check_limit(len(home) - 1, MAX_NODES, "orders and criteria", ORDERS)
    return home


def _items(comparison: Comparison, place: str) -> list[str]:
    if bool(comparison.judgements) == bool(comparison.scores):
        raise InputError("needs either judgements or scores", place)
    named = [name for entries in comparison.judgements.values() for entry in entries for name in entry[:2]]
    items = list(dict.fromkeys(named))
    check_limit(len(items), MAX_COMPARED, "items judged in pairs", place)
    return items or list(comparison.scores)


def _block(items: list[str], regarding: str, home: dict[str, str], place: str) -> str:
    """The one cluster that `items` come from."""
    if GOAL in items:
        raise InputError("the goal cannot be compared with anything", place)
    cluster = home[items[0]]
    if stray := next((name for name in items if home[name] != cluster), None):
        raise InputError(
            f"{items[0]!r} and {stray!r} are in different clusters, so cannot be compared", place
        )
    left_out = [name for name in home if home[name] == ORDERS and name not in items]
    if cluster == ORDERS and home[regarding] != ORDERS and left_out:
        raise InputError(
            f"leaves out order {left_out[0]!r}; regarding a criterion, compare every order", place
        )
    return cluster


def _weights(comparison: Comparison, items: list[str], place: str, checked: list[Consistency]) -> Floats:
    """The items' priorities. Adds the consistency of each matrix to `checked`."""
    if comparison.scores:
        scores = np.array(list(comparison.scores.values()))
        if not scores.any():
            raise InputError("at least one score must be above 0", f"{place}.scores")
        return scores / scores.sum()
    matrices: dict[str | None, Floats] = {
        who: _matrix(entries, items, f"{place}.judgements.{who}")
        for who, entries in comparison.judgements.items()
    }
    group = geometric_mean(list(matrices.values()))
    if len(matrices) > 1:
        matrices[None] = group
    checked += [consistency_of(matrix, items, comparison.regarding, who) for who, matrix in matrices.items()]
    return priorities_of(group)[0]


def _matrix(entries: list[tuple[str, str, float]], items: list[str], place: str) -> Floats:
    matrix = np.where(np.eye(len(items)), 1.0, np.nan)
    for position, (first, second, ratio) in enumerate(entries):
        row, column = items.index(first), items.index(second)
        if not np.isnan(matrix[row, column]):
            cause = "is compared with itself" if row == column else f"and {second!r} are compared twice"
            raise InputError(f"{first!r} {cause}", f"{place}[{position}]")
        matrix[row, column], matrix[column, row] = ratio, 1 / ratio
    judged = ~np.isnan(matrix)
    reached = judged[0]
    for _ in items:
        reached = judged[reached].any(axis=0)
    if not reached.all():
        raise InputError(f"no chain of judgements links {items[0]!r} to {items[reached.argmin()]!r}", place)
    return matrix


def _notes(study: Judgements, nodes: list[str], supermatrix: Floats) -> list[str]:
    of_orders = supermatrix[:, [nodes.index(name) for name in study.orders]]
    unweighed = [name for name, row in zip(nodes, supermatrix, strict=True) if not row.any()]
    sources = [name for name in unweighed if supermatrix[:, nodes.index(name)].any()]
    # Without feedback, the only node that weight flows from stands in for the goal.
    in_effect = [GOAL, *study.orders, *(sources if len(sources) == 1 and not of_orders.any() else ())]
    notes = [
        f"criterion {name!r} is given no weight, so it has no effect"
        for name in unweighed
        if name not in in_effect
    ]
    if supermatrix[:, nodes.index(GOAL)].any() and of_orders.any():
        notes.append(
            "the orders pass weight back, so the comparisons regarding the goal fade out of the limit"
        )
    return notes
