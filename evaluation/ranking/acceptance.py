"""Accepting ranked orders within a capacity."""

from collections.abc import Sequence
from dataclasses import dataclass

from evaluation.errors import InputError, unknown
from evaluation.line import Instance


@dataclass(frozen=True)
class Acceptance:
    """`units` covers every order; `ranks` numbers the accepted ones from 1, and `instance` holds them."""

    units: dict[str, int]
    ranks: dict[str, int]
    instance: Instance | None
    notes: list[str]


def accept_orders(
    candidates: Instance, ranking: Sequence[str], capacity: int | None = None, *, strict: bool = False
) -> Acceptance:
    """Go down `ranking`, accepting each order that still fits whole. `strict` stops at the first miss."""
    customers = {customer["name"]: customer for customer in candidates.to_json()["customers"]}
    for name in ranking:
        if name not in customers:
            raise InputError(f"the ranking has an {unknown('order', name, customers)}", "customers")
    for position, name in enumerate(customers):
        if name not in ranking:
            raise InputError(f"{name!r} is not among the ranked orders", f"customers[{position}]")

    units = {name: sum(customers[name]["demand"]) for name in ranking}
    room = sum(units.values()) if capacity is None else capacity
    ranks: dict[str, int] = {}
    for name in ranking:
        if units[name] <= room:
            ranks[name] = len(ranks) + 1
            room -= units[name]
        elif strict:
            break
    notes = [
        f"{name} has its own {cost}, so its rank does not set that cost"
        for name in ranks
        for cost in ("earliness_cost", "tardiness_cost")
        if customers[name].get(cost) is not None
    ]
    accepted = [customer | {"rank": ranks[name]} for name, customer in customers.items() if name in ranks]
    instance = candidates.changed(customers=accepted) if ranks else None
    return Acceptance(units, ranks, instance, notes)
