"""Planning a day again: the sequence to stay close to, the positions that are frozen, and dropped orders."""

from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any

from evaluation import limits
from evaluation.errors import InputError
from evaluation.paced.fields import SIDES, PacedPlan, SidedWorkers
from evaluation.readers.draft import Draft, listed
from evaluation.readers.options import ReadOptions
from evaluation.readers.orders.book import orders_in
from evaluation.readers.orders.calendar import launched_by
from evaluation.readers.orders.order_list import Wanted, read_order_list
from evaluation.readers.orders.plans import names_in, plan_in_json
from evaluation.readers.orders.variants import Variants
from evaluation.readers.values.names import Names, at_flag
from evaluation.records import parse

_BY_MODEL = {"rate_variation", "imbalance_cost", "capacity_variation"}
"""Objectives whose value changes when a model is split in two."""
_MOST_PAIRS = 2_000_000


@dataclass
class Reference:
    """An earlier plan. With no `orders`, the list is in its order. The first `frozen` were frozen before."""

    orders: list[str] = field(default_factory=list)
    balance: Any = None
    frozen: int = 0
    workers: Any = None


def read_reference(draft: Draft, options: ReadOptions, wanted: Wanted) -> Reference | None:
    """The plan that `--replan` names; else, where a flag needs one, the instance's own, or its list."""
    data, source = draft.data, options.replan
    own = Reference(data.get("reference", []), frozen=data.get("frozen", 0))
    if source is None:
        changed = options.drop or options.add or options.orders
        is_needed = (
            options.freeze is not None
            or options.max_moved is not None
            or options.at
            or (own.orders and changed)
        )
        return own if is_needed else None
    plan = source if isinstance(source, dict) else plan_in_json(source)
    if plan is not None:
        orders = names_in(plan, "orders", "--replan") if plan.keys() & {"orders", "sequence"} else []
        return Reference(orders, plan.get("balance"), own.frozen, plan.get("workers"))
    assert not isinstance(source, dict)
    grid = orders_in(
        source, options.model_copy(update={"sheet": None, "header_row": None}), draft.notes
    ).orders
    assert grid is not None
    found = read_order_list(grid, options, wanted, by_flags=False)
    if "order" not in found.columns.roles:
        raise grid.table.error("has no column of order numbers, so it cannot be matched with the orders")
    return Reference([unit.name or "" for unit in found.in_launch_order()], None, own.frozen)


def drop_orders(draft: Draft, options: ReadOptions) -> None:
    """Take out the orders that `--drop` names. The number of an order for several units stands for all."""
    if not options.drop:
        return
    orders = draft.data["orders"]
    names = [order["name"] for order in orders]
    known = Names(list(dict.fromkeys(names + [name.rpartition("/")[0] or name for name in names])), "order")
    chosen = {known.names[at] for text in options.drop for at in known.positions(text, at_flag("--drop"))}
    wholes = chosen - set(names)
    dropped = [name for name in names if name in chosen or name.rpartition("/")[0] in wholes]
    if len(dropped) == len(names):
        raise InputError("leaves no order", "--drop")
    draft.data["orders"] = [order for order in orders if order["name"] not in set(dropped)]
    draft.notes.append(f"Dropped: {listed(dropped)}.")


def set_reference(draft: Draft, reference: Reference, options: ReadOptions, variants: Variants) -> None:
    """Write the reference and its limits into the draft, and make the earlier plan the one to start from."""
    data = draft.data
    orders = {order["name"]: order for order in data["orders"]}
    frozen = reference.frozen if options.freeze is None else options.freeze
    if options.at and frozen <= len(reference.orders):
        frozen = launched_by(draft, options, len(reference.orders))
    if frozen > len(reference.orders):
        raise InputError(
            f"is {frozen:,}, but the earlier plan has {len(reference.orders):,} positions", "--freeze"
        )
    for position, name in enumerate(reference.orders[:frozen], 1):
        if name not in orders:
            raise InputError(
                f"order {name} is frozen at position {position}, but is dropped or missing from the list;"
                f" keep it, or freeze no more than {position - 1}",
                "--at" if options.freeze is None and options.at else "--freeze",
            )
    kept = [name for name in reference.orders if name in orders]
    if not kept:
        raise InputError(
            "none of its orders is in the list; for yesterday's plan, give --previous", "--replan"
        )
    if _can_split(data, options):
        _split_models(data, variants)
    start = _with_new_orders(kept, orders, frozen)
    data |= {"cyclic": False, "reference": kept, "frozen": frozen}
    if options.max_moved is not None or options.replan is not None:
        data["max_moved"] = options.max_moved
    launches = {"orders": start, "sequence": [orders[name]["model"] for name in start]}
    stations = (
        {"balance": reference.balance, "workers": reference.workers}
        if reference.balance
        else data.get("current", {})
    )
    if "tasks" not in data or stations.get("balance"):
        data["current"] = (stations if "tasks" in data else {}) | launches
    counts = {"frozen": frozen, "gone": len(reference.orders) - len(kept), "new": len(orders) - len(kept)}
    parts = ", ".join(f"{count:,} {what}" for what, count in counts.items())
    draft.notes.append(f"Replanning a sequence of {len(reference.orders):,} orders: {parts}.")


def keep_balance(draft: Draft) -> None:
    """A line is not rebalanced in the middle of a day: fix each task to its place in the earlier plan."""
    data = draft.data
    plan = parse(PacedPlan, data["current"])
    if not isinstance(balance := plan.balance, list):
        return
    names = draft.names("stations") or [f"S{number + 1}" for number in range(len(balance))]
    places = {
        task: {"stations": [name]} | ({"side": side} if side in SIDES["two-sided"] else {})
        for name, station in zip(names, balance, strict=False)
        for side, tasks in ([("", station)] if isinstance(station, list) else station)
        for task in tasks or ()
    }
    if len(names) == len(balance) and all(task["name"] in places for task in data["tasks"]):
        for task in data["tasks"]:
            task |= places[task["name"]]
        sides = " and side" * (data.get("layout") == "two-sided")
        draft.notes.append(f"Every task stays at its station{sides} in the earlier plan.")
        posts = {
            worker: name
            for name, post in zip(names, plan.workers or (), strict=False)
            for worker in (dict(post).values() if isinstance(post, SidedWorkers) else [post])
        }
        posted = [each for each in data.get("workers", ()) if each["name"] in posts]
        for worker in posted * (not any(each.get("absent") for each in posted)):
            worker["station"] = posts[worker["name"]]


def _can_split(data: dict[str, Any], options: ReadOptions) -> bool:
    models = len(data["orders"]) + len(data.get("previous", ()))
    pairs = (
        models**2
        * max(1, len(data.get("stations", ())))
        * len(data.keys() & {"changeover", "changeover_time"})
    )
    return (
        models <= limits.MAX_VARIANTS
        and max(pairs, models * len(data.get("tasks", ()))) <= _MOST_PAIRS
        and (options.assignment or data.get("assignment")) != "per-model"
        and _BY_MODEL.isdisjoint(options.objectives or data.get("objectives", ()))
    )


def _split_models(data: dict[str, Any], variants: Variants) -> None:
    """Make each order a model. Orders of one model keep their turn, so none could pass another alone."""
    seen = set()
    for order in data["orders"]:
        if order["model"] in seen:
            order["model"] = variants.own_model(order["model"], order["name"])
        seen.add(order["model"])


def _with_new_orders(kept: list[str], orders: dict[str, dict[str, Any]], frozen: int) -> list[str]:
    """The reference, with each new order at its due position, or else at the end."""
    sequence, old = list(kept), set(kept)
    dues = {name: order.get("due") for name, order in orders.items() if name not in old}
    for due, name in sorted(
        ((due if isinstance(due, int) else len(orders), name) for name, due in dues.items()),
        key=itemgetter(0),
    ):
        sequence.insert(max(frozen, due - 1), name)
    return sequence
