"""The driver's record of a run: enough to rebuild any member, and so the content of a checkpoint.

Islands are saved at whatever epoch they have reached. The driver keeps the migrants that each has taken
since, so an island that is lost starts from its saved state and repeats exactly what it did.
"""

from collections import deque
from collections.abc import Sequence

import numpy as np

from evaluation.arrays import Ints
from islands.island import Report
from islands.runtime.archive import Merged
from islands.runtime.logs import History, MigrationLog, Snapshot
from islands.runtime.migration import TOPOLOGIES, Shipment
from islands.settings import Settings
from operators.population import Population, State
from operators.ranks import known_bounds, reaches
from operators.space import Space


class RunState:
    """What the driver keeps of a run, and saves in a checkpoint."""

    def __init__(self, settings: Settings, space: Space) -> None:
        count = len(settings.islands)
        self.settings = settings
        self.epochs = 0
        """Epochs merged into the archive."""
        self.evaluations = 0
        self.stagnation = 0
        self.seconds = 0.0
        self._bounds = known_bounds(space)
        self.bound = float(self._bounds[0])
        """Of a single objective, or of the first of ranked ones."""
        self.front = Population.empty(space.width, len(space.objectives))
        self.origin: Ints = np.empty(0, np.int32)
        self.found_in: Ints = np.empty(0, np.int64)
        self.saved: dict[int, State] = {}
        """Each island's latest state; none before its first."""
        self.reports: list[deque[Report]] = [deque() for _ in range(count)]
        """Each island's reports that are not merged yet."""
        self.emigrants: dict[int, Shipment] = {}
        """By the epoch in which they were found."""
        self._links = TOPOLOGIES[settings.topology].links(count)
        self._nobody = Shipment(self.front, self.origin)
        self.history = History()
        self.migrations = MigrationLog(settings.islands, self._links)

    @property
    def feasible(self) -> bool:
        return len(self.front) > 0 and not self.front.violation.any()

    @property
    def lower_bound(self) -> float | None:
        return float(self.bound) if self.front.values.shape[1] == 1 and np.isfinite(self.bound) else None

    @property
    def at_bound(self) -> bool:
        return reaches(self.front, np.append(self.bound, self._bounds[1:]))

    def saved_epoch(self, island: int) -> int:
        return int(self.saved[island]["epoch"][0]) // self.settings.steps if island in self.saved else 0

    def migrants(self, island: int, epoch: int) -> Population:
        arriving = self._arriving(epoch)
        return arriving.plans[self._links[arriving.origin, island]]

    def add_report(self, island: int, epoch: int, report: Report) -> bool:
        """Whether the report is news. One from a replayed epoch is not."""
        if is_news := epoch == self.epochs + len(self.reports[island]):
            self.reports[island].append(report)
        return is_news

    def next_merge(self) -> Shipment | None:
        """What the islands found in the next epoch, once all have reported."""
        return _gather([waiting[0] for waiting in self.reports]) if all(self.reports) else None

    def close_epoch(self, merged: Merged, seconds: float) -> None:
        reports = [waiting.popleft() for waiting in self.reports]
        entered, kept = merged.entered, merged.kept
        self.migrations.add(self.epochs, self._arriving(self.epochs).origin)
        if len(merged.emigrants.origin) and self.settings.topology != "none":
            self.emigrants[self.epochs] = merged.emigrants
        self.epochs += 1
        self.seconds = seconds
        self.evaluations += sum(report.evaluations for report in reports)
        self.stagnation = 0 if len(entered.origin) else self.stagnation + 1
        self.bound = max(self.bound, *(report.bound for report in reports))
        self.front = self.front[kept] + entered.plans
        self.origin = np.concatenate([self.origin[kept], entered.origin])
        self.found_in = np.append(self.found_in[kept], np.full(len(entered.origin), self.epochs))
        self.history.add(self.snapshot())

    def snapshot(self) -> Snapshot:
        feasible = self.front.violation == 0
        contributed = np.bincount(self.origin[feasible], minlength=len(self.reports))
        return Snapshot(self.epochs, self.seconds, self.evaluations, self.front.values[feasible], contributed)

    def forget_delivered(self) -> None:
        """Drop the migrants that no island can need again."""
        oldest = min(self.epochs, *map(self.saved_epoch, range(len(self.reports)))) - self.settings.lag
        self.emigrants = {epoch: plans for epoch, plans in self.emigrants.items() if epoch >= oldest}

    def state(self) -> State:
        """Everything but the history."""
        state = self.front.to_state("front") | {
            "front.origin": self.origin,
            "front.found_in": self.found_in,
            "counts": np.array([self.epochs, self.evaluations, self.stagnation]),
            "seconds": np.array([self.seconds]),
            "bound": np.array([self.bound]),
            "migrations": self.migrations.counts,
            "emigrants": np.array(list(self.emigrants), np.int64),
            "reports": np.array([len(waiting) for waiting in self.reports]),
        }
        for epoch, (plans, origin) in self.emigrants.items():
            state |= plans.to_state(f"emigrants.{epoch}") | {f"emigrants.{epoch}.origin": origin}
        for island, waiting in enumerate(self.reports):
            for place, report in enumerate(waiting):
                name = f"reports.{island}.{place}"
                state |= report.found.to_state(name)
                state[f"{name}.evaluations"] = np.array([report.evaluations])
                state[f"{name}.bound"] = np.array([report.bound])
        for island, saved in self.saved.items():
            state |= {f"islands/{island}/{name}": array for name, array in saved.items()}
        return state

    def restore(self, state: State) -> None:
        self.front = Population.from_state(state, "front")
        self.origin, self.found_in = state["front.origin"], state["front.found_in"]
        self.epochs, self.evaluations, self.stagnation = map(int, state["counts"])
        self.seconds, self.bound = float(state["seconds"][0]), float(state["bound"][0])
        self.migrations.counts = state["migrations"].reshape(self.migrations.counts.shape)
        for epoch in state["emigrants"].tolist():
            name = f"emigrants.{epoch}"
            self.emigrants[epoch] = Shipment(Population.from_state(state, name), state[f"{name}.origin"])
        for island, (waiting, count) in enumerate(zip(self.reports, state["reports"].tolist(), strict=True)):
            for name in (f"reports.{island}.{place}" for place in range(count)):
                evaluations, bound = int(state[f"{name}.evaluations"][0]), float(state[f"{name}.bound"][0])
                waiting.append(Report(Population.from_state(state, name), evaluations, bound))
        for name, array in state.items():
            if name.startswith("islands/"):
                _, number, part = name.split("/", 2)
                self.saved.setdefault(int(number), {})[part] = array

    def _arriving(self, epoch: int) -> Shipment:
        return self.emigrants.get(epoch - self.settings.lag, self._nobody)


def _gather(reports: Sequence[Report]) -> Shipment:
    """One report per island, as one shipment."""
    found = [report.found for report in reports]
    plans = Population(
        np.concatenate([each.genes for each in found]),
        np.concatenate([each.values for each in found]),
        np.concatenate([each.violation for each in found]),
    )
    return Shipment(plans, np.repeat(np.arange(len(found), dtype=np.int32), [len(each) for each in found]))
