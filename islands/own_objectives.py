"""Objectives that a user's program defines: checking them, and warning that they are searched slowly."""

import numpy as np

from evaluation.errors import InputError
from evaluation.kinds import objectives_of
from evaluation.objectives import Function
from operators.climb import compiled_objectives
from operators.population import Population
from operators.space import Space

_TRIAL_PLANS = 4


def own_functions(space: Space) -> dict[str, Function]:
    """What an island in another process must be given. InputError for one that is absent or unsound."""
    instance = space.line.instance
    if not instance.own_objectives:
        return {}
    genes = space.decode(np.random.default_rng(0).random((_TRIAL_PLANS, len(space.key_levels))))
    alone = np.concatenate([space.score(plan[None]).values for plan in genes])
    if name := _first_difference(space, space.score(genes).values, alone):
        cause = "scores a plan differently alone and in a batch; sum over every axis but that of the plans"
        raise InputError(cause, f"objective {name}")
    return {name: objectives_of(instance.kind)[name] for name in instance.own_objectives}


def check_unchanged(space: Space, front: Population) -> None:
    """Refuse to resume a run whose plans a user's objective now scores differently."""
    if not space.line.instance.own_objectives or not len(front):
        return
    if name := _first_difference(space, space.score(front.genes).values, front.values):
        cause = "no longer gives this run's plans the values they had; restore it, or solve a new run"
        raise InputError(cause, f"objective {name}")


def slow_search_notice(space: Space) -> str | None:
    """What to tell the user if an objective or a rule keeps the local search off its compiled kernels."""
    if space.is_compiled:
        return None
    line = space.line
    compiled = compiled_objectives(space)
    rules = [f"the rule {rule.name}" for rule in getattr(line, "rules", ()) if rule.form(line) is None]
    names = ", ".join(rules or [name for name in space.objectives if name not in compiled])
    return (
        f"There is no compiled kernel for {names}, so moves that aim at it are scored from scratch."
        " That is far slower: allow more time."
    )


def _first_difference(space: Space, values: np.ndarray, expected: np.ndarray) -> str | None:
    agrees = np.isclose(values, expected, rtol=1e-7, atol=1e-9).all(axis=0)
    return next((name for name, same in zip(space.objectives, agrees, strict=True) if not same), None)
