"""The objectives of a day of orders in CP-SAT."""

from typing import Any

import numpy as np

from evaluation.arrays import Flags
from evaluation.exact.integers import Quantity
from evaluation.exact.paced.flow import FlowModel
from evaluation.paced import PacedLine
from evaluation.paced.spacing import full_windows
from evaluation.paced.terms.turns import order_positions


def day_terms(line: PacedLine) -> int:
    """Roughly how many terms the day adds to the model."""
    day, objectives = line.day, set(line.instance.objectives)
    if not line.instance.is_day:
        return 0
    terms = line.units * line.models * (2 + len(day.window)) + 2 * line.units * int(day.window.sum())
    if day.batch_limit < line.units:
        terms += line.units * day.batch_limit * len(day.colour_names)
    terms += line.units * (line.models * len(day.banned) + int((day.earliest > 1).sum()))
    moves = "moved_orders" in objectives or day.max_moved < line.units
    return terms + 4 * line.units**2 * (moves or "lateness" in objectives)


def spacing_high(flow: FlowModel) -> Quantity:
    """Each window's units past its rule's most."""
    return _excess(flow, flow.line.day.high)


def spacing_low(flow: FlowModel) -> Quantity:
    """As `spacing_high`."""
    return _excess(flow, ~flow.line.day.high)


def crowded_windows(flow: FlowModel) -> Quantity:
    """A flag for each full window."""
    flags = []
    for rule, most in enumerate(flow.line.day.most.tolist()):
        for count in _window_counts(flow, rule)[full_windows(flow.line, rule)]:
            flags.append(flow.model.new_bool_var(""))
            flow.model.add(count > most).only_enforce_if(flags[-1])
            flow.model.add(count <= most).only_enforce_if(~flags[-1])
    return Quantity(sum(flags), len(flags))


def colour_changes(flow: FlowModel) -> Quantity:
    """The starts of runs: a colour that a unit has and the one before it has not."""
    day, starts = flow.line.day, []
    for position in flow.neighboured:
        now, before = flow.launch[position], flow.before(position)
        for colour in range(len(day.colour_names)):
            gained = sum(now[model] - before[model] for model in np.flatnonzero(day.colour == colour))
            starts.append(flow.largest([gained, 0], 1))
    return Quantity(sum(starts), len(flow.neighboured))


def lateness(flow: FlowModel) -> Quantity:
    """At each position, each model's orders that are due by then, less its units launched by then."""
    line, day = flow.line, flow.line.day
    if not day.keeps_turns:
        late = (at - due for at, due in zip(order_positions(flow), day.due.tolist(), strict=True))
        return Quantity(sum(flow.largest([each, 0], line.units) for each in late), line.units**2)
    # Frozen orders are where they are. The rest of a model's orders are taken by rising due.
    fixed, frozen = day.reference[: len(day.frozen)], len(day.frozen)
    free = np.setdiff1d(np.arange(line.units), fixed)
    total: Any = int(np.maximum(np.arange(1, frozen + 1) - day.due[fixed], 0).sum())
    for model in range(line.models):
        dues = day.due[free[day.order_model[free] == model]]
        for position in range(dues.min(initial=line.units), line.units):
            due = int((dues <= position).sum())
            built = sum(choice[model] for choice in flow.launch[frozen:position])
            total += flow.largest([due - built, 0], due)
    return Quantity(total, line.units**2)


def _window_counts(flow: FlowModel, rule: int) -> list[Any]:
    """As `evaluation.paced.spacing.window_counts`."""
    line, day = flow.line, flow.line.day
    window, today = int(day.window[rule]), flow.among(day.carries[:, rule])
    if line.cyclic:
        return [sum(today[(end - back) % line.units] for back in range(window)) for end in range(line.units)]
    before = day.carries[day.previous, rule].astype(int).tolist()
    flags = before + today
    stops = range(len(before) + 1, len(flags) + window)
    return [sum(flags[max(0, stop - window) : stop]) for stop in stops]


def _excess(flow: FlowModel, rules: Flags) -> Quantity:
    day, total, top = flow.line.day, 0, 0
    for rule in np.flatnonzero(rules).tolist():
        most, room = int(day.most[rule]), int(day.window[rule] - day.most[rule])
        for count in _window_counts(flow, rule):
            total, top = total + flow.largest([count - most, 0], room), top + room
    return Quantity(total, top)


DAY_GOALS = (spacing_high, spacing_low, crowded_windows, colour_changes, lateness)
