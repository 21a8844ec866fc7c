"""Changes to a paced plan in its JSON form. None of them alters the plan that it is given."""

from collections.abc import Collection, Iterator
from heapq import heapify, heappop, heappush
from typing import Any

import numpy as np

from evaluation.errors import InputError
from evaluation.line import Plan
from evaluation.paced import PacedLine
from evaluation.paced.fields import SIDES, PacedPlan
from evaluation.paced.tables import EITHER
from evaluation.records import look_up, parse
from evaluation.sequences import even_sequence

Lists = list[list[list[list[int]]]]
"""Task numbers by balance, station and side. A straight line has one side."""


def lists_of(line: PacedLine, plan: Plan) -> Lists:
    """The balance of a plan that `fitted` has passed."""
    balance, sides = plan.get("balance", []), SIDES[line.instance.layout]
    listings = [balance[name] for name in line.model_names] if line.per_model else [balance] * line.balances
    return [
        [
            [[line.task_index[name] for name in names] for names in [each[side] for side in sides] or [each]]
            for each in listing
        ]
        for listing in listings
    ]


def with_lists(line: PacedLine, plan: Plan, lists: Lists) -> Plan:
    """The plan with that balance. An open line ends at its last station with a task."""
    sides, count = SIDES[line.instance.layout], line.stations
    if line.is_open:
        count = 1 + max(at for listing in lists for at, station in enumerate(listing) if any(station))

    def spelt(station: list[list[int]]) -> Any:
        names = [[line.task_names[task] for task in tasks] for tasks in station]
        return dict(zip(sides, names, strict=True)) if sides else names[0]

    listings = [[spelt(station) for station in _resized(line, listing, count)] for listing in lists]
    balance = dict(zip(line.model_names, listings, strict=True)) if line.per_model else listings[0]
    return with_posts(line, plan | {"balance": balance}, posts_of(line, plan))


def _resized(line: PacedLine, listing: list[list[list[int]]], count: int) -> list[list[list[int]]]:
    sides = len(SIDES[line.instance.layout]) or 1
    return listing[:count] + [[[] for _ in range(sides)] for _ in range(count - len(listing))]


def where(listing: list[list[list[int]]]) -> dict[int, tuple[int, int]]:
    """Each task's station and side in one balance."""
    return {
        task: (station, side)
        for station, sides in enumerate(listing)
        for side, tasks in enumerate(sides)
        for task in tasks
    }


def turn_of(line: PacedLine, station: int, side: int) -> int:
    """When a unit comes to that list of tasks: on a U, the exit legs follow the entry legs, backwards."""
    return 2 * line.stations - 1 - station if line.u_shaped and side else station


def moved_task(
    line: PacedLine,
    plan: Plan,
    task: int,
    station: int,
    side: int | None = None,
    index: int | None = None,
    balance: int | None = None,
) -> Plan:
    """Within its own list a task goes exactly to `index`; in another, as near as precedence allows."""
    if station >= line.stations:
        raise InputError(f"the line has {line.stations} stations", "station")
    lists = lists_of(line, plan)
    for number, listing in enumerate(lists):
        if balance in (None, number) or not line.per_model:
            lists[number] = _resized(line, listing, max(len(listing), station + 1))
            _move(line, lists[number], task, station, side, index)
    return with_lists(line, plan, lists)


def _move(
    line: PacedLine,
    listing: list[list[list[int]]],
    task: int,
    station: int,
    side: int | None,
    index: int | None,
) -> None:
    places = where(listing)
    was = places[task]
    if side is None and line.u_shaped:
        faults = [len(list(out_of_turn(line, places, task, station, leg))) for leg in (0, 1)]
        side = was[1] if faults[0] == faults[1] else faults.index(min(faults))
    side = min(was[1] if side is None else side, len(listing[station]) - 1)
    if index is None and was == (station, side):
        return
    listing[was[0]][was[1]].remove(task)
    tasks = listing[station][side]
    index = len(tasks) if index is None else index
    if was != (station, side):
        first = 1 + max(np.flatnonzero(line.ancestors[task, tasks]), default=-1)
        last = min(np.flatnonzero(line.ancestors[tasks, task]), default=len(tasks))
        index = int(max(first, min(index, last)))
    tasks.insert(index, task)


def out_of_turn(
    line: PacedLine, places: dict[int, tuple[int, int]], task: int, station: int, side: int
) -> Iterator[str]:
    """What precedence says against the task in that list, with every other task where it is."""
    turn = turn_of(line, station, side)
    for other in line.predecessors[task]:
        if turn_of(line, *places[other]) > turn:
            yield f"must follow {line.task_names[other]}"
    for other in np.flatnonzero(line.ancestors[:, task]).tolist():
        if task in line.predecessors[other] and turn_of(line, *places[other]) < turn:
            yield f"must come before {line.task_names[other]}"


def in_order(line: PacedLine, tasks: list[int]) -> list[int]:
    """The tasks in precedence order, and otherwise as they are."""
    before = line.ancestors[np.ix_(tasks, tasks)]
    waiting = before.sum(axis=1)
    ready, ordered = np.flatnonzero(waiting == 0).tolist(), []
    heapify(ready)
    while ready:
        ordered.append(tasks[at := heappop(ready)])
        waiting -= before[:, at]
        for other in np.flatnonzero(before[:, at] & (waiting == 0)).tolist():
            heappush(ready, other)
    return ordered


def posts_of(line: PacedLine, plan: Plan) -> list[str | None]:
    """The worker at each place."""
    posts = plan.get("workers") or []
    if not line.two_sided:
        return list(posts)
    return [
        post.get(side) if isinstance(post, dict) else None for post in posts for side in SIDES["two-sided"]
    ]


def with_posts(line: PacedLine, plan: Plan, posts: list[str | None]) -> Plan:
    """The plan with those workers, as far as it has places and they are here."""
    if not line.instance.workers:
        return plan
    here = {worker.name for worker in line.instance.workers if not worker.absent}
    count = len(plan["balance"]) * line.sides
    named = [name if name in here else None for name in (posts + [None] * count)[:count]]
    pairs = [{"left": left, "right": right} for left, right in zip(named[::2], named[1::2], strict=False)]
    return plan | {"workers": pairs if line.two_sided else named}


def moved_worker(line: PacedLine, plan: Plan, name: str, place: int | None) -> Plan:
    """The worker at `place`, and whoever stood there at the worker's old post, or at none."""
    workers = {worker.name: number for number, worker in enumerate(line.instance.workers)}
    if line.instance.workers[look_up(workers, name, "worker", "worker")].absent:
        raise InputError(f"worker {name} is absent")
    posts = posts_of(line, plan)
    if place is not None and place >= len(posts):
        raise InputError("give that station a task first")
    other = None if place is None else posts[place]
    posts = [name if at == place else other if each == name else each for at, each in enumerate(posts)]
    return with_posts(line, plan, posts)


def moved_order(plan: Plan, position: int, to: int, pinned: Collection[int]) -> Plan:
    """The units between shift by one, past the `pinned` positions, which keep theirs."""
    count = len(plan["sequence"])
    if max(position, to) >= count:
        raise InputError(f"the sequence has {count:,} positions")
    if to in pinned and to != position:
        raise InputError(f"position {to + 1:,} is pinned; unpin it first")
    free = [at for at in range(count) if at == position or at not in pinned]
    units = [at for at in free if at != position]
    units.insert(free.index(to), position)
    source = dict(zip(free, units, strict=True))
    parts = plan.keys() & {"sequence", "orders"}
    return plan | {part: [plan[part][source.get(at, at)] for at in range(count)] for part in parts}


def fitted(line: PacedLine, plan: Plan) -> Plan:
    """A complete plan of this line that keeps what it can of `plan`, which may be empty or another line's."""
    whole = _launches(line, plan)
    if not line.tasks:
        return whole
    if plan.get("balance"):
        lists = _completed(line, plan["balance"])
        return with_lists(line, whole | {"workers": plan["workers"]} if _staffs(line, plan) else whole, lists)
    whole = with_lists(line, whole, _evenly_filled(line))
    return with_posts(line, whole, [worker.name for worker in line.instance.workers if not worker.absent])


def _staffs(line: PacedLine, plan: Plan) -> bool:
    return bool(line.instance.workers and plan.get("workers"))


def _launches(line: PacedLine, plan: Plan) -> Plan:
    day, models = line.day, line.model_names
    if day.order_names and sorted(plan.get("orders") or ()) == sorted(day.order_names):
        sequence = [models[day.order_model[day.order_index[name]]] for name in plan["orders"]]
        return {"sequence": sequence, "orders": plan["orders"]}
    listed = [models[model] for model in (day.order_model if day.order_names else even_sequence(line.demand))]
    if sorted(plan.get("sequence") or ()) != sorted(listed):
        return {"sequence": listed} | ({"orders": day.order_names} if day.order_names else {})
    if not day.order_names:
        return {"sequence": plan["sequence"]}
    (orders,) = day.orders_of(np.array([[line.model_index[name] for name in plan["sequence"]]]))
    return {"sequence": plan["sequence"], "orders": [day.order_names[order] for order in orders]}


def _completed(line: PacedLine, balance: Any) -> Lists:
    """A task that is missing joins its last predecessor. With too many stations, the last ones merge."""
    placed = line.placement(parse(PacedPlan, {"balance": balance}).balance or [], "balance")
    lists = []
    for station, side, turn in zip(*placed, strict=True):
        turn = np.where(station < 0, line.tasks, turn)
        for task in (task for task in line.task_order if station[task] < 0):
            before = line.predecessors[task]
            last = max(before, key=lambda other: turn_of(line, station[other], side[other]), default=None)
            station[task] = 0 if last is None else station[last]
            side[task] = side[last] if line.u_shaped and last is not None else side[task]
        listing = _resized(line, [], min(int(station.max()) + 1, line.stations))
        for task in np.lexsort((turn, station)).tolist():
            listing[min(station[task], line.stations - 1)][side[task] % EITHER].append(task)
        if station.max() >= line.stations or turn.max() == line.tasks:
            listing = [[in_order(line, tasks) for tasks in sides] for sides in listing]
        lists.append(listing)
    return lists


def _evenly_filled(line: PacedLine) -> Lists:
    """Something to look at until a search has a plan: the tasks in order, cut into equal shares."""
    count, order = int(np.ceil(line.usual_stations)), line.task_order
    times = line.deciding_times[order] + (not line.deciding_times.any())
    stations = np.minimum((times.cumsum() - times / 2) * count // times.sum(), count - 1).astype(int)
    listing = _resized(line, [], count)
    for number, (task, station) in enumerate(zip(order, stations.tolist(), strict=True)):
        side = number % 2 if line.task_sides[task] == EITHER else line.task_sides[task]
        listing[station][side * line.two_sided].append(task)
    return [listing] * line.balances
