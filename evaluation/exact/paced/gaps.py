"""Where an open line needs no empty stations, which spares both methods most of its balances."""

import numpy as np

from evaluation.objectives import family_of
from evaluation.paced import PacedLine

_NO_WORSE_WITHOUT_A_GAP = {
    *(
        "overload",
        "utility_work",
        "idle_time",
        "changeover",
        "sequence_cost",
        "stoppage_risk",
        "rate_variation",
    ),
    *("cycle_time", "peak_load", "smoothness", "imbalance_cost", "overrun_risk"),
    *("stations", "operators", "takt", "moved_tasks"),
    *("spacing_high", "spacing_low", "crowded_windows", "colour_changes", "lateness", "moved_orders"),
    *("load_limit", "mixed_limit", "confidence", "max_operators", "together", "apart", "task_sides"),
    *("permitted_stations", "pinned_tasks", "pinned_positions", "frozen", "batch_limit", "max_moved"),
    *("earliest", "never_after", "skills", "posts", "measure_limits", "available_tools"),
    *("peak:NAME", "tool_cost", "moved_workers"),
}
"""Objectives and rules. Under any other, such as `workload_deviation`, every balance is searched."""


def gapless_from(line: PacedLine) -> int:
    """From this station on, closing up an empty one makes no plan worse. `line.stations` if there is none."""
    terms = {*map(family_of, line.instance.objectives), *(rule.name for rule in line.rules)}
    if not line.is_open or line.instance.own_objectives or terms - _NO_WORSE_WITHOUT_A_GAP:
        return line.stations
    named = np.flatnonzero(line.pinned_stations | (line.permitted != line.permitted[:, -1:]).any(axis=0))
    today = line.current if line.current is not None and "moved_tasks" in terms else named
    posts = line.current_posts if line.current_posts is not None and "moved_workers" in terms else named
    may_stand = line.workers.may_stand
    bound = np.flatnonzero((may_stand != may_stand[:, -1:]).any(axis=0)) // line.sides
    last = max(int(each.max(initial=-1)) for each in (named, today, posts, bound, line.pinned_at))
    return min(line.stations, 1 + last)


def most_stations(line: PacedLine) -> int:
    """A plan needs no more, as each station past `gapless_from` has an operator."""
    people = min(line.operator_limit, line.workers.present.sum() if line.workers.count else np.inf)
    return int(min(line.stations, max(1, gapless_from(line) + people)))
