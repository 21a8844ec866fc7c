"""Trying out changed lines: by counting, by the plans already met, by a short search and by an exact one."""

import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from itertools import chain
from threading import Event
from typing import Literal, NamedTuple

import numpy as np

from evaluation.arrays import Floats, excess
from evaluation.errors import InputError, contradictions_allowed
from evaluation.exact.budget import Budget
from evaluation.exact.paced.feasibility import any_plan
from evaluation.exact.solve import solve_exact
from evaluation.line import Instance, Plan
from evaluation.objectives import Depends
from evaluation.paced import PacedInstance, PacedLine
from evaluation.paced.plans import ReadPlan
from evaluation.records import parse
from islands.api import solve
from islands.explaining.parts import aimed, balance_half, has_halves, sequence_half
from islands.explaining.patches import Json
from islands.explaining.shortfalls import Shortfall, shortfall
from islands.first_run import COMPILING
from islands.progress import Progress
from islands.stop import Stop

_TINY_TASKS, _TINY_UNITS = 10, 10
"""Up to these sizes an exact method is quicker than starting a search."""
_REMEMBERED_PLANS = 24
_STAGNATION = 40
_SHORTEST = 0.5


class Verdict(NamedTuple):
    """A feasible plan if one was found. If not, whether it is proven that there is none, and by counting."""

    plan: Plan | None = None
    impossible: bool = False
    shortfall: Shortfall | None = None
    part: Literal["balance", "sequence"] | None = None
    """The half of a plan that could not be had, where the other's rules have no part in that."""


class Best(NamedTuple):
    """Feasible plans with their values `(plans, objectives)`, and whether no plan is better."""

    plans: list[Plan]
    values: Floats
    proven: bool


def read(data: Json) -> tuple[PacedLine, list[InputError]]:
    """The line, and the contradictions for which it would be refused."""
    with contradictions_allowed() as found:
        return PacedLine(parse(PacedInstance, data)), found


def fitted(line: PacedLine, plan: Plan) -> Plan:
    """The plan with empty stations added at its end, or taken from there, to suit a line's list of them."""
    if not line.tasks:
        return {"sequence": plan["sequence"]} if "sequence" in plan else plan
    if line.is_open or "balance" not in plan:
        return plan

    def sized(entries: list, blank: object) -> list:
        spare = entries[line.stations :]
        is_used = any(any(each.values()) if isinstance(each, dict) else each for each in spare)
        return entries if is_used else (entries + [blank] * line.stations)[: line.stations]

    balance = plan["balance"]
    if isinstance(balance, dict):
        return plan | {"balance": {model: sized(each, []) for model, each in balance.items()}}
    sides = balance[0] if isinstance(balance[0], dict) else {}
    plan = plan | {"balance": sized(balance, {side: [] for side in sides} or [])}
    if "workers" in plan:
        plan["workers"] = sized(plan["workers"], dict.fromkeys(sides) if line.two_sided else None)
    return plan


def keeps(line: PacedLine, plan: Plan) -> bool:
    """Whether the plan is feasible. Unlike `assess`, it scores no objective."""
    try:
        return not (line.score(line.read_plans([plan]), [])[1].any() or ReadPlan(line, plan).disorder)
    except InputError:
        return False


class Trials:
    """Shares out one explanation's time, and remembers the plans that its trials have met."""

    def __init__(
        self, seconds: float, seed: int, cancel: Event | None, notify: Callable[[str], None] | None
    ) -> None:
        self._budget = Budget(seconds, seed=seed, stop=cancel.is_set if cancel else None)
        self._end, self._waited, self._notify = seconds, 0.0, notify
        self.plans: deque[Plan] = deque(maxlen=_REMEMBERED_PLANS)

    @property
    def left(self) -> float:
        """Seconds until the innermost `share` ends. Compiling does not count."""
        return 0.0 if self._budget.stop() else max(0.0, self._end - self._spent)

    @contextmanager
    def share(self, fraction: float) -> Iterator[None]:
        """Give the block only this part of the time that is left."""
        end = self._end
        self._end -= (1 - fraction) * self.left
        try:
            yield
        finally:
            self._end = end

    def decide(self, data: Json, seconds: float) -> Verdict:
        """Whether the line has a plan. With no seconds, only counting and the known plans are tried."""
        line, contradictions = read(data := aimed(data))
        if found := shortfall(line, contradictions):
            return Verdict(impossible=True, shortfall=found)
        for plan in (fitted(line, each) for each in reversed(self.plans)):
            if keeps(line, plan):
                return Verdict(plan)
        verdict = self._by_halves(data, line, seconds) if has_halves(line) else self._settle(line, seconds)
        self.plans.extend(filter(None, [verdict.plan]))
        return verdict

    def best(self, data: Json, starts: Sequence[Plan], seconds: float) -> Best:
        """Minimise the objectives of a line without contradictions, from these plans."""
        line = read(data)[0]
        instance, seconds = self._starting(line, starts), self._worthwhile(seconds)
        if _is_tiny(line):
            with suppress(InputError):
                method, seed = "auto" if find_spec("ortools") else "enumerate", self._budget.seed
                result = solve_exact(instance, seconds / 2, method=method, seed=seed, stop=self._budget.stop)
                if result.doubt is None:
                    return Best(result.plans, result.values, True)
        return self._solve(instance, seconds, lambda progress: False)

    def _by_halves(self, data: Json, line: PacedLine, seconds: float) -> Verdict:
        """Most trials change one half only, and a plan already met then settles the other."""
        sequence = self.decide(sequence_half(data, line), seconds)
        if sequence.impossible:
            return sequence._replace(part="sequence")
        balance = self.decide(balance_half(data), seconds)
        if balance.plan and sequence.plan:
            parts = {part: value for part, value in balance.plan.items() if part != "orders"}
            return Verdict(parts | {"sequence": sequence.plan["sequence"]})
        if balance.plan:
            return Verdict(part="sequence")
        return balance._replace(part="balance" if balance.impossible or sequence.plan else None)

    def _settle(self, line: PacedLine, seconds: float) -> Verdict:
        if not (seconds and self.left):
            return Verdict()
        first, second = (self._prove, self._search) if _is_tiny(line) else (self._search, self._prove)
        seconds, began = self._worthwhile(seconds), self._spent
        verdict = first(line, seconds / 2)
        if verdict.plan or verdict.impossible or self._budget.stop():
            return verdict
        return second(line, max(seconds / 4, seconds - (self._spent - began)))

    def _worthwhile(self, seconds: float) -> float:
        """A few trials that can succeed say more than many that cannot, so one may overrun its share."""
        return max(min(seconds, self.left), min(_SHORTEST, self._budget.seconds / 8))

    @property
    def _spent(self) -> float:
        return self._budget.spent - self._waited

    def _prove(self, line: PacedLine, seconds: float) -> Verdict:
        found = any_plan(line, Budget(seconds, seed=self._budget.seed, stop=self._budget.stop))
        return Verdict(found) if isinstance(found, dict) else Verdict(impossible=found is False)

    def _search(self, line: PacedLine, seconds: float) -> Verdict:
        """A bound on the loads that is past their limit proves that no plan keeps it."""
        limit = {"cycle_time": line.mixed_limit, "peak_load": line.load_limit}.get(
            line.instance.objectives[0], np.inf
        )
        impossible = False

        def is_settled(progress: Progress) -> bool:
            nonlocal impossible
            impossible |= bool(excess(np.array(progress.bound or 0.0), limit))
            return impossible or (progress.feasible and progress.epoch > 0)

        starts = [fitted(line, plan) for plan in self.plans if _can_start(line, plan)][-2:]
        found = self._solve(self._starting(line, starts), seconds, is_settled)
        return Verdict(found.plans[0]) if found.plans else Verdict(impossible=impossible)

    def _solve(self, instance: Instance, seconds: float, is_enough: Callable[[Progress], bool]) -> Best:
        cancel, compiling = Event(), []

        def follow(progress: Progress) -> None:
            if progress.notice == COMPILING:
                compiling.append(time.monotonic())
                if self._notify:
                    self._notify(COMPILING)
            if is_enough(progress) or self._budget.stop():
                cancel.set()

        stop, seed = Stop(seconds=seconds, stagnation=_STAGNATION), self._budget.seed
        run = solve(
            instance, stop, seed=seed, islands="nsga2", backend="inline", on_progress=follow, cancel=cancel
        )
        if compiling:
            self._waited += time.monotonic() - compiling[0] - run.info.search_seconds
        if not run.feasible:
            return Best([], run.values[:0], False)
        return Best(run.plans, run.values, run.info.stopped_by == "bound")

    def _starting(self, line: PacedLine, plans: Sequence[Plan]) -> Instance:
        """The first start plan stays first, as the pins refer to it."""
        given = [plan.model_dump(exclude_none=True) for plan in line.instance.start[:1]]
        with contradictions_allowed():
            return line.instance.changed(start=[*given, *plans])


def _is_tiny(line: PacedLine) -> bool:
    is_sequenced = line.depends != Depends.BALANCE
    return line.tasks <= _TINY_TASKS and (line.units <= _TINY_UNITS or not is_sequenced)


def _can_start(line: PacedLine, plan: Plan) -> bool:
    """A plan of another trial may lack the balance, or name a worker whom only that trial added."""
    posts = (post.values() if isinstance(post, dict) else [post] for post in plan.get("workers") or ())
    return not line.tasks or ("balance" in plan and {*chain(*posts)} <= {None, *line.workers.names})
