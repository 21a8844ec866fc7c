"""This code against an earlier release, on one machine. Every run has one core, and two go at once.

Install the earlier release in an environment of its own, and name its `mmal` command.
"""

import json
import subprocess
import sys
import tempfile
from argparse import ArgumentParser
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from benchmarks.cells import Cells
from benchmarks.options import add_budget, add_names, add_reference, add_store
from benchmarks.tables import print_table
from benchmarks.traces import (
    CORES,
    EXAMPLES,
    LARGE,
    quality,
    reference_front,
    reference_instance,
    spread,
    union,
)
from evaluation.line import Instance
from islands import load_run


def solved(command: str, instance: Instance, seconds: float, seed: int) -> list[list[float]]:
    with tempfile.TemporaryDirectory() as folder:
        file, out = Path(folder, "line.json"), Path(folder, "run")
        file.write_text(json.dumps(instance.to_json()), encoding="utf-8")
        flags = [f"--seconds={seconds}", f"--seed={seed}", "--backend=inline", f"--out={out}"]
        subprocess.run([command, "solve", file, *flags], check=True, capture_output=True, cwd=folder)
        return load_run(out).values.tolist()


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("earlier", help="the earlier release's mmal command")
    add_reference(parser, optional=True)
    add_names(parser, "--instances", [*EXAMPLES, *LARGE, "plant-120x400"], EXAMPLES)
    add_budget(parser, seeds=5, seconds=20)
    parser.add_argument("--earlier-seconds", type=float, help="default: as --seconds")
    parser.add_argument("--earlier-seeds", type=int, help="default: as --seeds")
    add_store(parser)
    args = parser.parse_args()

    cells = Cells(args.results, args.fresh)
    sides = {
        "earlier": (args.earlier, args.earlier_seconds or args.seconds, args.earlier_seeds or args.seeds),
        "present": (str(Path(sys.executable).with_name("mmal")), args.seconds, args.seeds),
    }
    keys = {
        (name, side): [("release", side, name, seconds, seed) for seed in range(seeds)]
        for name in args.instances
        for side, (_, seconds, seeds) in sides.items()
    }

    def measure(key: tuple) -> None:
        _, side, name, seconds, seed = key
        cells[key] = solved(sides[side][0], reference_instance(args.reference, name), seconds, seed)

    with ThreadPoolExecutor(CORES) as pool:
        list(pool.map(measure, cells.missing(key for some in keys.values() for key in some)))
    rows = []
    for name in args.instances:
        fronts = [[np.array(cells[key]) for key in keys[name, side]] for side in sides]
        known = reference_front(args.reference, name)
        title, measure_of = quality(union([*fronts[0], *fronts[1]]) if known is None else known)
        rows.append([f"`{name}`", title, *(spread([*map(measure_of, some)]) for some in fronts)])
    header = [f"{side.capitalize()}, {seconds:g} core-seconds" for side, (_, seconds, _) in sides.items()]
    note = "Median (least to greatest; seeds), against the best known front, or else the union of these runs."
    print_table("Against an earlier release", ["Instance", "Measure", *header], rows, note)
    print(cells.origins())


if __name__ == "__main__":
    main()
