"""Finding a few rules that no plan keeps together, none of which can be left out."""

from dataclasses import replace
from typing import NamedTuple

from islands.explaining.answers import UserRule
from islands.explaining.cases import Case, needed
from islands.explaining.rules import is_on_sequence
from islands.explaining.trials import Trials, Verdict

_MOST_LINKS = 8
"""A conflict that needs more links of precedence names precedence as a whole."""
_SLICES = 8


class Conflict(NamedTuple):
    """`verdict` is that of the line with these rules alone."""

    rules: list[UserRule]
    verdict: Verdict
    minimal: bool


def find_conflict(case: Case, trials: Trials, verdict: Verdict) -> Conflict:
    """`verdict` is that of the whole case. Once there is a proof, no rule is left out at its expense."""
    with trials.share(0.7):
        other_half = {"balance": True, "sequence": False, None: None}[verdict.part]
        rules = [rule for rule in case.rules if is_on_sequence(rule) != other_half]
        search = _Narrowing(case, trials, verdict, rules)
        search.narrow(rules)
    conflict = search.confirmed()
    whole = [rule for rule in conflict.rules if rule.kind == "precedence"]
    if not (whole and conflict.verdict.impossible):
        return conflict
    links = case.links()
    split = replace(case, rules=[*links, *(rule for rule in case.rules if rule not in whole)])
    search = _Narrowing(split, trials, conflict.verdict, [*links, *conflict.rules[1:]])
    with trials.share(0.7):
        search.narrow(links, _MOST_LINKS)
    if sum(rule.kind == "after" for rule in search.kept) > _MOST_LINKS:
        return conflict
    finer = search.confirmed()
    return finer if finer.minimal or not conflict.minimal else conflict


class _Narrowing:
    def __init__(self, case: Case, trials: Trials, verdict: Verdict, kept: list[UserRule]) -> None:
        self._case, self._trials, self._verdict = case, trials, verdict
        self.kept = kept
        self._slice = trials.left / _SLICES
        self._known: dict[frozenset[UserRule], Verdict] = {}

    def narrow(self, candidates: list[UserRule], most: float = float("inf")) -> None:
        """Counting takes no search, so it goes first where it can. It gives up once `most` have to stay."""
        for seconds in [0.0] * bool(self._verdict.shortfall) + [self._slice]:
            self._pass(set(candidates), seconds, most)

    def confirmed(self) -> Conflict:
        """Check each rule once more: to drop one, such as a frozen start, may tighten another."""
        while True:
            before = self.kept
            others = ([rule for rule in before if rule is not own] for own in before)
            verdicts = []
            for rest in others:
                if len(before) > _MOST_LINKS and not self._trials.left:
                    break
                verdicts.append(self._decide(rest, self._slice))
                if verdicts[-1].impossible:
                    self.kept, self._verdict = rest, verdicts[-1]
                    break
            if self.kept is before:
                minimal = len(verdicts) == len(before) and all(verdict.plan for verdict in verdicts)
                return Conflict(before, self._verdict, minimal)

    def _pass(self, candidates: set[UserRule], seconds: float, most: float) -> None:
        fixed, staying = [rule for rule in self.kept if rule not in candidates], 0

        def holds(rest: list[UserRule]) -> bool | None:
            nonlocal staying
            # Without a proof, a trial cut short would pass for a conflict.
            if staying > most or self._trials.left <= (0 if self._verdict.impossible else seconds):
                return None
            verdict = self._decide(rest + fixed, seconds)
            if verdict.plan or (self._verdict.impossible and not verdict.impossible):
                staying += len(rest + fixed) == len(self.kept) - 1
                return False
            self.kept, self._verdict = rest + fixed, verdict
            return True

        needed((rule for rule in self.kept if rule in candidates), holds)

    def _decide(self, kept: list[UserRule], seconds: float) -> Verdict:
        key = frozenset(kept)
        if key in self._known:
            return self._known[key]
        verdict = self._case.decide(self._trials, self._case.keeping(key), seconds)
        if seconds:
            self._known[key] = verdict
        return verdict
