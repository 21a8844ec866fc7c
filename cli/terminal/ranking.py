"""Showing a ranking of orders."""

from dataclasses import asdict
from itertools import pairwise
from typing import Any

from cli.terminal.console import say, tell
from cli.terminal.tables import Cell, print_table
from evaluation.arrays import TOLERANCE
from evaluation.ranking.acceptance import Acceptance
from evaluation.ranking.network import Network, Priorities
from evaluation.ranking.pairwise import CONSISTENT, Consistency


def describe(network: Network, priorities: Priorities, acceptance: Acceptance | None) -> dict[str, Any]:
    """The ranking in JSON form."""
    orders: list[dict[str, Any]] = [
        {"name": name, "rank": rank, "priority": priority}
        for rank, (name, priority) in enumerate(priorities.orders.items(), 1)
    ]
    if acceptance is not None:
        for order in orders:
            rank = acceptance.ranks.get(order["name"])
            order |= {
                "units": acceptance.units[order["name"]],
                "accepted": rank is not None,
                "instance_rank": rank,
            }
    matrices = [asdict(matrix) for matrix in network.matrices]
    return {"orders": orders, "limit": priorities.limit, "cyclic": priorities.cyclic, "matrices": matrices}


def print_ranking(network: Network, priorities: Priorities, acceptance: Acceptance | None) -> None:
    """Tables of the judgements' consistency, and of the orders by rank."""
    if rows := _consistency_rows(network.matrices):
        print_table(["Regarding", "Compared", "Consistency ratio"], rows, "Consistency")
    ranked: list[list[Cell]] = []
    for rank, (name, priority) in enumerate(priorities.orders.items(), 1):
        ranked.append([rank, name, f"{priority:.4f}"])
        if acceptance is not None:
            given = acceptance.ranks.get(name)
            ranked[-1] += [acceptance.units[name], f"accepted, as rank {given}" if given else "declined"]
    headings = ["Rank", "Order", "Priority", *(("Units", "Decision") if acceptance else ())]
    print_table(headings, ranked, "Ranking")
    if priorities.cyclic:
        tell("The supermatrix is cyclic, so its limit is the average over the cycle.")


def warn(network: Network, priorities: Priorities, acceptance: Acceptance | None) -> None:
    """On stderr, what makes the ranking doubtful, such as inconsistent judgements and ties."""
    for matrix in network.matrices:
        if worst := matrix.worst:
            who = "the group" if matrix.decision_maker is None else matrix.decision_maker
            say(
                f"warning: regarding {matrix.regarding}, {who} has consistency ratio {matrix.ratio:.3f},"
                f" above {CONSISTENT}. Worst judgement: {worst.first} over {worst.second} at"
                f" {worst.judged:.3g}, where the others imply {worst.implied:.3g}"
                + (" (among three items, any one judgement can mend it)." if len(matrix.items) == 3 else "."),
                "yellow",
            )
    ties = [
        f"{first} and {second} tie; {first} ranks higher only because it is listed first"
        for (first, higher), (second, lower) in pairwise(priorities.orders.items())
        if higher - lower < TOLERANCE
    ]
    for note in network.notes + ties + (acceptance.notes if acceptance else []):
        say(f"note: {note}")


def _consistency_rows(matrices: list[Consistency]) -> list[list[str]]:
    by_comparison: dict[tuple[str, ...], list[str]] = {}
    for matrix in matrices:
        # With no more judgements than it takes to link the items, none can contradict another.
        if matrix.judged_pairs >= len(matrix.items):
            entry = f"{matrix.decision_maker or 'group'} {matrix.ratio:.3f}{' (!)' if matrix.worst else ''}"
            by_comparison.setdefault((matrix.regarding, *matrix.items), []).append(entry)
    return [
        [
            regarding,
            ", ".join(items if len(items) <= 4 else [items[0], f"{len(items) - 1} more"]),
            ", ".join(entries),
        ]
        for (regarding, *items), entries in by_comparison.items()
    ]
