"""An island as a member of a run. Both backends run this same class."""

from numpy.random import SeedSequence

from islands.island import Island, Report
from islands.runtime.job import Job
from operators.fronts import best_rows
from operators.population import Population, State
from operators.space import Space


class IslandMember:
    """One island as the runtime calls it, fresh or from a saved `state`."""

    def __init__(self, job: Job, number: int, space: Space, state: State | None) -> None:
        settings = job.settings
        seed = SeedSequence(job.seed).spawn(number + 1)[number]
        self._steps, self._ranked = settings.steps, job.instance.ranked
        self._island = Island(
            space, settings.islands[number], settings.algorithms, seed, settings.replacement, number
        )
        self.search = self._island.search
        if job.evaluations is not None:
            self.search.allowance = max(1, len(range(number, job.evaluations, len(settings.islands))))
        if state is not None:
            self._island.restore(state)

    def step(self, migrants: Population) -> Report:
        """One epoch."""
        report = self._island.step(migrants)
        for _ in range(self._steps - 1):
            more = self._island.step(migrants[:0])
            found = report.found + more.found
            report = Report(
                found[best_rows(found, self._ranked)], report.evaluations + more.evaluations, more.bound
            )
        return report

    def state(self) -> State:
        return self._island.state()
