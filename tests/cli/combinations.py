"""Paced lines that combine features, each with a feasible plan, for the commands' tests."""

import os
from functools import cache
from itertools import count

import pytest

from evaluation.kinds import line_for, parse_instance
from tests.combined_lines import line_and_plan

_WANTED = {
    "two sides, setups, orders": lambda line: line.two_sided and line.has_setups and line.instance.orders,
    "two sides, changeovers, previous": lambda line: (
        line.two_sided and _changes_over(line) and line.instance.previous
    ),
    "two sides, no pace": lambda line: line.two_sided and not line.launch_interval,
    "crews, changeovers, cyclic": lambda line: _crews(line) and _changes_over(line) and line.cyclic,
    "crews, changeovers, previous": lambda line: (
        _crews(line) and _changes_over(line) and line.instance.previous
    ),
    "crews, own takt": lambda line: line.crews_follow_plan and line.has_setups,
    "u, setups, orders": lambda line: line.u_shaped and line.has_setups and line.instance.orders,
    "u, crews, confidence": lambda line: line.u_shaped and line.has_crews and line.instance.confidence,
    "confidence, replanned": lambda line: line.instance.confidence and line.instance.reference,
    "per model, setups": lambda line: line.per_model and line.has_setups,
    "station times, changeovers": lambda line: line.stations and not line.tasks and _changes_over(line),
    "two sides, paces, measures": lambda line: (
        line.two_sided and line.workers.differ and line.instance.measures
    ),
    "pins, today": lambda line: line.instance.pinned.tasks and line.instance.current,
}
_MORE = range(int(os.environ.get("MMAL_COMBINED_LINES", 0)))
"""Set it for a long check."""

each_combination = pytest.mark.parametrize("combination", [*_WANTED, *_MORE])


def instance_and_plan(combination):
    """The first random line that has the named features, or the line of a seed."""
    if combination in _WANTED:
        drawn = map(_drawn, count())
        line, plan = next(each for each in drawn if each[0].models > 1 and _WANTED[combination](each[0]))
    else:
        line, plan = _drawn(combination)
    return line.instance, line.write_plans(line.read_plans([plan]))[0]


@cache
def _drawn(seed):
    data, plan = line_and_plan(seed, tasks=8, units=7)
    return line_for(parse_instance(data)), plan


def _crews(line):
    return line.has_crews and not line.u_shaped and line.launch_interval


def _changes_over(line):
    return line.changeover_time is not None and line.launch_interval
