"""The fewest further moves that make a plan keep every rule: a search that counts moves from that plan."""

from collections.abc import Iterator
from contextlib import suppress
from copy import copy
from threading import Event
from typing import Any

import numpy as np

from cli.results.runs import plans_at
from cli.workbench import plans
from cli.workbench.draft import Draft
from cli.workbench.jobs import Tell
from cli.workbench.work.optimise import opened_search, pinned_instance
from evaluation.errors import InputError
from evaluation.line import Breach, Instance, Plan
from evaluation.paced import PacedInstance, PacedLine
from evaluation.paced.fields import Pins
from evaluation.paced.moves import moved_flags

_SLICE_SECONDS = 0.5
_CALM_SLICES = 4
"""A search ends after so many without a better plan."""


def work(
    tell: Tell, cancel: Event, instance: PacedInstance, plan: Plan, pins: Pins, by_hand: Pins, seconds: float
) -> dict[str, Any]:
    """What was moved by hand stays where it was put, unless no repair is found that way."""
    line = PacedLine(instance)
    if not Draft(line, plan).breaches:
        return {"verdict": "The plan keeps every rule already."}
    both = Pins(
        tasks=[*{*pins.tasks, *by_hand.tasks}],
        stations=pins.stations,
        positions=sorted({*pins.positions, *by_hand.positions}),
    )
    holds_more = len(both.tasks) + len(both.positions) > len(pins.tasks) + len(pins.positions)
    for held in [both, pins] if holds_more else [pins]:
        tell(notice="Looking for the fewest moves" + " that keep yours" * (held is both))
        for found, least in _repairs(line, plan, held, cancel, seconds / (1 + holds_more)):
            mended = _without_idle_moves(line, plan, found)
            moves = _moves(line, plan, mended)
            proof = "No fewer will do." if len(moves) <= max(1, least) else "These are the fewest found."
            kept = (
                "Your own moves stay. "
                if held is both
                else "No repair was found that keeps every move you made. "
            )
            return {"plan": mended, "label": "Repair", "verdict": kept * holds_more + proof, "moves": moves}
        if cancel.is_set():
            return {"status": "stopped"}
    advice = "Unpin something, or allow" if pins != Pins() else "Allow"
    return {"verdict": f"No repair was found. {advice} more time or stations. “Why?” looks for the cause."}


def _is_of_sequence(breach: Breach) -> bool:
    return bool(breach.positions) or breach.rule == "max_moved"


def _repairs(
    line: PacedLine, plan: Plan, pins: Pins, cancel: Event, seconds: float
) -> Iterator[tuple[Plan, float]]:
    """Plans that the line itself finds feasible, each with the moves that are proven to be needed."""
    breaches = Draft(line, plan).breaches
    ordered = _in_order(line, plan) if line.tasks else plan
    if not Draft(line, ordered).breaches:
        yield ordered, 1
    of_sequence = any(map(_is_of_sequence, breaches))
    of_balance = bool(line.tasks) and not all(map(_is_of_sequence, breaches))
    counting = _counting_balance(line, plan) if of_balance else {"objectives": []}
    questions = [counting]
    if of_sequence or not line.tasks:
        by_orders = _counting_orders(line, plan)
        by_orders["objectives"] += counting["objectives"]
        # Counting from this plan drops a cycle's wrap and the limit on moves from the earlier plan.
        questions = [counting | by_orders, {"objectives": line.instance.objectives}]
    for number, changes in enumerate(questions):
        with suppress(InputError):
            question = pinned_instance(line.instance.changed(ranked=False, **changes), plan, pins)
            found, least = _search(question, cancel, seconds)
            if found is not None:
                for candidate in _tidied(line, plan, found, of_balance):
                    if not Draft(line, candidate).breaches:
                        yield candidate, 0 if number else least


def _counting_balance(line: PacedLine, plan: Plan) -> dict[str, Any]:
    return {"current": plan, "objectives": ["moved_tasks", *["moved_workers"] * bool(line.instance.workers)]}


def _counting_orders(line: PacedLine, plan: Plan) -> dict[str, Any]:
    instance = line.instance
    names = plan.get("orders") or [str(position) for position in range(line.units)]
    orders = [order.model_dump(mode="json", exclude={"due"}) for order in instance.orders] or [
        {"name": name, "model": model} for name, model in zip(names, plan["sequence"], strict=True)
    ]
    reference = list(dict.fromkeys([*instance.reference[: instance.frozen], *names]))
    day = {"orders": orders, "reference": reference, "cyclic": False, "max_moved": None}
    return day | {"objectives": ["moved_orders"]}


def _search(question: Instance, cancel: Event, seconds: float) -> tuple[Plan | None, float]:
    least, calm = np.inf, 0
    with opened_search(question, cancel) as search:
        while True:
            run = search.run(_SLICE_SECONDS)
            moves = run.values.sum(axis=1).min() if run.feasible else np.inf
            least, calm = min(least, moves), (calm + 1) * (moves == least < np.inf)
            is_proven = run.feasible and run.info.stopped_by == "bound"
            if is_proven or calm >= _CALM_SLICES or cancel.is_set() or run.info.search_seconds >= seconds:
                break
    if not run.feasible:
        return None, 0
    (found,) = plans_at(run, [int(run.values.sum(axis=1).argmin())])
    assert isinstance(question, PacedInstance)
    return plans.fitted(PacedLine(question), found), least * is_proven


def _in_order(line: PacedLine, plan: Plan) -> Plan:
    lists = plans.lists_of(line, plan)
    ordered = [[[plans.in_order(line, tasks) for tasks in sides] for sides in listing] for listing in lists]
    return plans.with_lists(line, plan, ordered)


def _tidied(line: PacedLine, plan: Plan, found: Plan, of_balance: bool) -> Iterator[Plan]:
    """A search shuffles what its count does not see. These put that back: all of it, and then less."""
    found = plans.fitted(line, found)
    launches = [{part: each[part] for part in each.keys() & {"sequence", "orders"}} for each in (plan, found)]
    balances = [*_replayed(line, plan, found), found] if of_balance else [plan, found]
    for balance in balances:
        yield from (balance | each for each in launches)


def _replayed(line: PacedLine, plan: Plan, found: Plan) -> Iterator[Plan]:
    """The plan with only the found moves; then with the found order and sides where that is not enough."""
    theirs = plans.lists_of(line, found)
    for balance, (before, after) in enumerate(zip(plans.lists_of(line, plan), theirs, strict=True)):
        was = plans.where(before)
        for task, (station, side) in plans.where(after).items():
            if was[task][0] != station:
                plan = plans.moved_task(line, plan, task, station, side, None, balance)
    plan = plans.with_posts(line, _in_order(line, plan), plans.posts_of(line, found))
    for _ in range(3):
        yield plan
        faulty = {name for each in Draft(line, plan).breaches for name in each.stations}
        lists = [
            [
                other if name in faulty else own
                for name, own, other in zip(line.station_names, *both, strict=False)
            ]
            for both in zip(plans.lists_of(line, plan), theirs, strict=True)
        ]
        plan = plans.with_lists(line, plan, lists)


def _without_idle_moves(line: PacedLine, plan: Plan, mended: Plan) -> Plan:
    """The search does not count a change of side, or a worker who had no post, so it makes them freely."""

    def best(back: Plan) -> Plan:
        return mended if Draft(line, back).breaches else back

    for balance, listing in enumerate(plans.lists_of(line, plan)):
        now = plans.where(plans.lists_of(line, mended)[balance])
        for task, (station, side) in plans.where(listing).items():
            if now[task] != (station, side):
                index = listing[station][side].index(task)
                mended = best(plans.moved_task(line, mended, task, station, side, index, balance))
    for place, name in enumerate(plans.posts_of(line, plan)[: len(plans.posts_of(line, mended))]):
        if name and plans.posts_of(line, mended)[place] != name:
            mended = best(plans.moved_worker(line, mended, name, place))
    return mended


def _moves(line: PacedLine, plan: Plan, mended: Plan) -> list[str]:
    moves, sides = [], line.instance.layout != "straight"
    for balance, both in enumerate(
        zip(plans.lists_of(line, plan), plans.lists_of(line, mended), strict=True)
    ):
        before, after = map(plans.where, both)
        whose = f" for {line.model_names[balance]}" * line.per_model
        for task, (station, side) in after.items():
            name, was = line.task_names[task] + whose, line.station_names[before[task][0]]
            if before[task][0] != station:
                moves.append(f"{name} from {was} to {line.station_names[station]}")
            elif sides and before[task][1] != side:
                moves.append(f"{name} to the other side of {was}")
    before_posts, posts = plans.posts_of(line, plan), plans.posts_of(line, mended)
    changed = ((at, name) for at, name in enumerate(posts) if name and [name] != before_posts[at : at + 1])
    moves += [f"{name} to {line.place_names[at]}" for at, name in changed]
    names = mended.get("orders") or mended["sequence"]
    moves += [f"{names[at]} to position {at + 1:,}" for at in _moved_positions(line, plan, mended)]
    return moves or ["Tasks change their order within their stations"]


def _moved_positions(line: PacedLine, plan: Plan, mended: Plan) -> list[int]:
    """As `moved_orders` counts them. Without names, a model's units keep their turns."""
    before, after = (Draft(line, each).run.orders[0] for each in (plan, mended))
    day = copy(line.day)
    day.place = np.argsort(before)
    return np.flatnonzero(moved_flags(day, after)).tolist()
