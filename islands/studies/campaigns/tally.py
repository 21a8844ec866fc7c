"""Where a campaign stands, and how long the rest should take."""

import time
from collections import Counter, defaultdict, deque
from collections.abc import Mapping, Sequence
from statistics import fmean

from islands.studies.campaigns.cells import Cell
from islands.studies.campaigns.folder import Result


class Tally:
    """Counts distinct runs. Cells that differ only in their labels share one."""

    def __init__(self, cells: Sequence[Cell], results: Mapping[str, Result], workers: int) -> None:
        distinct = {cell.key: cell for cell in cells}
        stored = {key: results[key].info.status for key in distinct if key in results}
        self.total, self.workers = len(distinct), workers
        self.waiting = [cell for key, cell in distinct.items() if stored.get(key) != "finished"]
        self.skipped = self.finished = self.total - len(self.waiting)
        self.to_resume = sum(status == "partial" for status in stored.values())
        self.to_retry = sum(status == "failed" for status in stored.values())
        self.failed = 0
        self.busy_seconds = 0.0
        """Processor time spent in cells since this tally began."""
        self._guess = cells[0].stop.seconds
        """A run's length, until one has finished."""
        self._left = Counter(map(_kind, self.waiting))
        self._took: dict[tuple[str, str], list[float]] = defaultdict(list)
        self._credit: dict[str, float] = {}
        """Seconds that unfinished runs have behind them."""
        self._starts: deque[float] = deque()
        """When each worker last reported."""
        for key, status in stored.items():
            if status == "finished":
                self._note_time(distinct[key], results[key])
            else:
                self._note_progress(distinct[key], results[key])

    def start(self, workers: int) -> None:
        """Begin timing, with so many cells running at once."""
        self.workers = workers
        self._starts = deque([time.monotonic()] * workers, workers)

    def add(self, cell: Cell, result: Result) -> None:
        """Take in a cell's checkpoint or its end."""
        self._starts.append(time.monotonic())
        if result.info.status == "partial":
            self._note_progress(cell, result)
            return
        self._left[_kind(cell)] -= 1
        self._credit.pop(cell.key, None)
        self.busy_seconds += result.info.cpu_seconds
        if result.info.status == "finished":
            self.finished += 1
            self._note_time(cell, result)
        else:
            self.failed += 1

    def seconds_left(self) -> float | None:
        """From the runs of the same instance and settings, or failing that from all runs or a guess."""
        if not (count := self._left.total()):
            return 0.0
        means = {kind: fmean(times) for kind, times in self._took.items()}
        if (usual := fmean(means.values()) if means else self._guess) is None:
            return None
        work = sum(left * means.get(kind, usual) for kind, left in self._left.items()) - sum(
            self._credit.values()
        )
        under_way = sum(time.monotonic() - start for start in list(self._starts)[-count:])
        return max(0.0, work - under_way) / min(count, self.workers)

    def _note_progress(self, cell: Cell, result: Result) -> None:
        self._credit[cell.key] = _searched(result)
        if run := result.run:
            spent = (run.search_seconds, run.epochs, run.evaluations)
            limits = (cell.stop.seconds, cell.stop.epochs, cell.stop.evaluations)
            if share := max(
                (done / limit for done, limit in zip(spent, limits, strict=True) if limit), default=0
            ):
                self._guess = run.search_seconds / share

    def _note_time(self, cell: Cell, result: Result) -> None:
        """Little counts beyond the search itself, since a worker's first cell also loads the kernels."""
        searched = _searched(result)
        self._took[_kind(cell)].append(searched + min(0.1, max(0.0, result.info.wall_seconds - searched)))


def _kind(cell: Cell) -> tuple[str, str]:
    return cell.instance.name, cell.contender


def _searched(result: Result) -> float:
    return result.run.search_seconds if result.run else 0.0
