"""One thing that the user would like to be possible."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace

from evaluation.errors import InputError
from evaluation.line import Plan
from evaluation.readers.draft import Places
from islands.explaining import lengths
from islands.explaining.answers import UserRule
from islands.explaining.parts import aimed
from islands.explaining.patches import Json, Patch, merged, patched, put
from islands.explaining.rules import links_of, rules_of
from islands.explaining.shortfalls import Shortfall
from islands.explaining.trials import Trials, Verdict, read


@dataclass(frozen=True)
class Case:
    """The line with what is supposed, such as a shorter takt, and perhaps on fewer stations.

    Stations are taken away only after rules are dropped, as a rule may name one of them.
    """

    data: Json
    """With `supposed` applied."""
    supposed: Patch
    rules: list[UserRule]
    links: Callable[[], list[UserRule]]
    most: int | None = None
    """The stations that an open line may use."""
    closed: tuple[str, ...] = ()
    """The stations that any other line gives up."""

    @classmethod
    def of(cls, data: Json, cells: Places, stations: int | None = None, **supposed: float) -> "Case":
        """`supposed` replaces fields of the instance. Such rules are not the user's, and have no cell."""
        new = {field: value for field, value in supposed.items() if data.get(field) != value}
        patch = merged(put(value, field) for field, value in new.items())
        data, cells = patched(data, patch), dict(cells) | dict.fromkeys(new, ("supposed", None))
        line = read(aimed(data))[0]
        case = cls(data, patch, rules_of(line, cells), lambda: links_of(line.instance, cells))
        if stations is None or line.is_open:
            return replace(case, most=stations)
        return replace(case, closed=tuple(lengths.to_close(data, stations)))

    @property
    def stations(self) -> int | None:
        """None if a plan may have any number."""
        return self.most or len(self.data.get("stations", ())) - len(self.closed) or None

    def rule(self, kind: str) -> UserRule:
        return next(rule for rule in self.rules if rule.kind == kind)

    def worded(self, kind: str, text: str) -> "Case":
        """The case with other words for its one rule of this kind."""
        return replace(
            self, rules=[replace(rule, text=text) if rule.kind == kind else rule for rule in self.rules]
        )

    def keeping(self, kept: Collection[UserRule]) -> Patch:
        """The patch that drops all other rules."""
        return merged(rule.patch for rule in self.rules if rule not in kept)

    def line(self, changes: Patch) -> Json:
        """The instance to try. InputError says that a rule needs a station that it lacks."""
        data = patched(self.data, changes)
        if self.most:
            return patched(data, lengths.limited_to(data, self.most))
        return patched(data, lengths.without(data, [*self.closed])) if self.closed else data

    def decide(self, trials: Trials, changes: Patch, seconds: float) -> Verdict:
        try:
            data = self.line(changes)
        except InputError as error:
            return Verdict(impossible=True, shortfall=Shortfall("fixed", error.cause))
        return trials.decide(data, seconds)

    def whole(self, changes: Patch) -> Patch:
        """The patch of the user's own instance. An open line stays open: its plan has the few stations."""
        closing = lengths.without(patched(self.data, changes), [*self.closed]) if self.closed else []
        return self.supposed + changes + closing

    def longer(self, more: int) -> tuple["Case", Patch]:
        """The case with more stations, and the changes that it needs for that."""
        if self.most:
            return replace(self, most=self.most + more), []
        return self, lengths.extended(self.data, more)


def needed(items: Iterable[UserRule], holds: Callable[[list[UserRule]], bool | None]) -> list[UserRule]:
    """Leave out all that `holds` can do without, halves first. It returns None to give up."""
    kept = list(items)
    chunks = [kept]
    while chunks:
        chunk = chunks.pop()
        left_out = set(chunk)
        rest = [item for item in kept if item not in left_out]
        if (outcome := holds(rest) if chunk else False) is None:
            break
        if outcome:
            kept = rest
        elif len(chunk) > 1:
            chunks += [chunk[len(chunk) // 2 :], chunk[: len(chunk) // 2]]
    return kept


def stations_of(plan: Plan) -> int:
    """Up to the last that has a task."""
    balance = plan["balance"]
    return max(
        at + 1
        for listing in (balance.values() if isinstance(balance, dict) else [balance])
        for at, station in enumerate(listing)
        if any(station.values() if isinstance(station, dict) else station)
    )
