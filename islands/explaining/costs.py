"""What each rule costs: the gain from dropping it, by a short search from the present plan."""

from collections import deque
from collections.abc import Sequence

import numpy as np

from evaluation.arrays import Floats, excess
from evaluation.errors import InputError
from evaluation.line import Plan
from evaluation.paced import PacedLine
from islands.explaining.answers import Cost, UserRule
from islands.explaining.patches import Json, merged, patched
from islands.explaining.trials import Best, Trials, keeps, read
from islands.explaining.wording import listed

_ONE_BY_ONE = 10
"""With more rules, those of one kind are first dropped together, and singly only if that gains."""
_COUNTS = ("stations", "operators")


def costs_of(data: Json, rules: list[UserRule], plan: Plan, trials: Trials) -> tuple[list[Cost], int]:
    """The costs, highest first, and how many rules there was no time for."""
    line = read(data)[0]
    groups = deque([rule] for rule in rules)
    if len(rules) > _ONE_BY_ONE:
        kinds = dict.fromkeys(rule.kind for rule in rules)
        groups = deque([rule for rule in rules if rule.kind == kind] for kind in kinds)
    seconds = trials.left / (min(len(rules), _ONE_BY_ONE) + 3)
    present = line.score(line.read_plans([plan]), line.instance.objectives)[0]
    kept = trials.best(data, [plan], 2 * seconds)
    base, starts = np.vstack([present, kept.values]), [plan, *_nearest(kept, present[0], line)]
    tried: list[tuple[list[UserRule], Best]] = []
    while groups and trials.left:
        group = groups.popleft()
        try:
            found = trials.best(patched(data, merged(rule.patch for rule in group)), starts, seconds)
        except InputError:
            # An objective needs the rule, as `overrun_risk` does the takt.
            continue
        tried.append((group, found))
        # What a search finds that keeps every rule is owed to the search, and not to the rule.
        if also := [each for each in found.plans if keeps(line, each)]:
            base = np.vstack([base, line.score(line.read_plans(also), line.instance.objectives)[0]])
        if len(group) > 1 and _gains(line, present[0], base, found.values):
            groups.extend([rule] for rule in group)
    costs = [
        Cost(_text(group), group, _gains(line, present[0], base, found.values), kept.proven and found.proven)
        for group, found in tried
    ]
    scale = dict(zip(line.instance.objectives, np.abs(present[0]) + np.abs(base).max(axis=0), strict=True))
    costs.sort(
        key=lambda cost: -max((gain / (scale[name] or 1) for name, gain in cost.gains.items()), default=0)
    )
    return costs, sum(map(len, groups))


def _text(group: Sequence[UserRule]) -> str:
    if len(group) == 1:
        return group[0].text
    return f"these {len(group):,} rules together: {listed([rule.text for rule in group], most=3)}"


def _nearest(found: Best, present: Floats, line: PacedLine) -> list[Plan]:
    """The plans that `_reached` reads its values from."""
    values = np.vstack([present, found.values])
    return [found.plans[row - 1] for row in sorted({*_reached(line, present, values)} - {0})]


def _reached(line: PacedLine, present: Floats, values: Floats) -> list[int]:
    """By objective, the row that is best in it and no worse than the present plan, which is row 0, in any.

    A station or an operator is worth a loss in the others. Of ranked objectives, one plan is best in all.
    """
    if line.instance.ranked:
        rows = np.arange(len(values))
        for column in values.T:
            rows = rows[excess(column[rows], column[rows].min()) == 0]
        return [int(rows[0])] * len(present)
    is_worse = excess(values, present).any(axis=1)
    return [
        int(np.where(is_worse & (name not in _COUNTS), np.inf, column).argmin())
        for name, column in zip(line.instance.objectives, values.T, strict=True)
    ]


def _gains(line: PacedLine, present: Floats, base: Floats, values: Floats) -> dict[str, float]:
    """Of ranked objectives, only the first that differs counts."""
    pooled, columns = np.vstack([base, values]), np.arange(len(present))
    before, after = (each[_reached(line, present, each), columns] for each in (base, pooled))
    gains = zip(line.instance.objectives, excess(before, after).tolist(), strict=True)
    return dict([each for each in gains if each[1]][: 1 if line.instance.ranked else None])
