"""Our runs against the peers', from whatever is kept of both."""

import math
from argparse import Namespace
from collections.abc import Iterator

import numpy as np

from benchmarks.cells import Cells
from benchmarks.our_runs import default_runs
from benchmarks.peer_runs import PEERS
from benchmarks.tables import print_table
from benchmarks.traces import Trace, median, reference_instance, union
from evaluation.arrays import Floats
from evaluation.indicators import Reference, Scale

Row = list[object]


class Contest:
    """One instance. Each of `finals` holds one solver's fronts after `seconds`, a front for each seed."""

    def __init__(self, ours: list[Trace], peers: dict[str, list[Trace]], seconds: float) -> None:
        self.ours, self.seconds = ours, seconds
        self.runs = {"ours": [run for run in ours if run.seconds >= seconds]} | peers
        self.finals = {who: [run.front_at(seconds) for run in runs] for who, runs in self.runs.items()}
        self.peers = list(peers)
        best = union(run.final for runs in (ours, *peers.values()) for run in runs)
        # Most peers lie outside the usual scale's reference point, with a hypervolume of 0. CP-SAT's plans
        # would stretch a scale without limit, since each ignores all objectives but one.
        spanned = [front for who, fronts in self.finals.items() if who != "cp-sat" for front in fronts]
        wide = Scale.over(np.concatenate([best, *spanned]))
        self.scales = {"usual": Reference(best), "wide": Reference(best, wide)}

    def ratio(self, scale: str, who: str) -> float:
        return median(map(self.scales[scale].hypervolume_ratio, self.finals[who])) or 0.0

    def best_peer(self, scale: str) -> str:
        return max(self.peers, key=lambda peer: self.ratio(scale, peer))

    def passing_times(self, scale: str) -> list[float]:
        """When each of our runs first passed the best peer's median hypervolume; infinite for never."""
        ratio, bar = self.scales[scale].hypervolume_ratio, self.ratio(scale, self.best_peer(scale))
        passed = ((time for time, front in run.fronts if ratio(front) > bar) for run in self.ours)
        return [next(times, math.inf) for times in passed]


def print_versus(cells: Cells, args: Namespace, seconds: float) -> None:
    """Nothing is printed for an instance that lacks our runs or the peers' of `seconds`."""
    contests = {}
    for name in args.instances:
        kept = {peer: cells.under("peer", name, seconds, peer) for peer in PEERS}
        peers = {peer: [Trace.from_json(run) for run in runs] for peer, runs in kept.items() if runs}
        ours = default_runs(cells, name, args.backend)
        if ours and peers and any(len(run.final) for runs in (ours, *peers.values()) for run in runs):
            contests[name] = Contest(ours, peers, seconds)
    if not contests:
        return
    early = f"Ours at {seconds / 100:g} s"
    print_table(
        f"Time to pass the best peer's hypervolume of {seconds:g} s",
        ["Instance", "Scale", "Best peer", "Its ratio", early, "Passed at (s)", "Slowest seed (s)"],
        [row for name, contest in contests.items() for row in _passing_rows(name, contest)],
        "Medians over seeds, of hypervolume ratios against the union of all solvers' fronts. The usual scale "
        "spans that union; the wide one also spans every front of pymoo and pygmo. Times are of search, and "
        "up to 10% late, since fronts are kept at intervals.",
    )
    for name, contest in contests.items():
        objectives = [
            f"Best `{objective}`" for objective in reference_instance(args.reference, name).objectives
        ]
        print_table(
            f"`{name}` after {seconds:g} s",
            [
                "Solver",
                "Seeds",
                "Usual ratio",
                "Wide ratio",
                *objectives,
                "Plans",
                "Evaluations/s",
                "Start-up (s)",
            ],
            _solver_rows(contest),
        )
    print(
        f"Medians over seeds. CP-SAT has {seconds:g} s for each objective. Our evaluations include "
        "incremental moves, and on Ray our start-up leaves out Ray's own.\n"
    )


def _passing_rows(name: str, contest: Contest) -> Iterator[Row]:
    for scale, reference in contest.scales.items():
        early = median(
            reference.hypervolume_ratio(run.front_at(contest.seconds / 100)) for run in contest.ours
        )
        times, peer = contest.passing_times(scale), contest.best_peer(scale)
        passing = ["never" if time == math.inf else time for time in (median(times), max(times))]
        bar = contest.ratio(scale, peer)
        yield [f"`{name}`", scale, peer if bar else None, f"{bar:.3f}", f"{early:.3f}", *passing]


def _solver_rows(contest: Contest) -> Iterator[Row]:
    for who, runs in contest.runs.items():
        if runs:
            fronts = contest.finals[who]
            volumes = [f"{contest.ratio(scale, who):.3f}" for scale in contest.scales]
            size = f"{median(len(front) for front in fronts):g}"
            rate = median(run.evaluations / run.seconds for run in runs) or None
            yield [
                who,
                len(runs),
                *volumes,
                *best_values(fronts),
                size,
                rate,
                median(r.startup for r in runs),
            ]


def best_values(fronts: list[Floats]) -> list[str | None]:
    """For each objective, the median over `fronts` of its least value. An empty front is infinitely bad."""
    least = [front.min(axis=0, initial=math.inf) for front in fronts]
    medians = (median(column) for column in zip(*least, strict=True))
    return [None if value == math.inf else f"{value:,.6g}" for value in medians]
