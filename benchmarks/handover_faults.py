"""Kill a default run's processes before, during and after its hand-over to Ray, and compare with no faults.

The move takes a few milliseconds, so the driver deals the blows itself, and last of all kills itself. Each of
its lives resumes the run that the one before left.
"""

import json
import signal
import subprocess
import sys
import tempfile
import time
from argparse import SUPPRESS, ArgumentParser
from collections import Counter
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import psutil
from numpy.random import Generator

import islands
from benchmarks.driver import light_settings, solve
from benchmarks.options import PROJECT
from benchmarks.processes import ARCHIVE, ISLAND, kill, survivors, titled
from benchmarks.tables import print_table
from islands import handover

PHASES = ("on threads", "Ray starting", "moving", "on Ray")
THREADS, STARTING, MOVING, ON_RAY = range(len(PHASES))
TARGETS = ("driver", "island", "archive", "node")
_MIXES = ("nsga2,mopso", "ga,ma", "moaco,pso")
_EPOCH_SECONDS = 0.1
"""The driver rests after each epoch, which keeps the unbroken run short."""
_LONGEST_LIFE_SECONDS = 100


class Blow(NamedTuple):
    phase: int
    target: str
    delay: float
    """Seconds from the phase's beginning or the blow before. It falls when the target next exists."""


def draw_life(rng: Generator) -> list[Blow]:
    """The blows of one life, in order."""

    def on_actors(phase: int, count: int, longest: float) -> list[Blow]:
        targets = rng.choice(["island", "archive"], count).tolist()
        return [Blow(phase, target, rng.uniform(0, longest)) for target in targets]

    last = rng.choice(len(PHASES), p=(0.45, 0.2, 0.15, 0.2))
    if last == THREADS:
        return [Blow(THREADS, "driver", rng.uniform(0, 0.9))]
    if last == STARTING:
        node = [Blow(STARTING, "node", rng.uniform(0, 3))] * rng.integers(2)
        return [*node, Blow(STARTING, "driver", rng.uniform(0, 3))]
    blows = on_actors(STARTING, 2, 1.0) + on_actors(MOVING, 2, 0.0)
    if last == MOVING:
        return [*blows, Blow(MOVING, "driver", 0.0)]
    return [*blows, *on_actors(ON_RAY, 3, 2.0), Blow(ON_RAY, "driver", 4.0 + rng.random())]


def _phase(backend: handover.HandOverBackend) -> int:
    if backend._ray is None:
        return THREADS if backend._starting is None else STARTING
    return MOVING if backend._here else ON_RAY


def _victims(target: str) -> list[psutil.Process]:
    if target == "driver":
        return [psutil.Process()]
    if target == "node":
        return titled(f"{sys.executable} -m islands.actors.node")
    return titled(ISLAND if target == "island" else ARCHIVE)


def live(out: Path, options: dict[str, Any], rng: Generator) -> None:
    """Search until the last blow, and print each one before it falls, with the phase it really falls in."""
    blows, to_move = draw_life(rng), handover.HandOverBackend.to_move
    since, previous = time.monotonic(), None

    def strike_and_move(backend: handover.HandOverBackend, seconds_left: float) -> list[int]:
        nonlocal since, previous
        members = to_move(backend, seconds_left)
        if (phase := _phase(backend)) != previous:
            since, previous = time.monotonic(), phase
        blow = blows[0]
        due = phase > blow.phase or (phase == blow.phase and time.monotonic() - since >= blow.delay)
        if due and (victims := _victims(blow.target)):
            family = [each.pid for each in titled("")]
            print(json.dumps([phase, blows.pop(0).target, family]), flush=True)
            kill([victim := victims[rng.integers(len(victims))]])
            survivors([victim], 1)
            since = time.monotonic()
        return members

    handover.HandOverBackend.to_move = strike_and_move
    handover.MOMENT_SECONDS = 1.0
    place = {"workers": 2, "on_progress": lambda _: time.sleep(_EPOCH_SECONDS)}
    if (out / "run.json").exists():
        islands.resume(out, **place)
    else:
        solve(out=out, epochs=10**6, **options, **place)


def _options(seed: int) -> dict[str, Any]:
    topology = "ring" if seed % 4 == 3 else "shared"
    settings = light_settings(_MIXES[seed % len(_MIXES)], 5_000, topology=topology, checkpoint_seconds=0.3)
    return {"instance": "line-30x45", "settings": settings, "seed": seed}


def broken_run(seed: int, faults: int, hits: Counter) -> tuple[int, int, bool]:
    """Adds `faults` or more to `hits`. Returns the epochs, the processes left behind, and the verdict."""
    goal, life, left_behind = hits.total() + faults, 0, 0
    with tempfile.TemporaryDirectory() as folder:
        while hits.total() < goal:
            command = [sys.executable, "-m", __spec__.name, "--life", folder, str(seed), str(life)]
            ended = subprocess.run(
                command, cwd=PROJECT, stdout=subprocess.PIPE, text=True, timeout=_LONGEST_LIFE_SECONDS
            )
            blows = [json.loads(line) for line in ended.stdout.splitlines()]
            if ended.returncode != -signal.SIGKILL and not any(target == "node" for _, target, _ in blows):
                sys.exit(f"life {life} of seed {seed} ended with code {ended.returncode} after {blows}")
            hits.update((phase, target) for phase, target, _ in blows)
            started = {pid for *_, family in blows for pid in family}
            left_behind += len(survivors([each for each in psutil.process_iter() if each.pid in started], 10))
            life += 1
        epochs = islands.load_run(folder).info.epochs + 3
        run = islands.resume(folder, epochs=epochs, backend="inline")
    unbroken = solve(backend="inline", epochs=epochs, **_options(seed))
    same = run.front.equals(unbroken.front) and run.migrations.equals(unbroken.migrations)
    return epochs, left_behind, same and run.info.evaluations == unbroken.info.evaluations


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=range(10), help="one run each")
    parser.add_argument("--per-run", type=int, default=15, help="the least number of kills")
    parser.add_argument("--life", nargs=3, help=SUPPRESS)
    args = parser.parse_args()
    if args.life:
        seed, life = map(int, args.life[1:])
        return live(Path(args.life[0]), _options(seed), np.random.default_rng([seed, life]))
    hits, runs = Counter[tuple[int, str]](), []
    for seed in args.seeds:
        runs.append(broken_run(seed, args.per_run, hits))
        print(seed, runs[-1], file=sys.stderr)
    epochs, left_behind, same = map(sum, zip(*runs, strict=True))
    rows = [[name, *(hits[phase, target] for target in TARGETS)] for phase, name in enumerate(PHASES)]
    verdict = f"{same} of {len(runs)} runs equal the unbroken one, after {epochs} epochs in all."
    header = ["Phase", *(f"{target.title()} kills" for target in TARGETS)]
    print_table(f"{hits.total()} faults", header, rows, f"{verdict} Processes left behind: {left_behind}.")
    sys.exit(same < len(runs) or left_behind > 0)


if __name__ == "__main__":
    main()
