"""Compiling kernels ahead of the search, in several processes at once.

Run as a module, this is such a process. It reads its list of work from standard input.
"""

import pickle
import subprocess
import sys
import tempfile
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial

from evaluation.errors import InputError
from evaluation.examples import example_names
from evaluation.jit import try_without_waiting
from evaluation.kinds import parse_instance
from evaluation.line import Instance
from evaluation.readers import ReadOptions, read_instance
from islands.island import warm_up
from islands.runtime.resources import usable_cores, usable_memory
from islands.versions import ROOT
from operators.space import space_for

Work = Callable[[], object]
"""A call that needs some kernels. It can be pickled, and may be broken off and made again."""

_RETRY_SECONDS = 0.2
_COMPILER_BYTES = 700_000_000


def usual_lines() -> list[Instance]:
    """Lines that between them need every kernel: the bundled examples, and what those leave out."""
    from evaluation import express, two_sided

    takt = read_instance("line-30x45", ReadOptions(takt=1000, objectives=["stations"])).instance
    plant = read_instance("plant-day").instance
    tasks = len(takt.to_json()["tasks"])
    return [
        *(read_instance(name).instance for name in example_names()),
        takt,
        takt.changed(task_setup=[[1] * tasks] * tasks),
        _line_with_every_rule(),
        plant.changed(objectives=["cycle_time", "moved_workers", "tool_cost", "peak:shelf"]),
        takt.changed(takt=None, max_operators=6, objectives=["takt"]),
        read_instance("line-6x8", ReadOptions(objectives=["rate_variation"])).instance,
        _day_of_orders(),
        # It leaves a walk neither tasks nor units to move.
        _day_of_orders().changed(frozen=4),
        # Small enough for the exact methods.
        express.generate(tasks=4, models=2),
        two_sided.generate(products=4, stations=2, models=2),
    ]


def _line_with_every_rule() -> Instance:
    """It has every term on the balance but the takt, and its crews make it a line for the sampling beam."""
    tasks = [{"name": name, "times": [4, 5], "deviations": [1, 1]} for name in "abcd"]
    return parse_instance(
        {
            "kind": "paced",
            "name": "rules",
            "objectives": [
                *("operators", "cycle_time", "peak_load", "smoothness", "workload_deviation"),
                *("capacity_variation", "moved_tasks", "overrun_risk"),
            ],
            "takt": 13,
            "parallel": True,
            "confidence": 0.9,
            "max_operators": 4,
            "models": [{"name": name, "demand": 2} for name in "AB"],
            "stations": [{"name": f"S{number}"} for number in range(1, 5)],
            "tasks": [*tasks, {"name": "long", "times": [20, 19], "barred": ["S1"]}],
            "capacity": [[1] * 4] * 2,
            "required_rate": 1,
            "together": [["a", "b"]],
            "apart": [["a", "c"]],
            "current": {"balance": [["a", "b"], ["c", "d"], ["long"], []]},
            "start": [{"sequence": list("ABAB"), "balance": [["a", "b"], ["c", "d"], ["long"], []]}],
            "pinned": {"tasks": ["d"], "positions": [2]},
        }
    )


def _day_of_orders() -> Instance:
    """The smallest that has every term on a day's sequence."""
    return parse_instance(
        {
            "kind": "paced",
            "name": "day",
            "objectives": ["spacing_high", "crowded_windows", "colour_changes", "lateness", "moved_orders"],
            "cyclic": False,
            "models": [{"name": name, "demand": 2, "colour": name, "options": [name]} for name in "ab"],
            "orders": [{"name": str(number), "model": name} for number, name in enumerate("aabb")],
            "spacing": [{"option": "a", "most": 1, "window": 2}],
            "batch_limit": 1,
            "reference": list("0123"),
            "max_moved": 2,
        }
    )


def work_for(instances: Sequence[Instance]) -> list[Work]:
    """Calls that need the kernels of these lines' searches, exact ones and simulation too. Longest first."""
    from islands.simulation.api import run_kernels as simulate

    searches = [partial(run_kernels, instance) for instance in instances]
    heuristics = [partial(run_kernels, instance, local_search=False) for instance in instances]
    return [*searches, *heuristics, *(partial(_prepare_exact, instance) for instance in instances), simulate]


def fill_cache(instances: Sequence[Instance]) -> None:
    """Compile what searching these lines needs and the cache lacks."""
    work = work_for(instances)
    with in_other_processes([work] * len(instances)):
        _take_turns(work)


def run_kernels(instance: Instance, **parts: bool) -> None:
    """`warm_up`, from an instance."""
    warm_up(space_for(instance), **parts)


@contextmanager
def in_other_processes(shares: Sequence[Sequence[Work]]) -> Iterator[None]:
    """A process for each share, while cores and memory last. Those still at work after the block are ended.

    The caller must make the calls it depends on itself. It then waits for the kernels that are under way,
    and compiles any that a process has failed to.
    """
    with ExitStack() as running:
        for share in shares[: max(0, min(usable_cores(), usable_memory() // _COMPILER_BYTES) - 1)]:
            with suppress(OSError), tempfile.TemporaryFile() as orders:
                pickle.dump(list(share), orders)
                orders.seek(0)
                process = subprocess.Popen(
                    [sys.executable, "-m", __name__],
                    cwd=ROOT,
                    stdin=orders,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                )
                running.callback(process.wait)
                running.callback(process.kill)
        yield


def _take_turns(work: Sequence[Work]) -> None:
    """Make every call. One that meets a kernel which another process is compiling goes to the back."""
    waiting = deque(work)
    while waiting:
        if not try_without_waiting(each := waiting.popleft()):
            waiting.append(each)
            time.sleep(_RETRY_SECONDS)


def _prepare_exact(instance: Instance) -> None:
    """An exact method compiles before its clock starts. One that refuses the line needs nothing."""
    from evaluation.exact.solve import solve_exact

    with suppress(InputError):
        solve_exact(instance, method="enumerate", stop=lambda: True)


if __name__ == "__main__":
    _take_turns(pickle.load(sys.stdin.buffer))
