"""Where a campaign stands, and how long the rest should take."""

import time
from collections import Counter, defaultdict, deque
from collections.abc import Mapping, Sequence
from statistics import fmean

from islands.studies.cells import Cell
from islands.studies.folder import Result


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
        self._budget = cells[0].stop.seconds
        self._left = Counter(map(_kind, self.waiting))
        self._took: dict[tuple[str, str], list[float]] = defaultdict(list)
        self._credit = {
            cell.key: _searched(results[cell.key]) for cell in self.waiting if cell.key in results
        }
        self._starts: deque[float] = deque()
        for key, status in stored.items():
            if status == "finished":
                self._note_time(distinct[key], results[key])

    def start(self, workers: int) -> None:
        self.workers = workers
        self._starts = deque([time.monotonic()] * workers, workers)

    def add(self, cell: Cell, result: Result) -> None:
        """Count a cell that has finished or failed."""
        self._left[_kind(cell)] -= 1
        self._credit.pop(cell.key, None)
        self._starts.append(time.monotonic())
        self.busy_seconds += result.info.cpu_seconds
        if result.info.status == "finished":
            self.finished += 1
            self._note_time(cell, result)
        else:
            self.failed += 1

    def seconds_left(self) -> float | None:
        """From the runs of the same instance and settings, or failing that from all runs or the budget."""
        if not (count := self._left.total()):
            return 0.0
        means = {kind: fmean(times) for kind, times in self._took.items()}
        if (usual := fmean(means.values()) if means else self._budget) is None:
            return None
        work = sum(left * means.get(kind, usual) for kind, left in self._left.items()) - sum(
            self._credit.values()
        )
        under_way = sum(time.monotonic() - start for start in list(self._starts)[-count:])
        return max(0.0, work - under_way) / min(count, self.workers)

    def _note_time(self, cell: Cell, result: Result) -> None:
        """Little counts beyond the search itself, since a worker's first cell also loads the kernels."""
        searched = _searched(result)
        self._took[_kind(cell)].append(searched + min(0.1, max(0.0, result.info.wall_seconds - searched)))


def _kind(cell: Cell) -> tuple[str, str]:
    return cell.instance.name, cell.contender


def _searched(result: Result) -> float:
    return result.run.search_seconds if result.run else 0.0
