"""CP-SAT variables for when each task ends at a two-sided station."""

from itertools import chain, combinations
from typing import Any

from evaluation.exact.paced.setups import SetupModel
from evaluation.precedence import ancestors_of

_MOST_CLAUSES = 100_000
"""A clause for each pair of tasks and each place proves sooner than an inequality, but takes more room."""


def add_schedules(balance: Any, work: list[list[Any]], setups: SetupModel | None) -> list[list[Any]]:
    """`[model][place]`: loads that cover each side's `work` and its waiting, for a `BalanceModel`."""
    line, model, top = balance.line, balance.model, balance.full_top
    station, turn = balance.station[0], balance.turn[0]
    where = [2 * own + side for own, side in zip(station, balance.side, strict=True)]
    times = balance.task_times
    ends = [[model.new_int_var(0, top, "") for _ in own] for own in times]
    for end, time in zip(chain(*ends), chain(*times), strict=True):
        model.add(end >= time)

    def follow(first: int, second: int, conditions: list[Any], on_one_side: bool) -> None:
        for number, (end, own) in enumerate(zip(ends, times, strict=True)):
            setup = setups.leading[number][second] if setups and on_one_side else 0
            model.add(end[second] >= end[first] + setup + own[second]).only_enforce_if(conditions)

    def if_shared(one: int, other: int, choices: list[Any], numbers: list[Any]) -> Any:
        flag = model.new_bool_var("")
        if line.tasks**2 * balance.stations > _MOST_CLAUSES:
            model.add(numbers[one] != numbers[other]).only_enforce_if(~flag)
        else:
            for here, there in zip(choices[one], choices[other], strict=True):
                model.add_bool_or(~here, ~there, flag)
        return flag

    for task, predecessors in enumerate(line.predecessors):
        for before in predecessors:
            follow(before, task, [if_shared(before, task, balance.at[0], station)], on_one_side=False)
    ancestors = ancestors_of(line.predecessors)
    for one, other in combinations(range(line.tasks), 2):
        is_related = ancestors[one, other] or ancestors[other, one]
        if (setups or not is_related) and line.task_sides[one] + line.task_sides[other] != 1:
            shared = if_shared(one, other, balance.on[0], where)
            in_order = model.new_bool_var("")
            for first, second, flag in ((one, other, in_order), (other, one, ~in_order)):
                model.add(turn[first] < turn[second]).only_enforce_if(shared, flag)
                follow(first, second, [shared, flag], on_one_side=True)

    loads = [[model.new_int_var(0, top, "") for _ in own] for own in work]
    for number, own in enumerate(loads):
        for place, load in enumerate(own):
            model.add(load >= work[number][place])
            closing = setups.closing[number][place] if setups else 0
            for end, on in zip(ends[number], balance.on[0], strict=True):
                model.add(load >= end + closing).only_enforce_if(on[place])
    return loads
