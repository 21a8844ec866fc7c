"""Having a run's kernels ready before its clock starts, and searching meanwhile if they must be compiled."""

from collections.abc import Callable
from contextlib import ExitStack
from functools import partial

import numpy as np

from evaluation.jit import on_compile, try_cached
from islands.island import warm_up
from islands.precompile import in_other_processes, run_kernels
from islands.runtime.island_member import IslandMember
from islands.runtime.job import Job
from operators.fronts import best_rows
from operators.population import Population
from operators.space import Space

COMPILING = "Compiling the search kernels. This happens once, and takes up to a minute."
_LARGE_PLAN = 100


def ready_kernels(
    job: Job, space: Space, notify: Callable[[str], None], preview: Callable[[Population], None] | None
) -> None:
    """Load or compile the kernels. Local search takes longest, so another process starts on it at once.

    `preview` is for a run that has not begun. If local search has to be compiled, it first gets the front
    that an island has without it. A run that reaches its lower bound without it does not compile it.
    """
    if try_cached(partial(warm_up, space)):
        return
    told = False

    def tell() -> None:
        nonlocal told
        if not told:
            told = True
            notify(COMPILING)

    with ExitStack() as helpers:

        def start_helpers() -> None:
            tell()
            parts = ({"heuristics": False}, {"local_search": False})
            helpers.enter_context(
                in_other_processes([[partial(run_kernels, job.instance, **each)] for each in parts])
            )

        with on_compile(start_helpers):
            warm_up(space, local_search=False)
        if preview is not None and _ends_without_local_search(job, space, preview):
            return
        with on_compile(tell):
            warm_up(space)


def preview_first_plans(space: Space, preview: Callable[[Population], None]) -> None:
    """On a large line, where getting ready takes seconds, show what needs no search. It compiles nothing."""

    def show() -> None:
        plain = space.decode(np.full((1, len(space.key_levels)), 0.5))
        plans = space.score(np.concatenate([space.given(), plain]))
        preview(plans[best_rows(plans, space.line.instance.ranked)])

    if space.plan_cost > _LARGE_PLAN:
        try_cached(show)


def _ends_without_local_search(job: Job, space: Space, preview: Callable[[Population], None]) -> bool:
    """Rehearse the first epoch, on islands that are then thrown away."""
    nobody = Population.empty(space.width, len(space.objectives))
    for number in range(len(job.settings.islands)):
        member = IslandMember(job, number, space, None)
        if not try_cached(partial(member.step, nobody)) or not member.search.at_bound:
            preview(member.search.front)
            return False
    return True
