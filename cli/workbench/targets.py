"""Where a task may go: each station or side is tried, and the evaluator says what would break."""

import time
from collections.abc import Callable
from typing import Any

from cli.workbench import plans
from cli.workbench.board import shares_of
from cli.workbench.draft import Draft, message_of
from cli.workbench.requests import Targets
from evaluation.line import Breach
from evaluation.records import look_up

_SECONDS = 0.15
"""After this the answer goes out, and the page asks again for the stations that are further away."""
_OF_LOADS = ("takt", "max_load", "confidence", "available_time")


def targets_of(draft: Draft, request: Targets, is_wanted: Callable[[], bool]) -> list[dict[str, Any]]:
    """Nearest first. A verdict is fits, full (a load past a limit), barred (another rule) or untried."""
    line, name, model = draft.line, request.task, request.model
    deadline = time.monotonic() + _SECONDS
    task = look_up(line.task_index, name, "task", "task")
    listing = plans.lists_of(line, draft.plan)[(model or 0) % line.balances]
    places, known = plans.where(listing), {_key(each) for each in draft.breaches}
    count = min(len(listing) + line.is_open, line.stations)
    lists = [(station, side) for station in range(count) for side in range(len(listing[0]))]
    targets: list[dict[str, Any]] = []
    for station, side in sorted(lists, key=lambda each: abs(each[0] - places[task][0])):
        target: dict[str, Any] = {"station": station, "side": side, "verdict": "untried", "reason": ""}
        if reason := next(plans.out_of_turn(line, places, task, station, side), None):
            target |= {"verdict": "barred", "reason": f"{name} {reason}"}
        elif len(targets) == request.first or (
            len(targets) > request.first and is_wanted() and time.monotonic() < deadline
        ):
            tried = Draft(line, plans.moved_task(line, draft.plan, task, station, side, None, model))
            place = station * line.sides + side * line.two_sided
            here = line.station_names[station]
            faults = [
                each
                for each in tried.breaches
                if name in each.tasks or each.stations == (here,) or _key(each) not in known
            ]
            hard = [each for each in faults if each.rule not in _OF_LOADS]
            target |= {
                "verdict": "barred" if hard else "full" if faults else "fits",
                "reason": message_of((hard or faults)[0]) if faults else "",
                "load": float(shares_of(tried, model) @ tried.run.load[:, 0, place]),
            }
        targets.append(target)
    return targets


def _key(breach: Breach) -> tuple[Any, ...]:
    return breach.rule, breach.stations, breach.side, breach.positions
