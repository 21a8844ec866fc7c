"""What `mmal exact` proves on the reference instances, and how long it takes."""

import argparse
import json

import numpy as np

from benchmarks.options import add_reference
from benchmarks.tables import print_table
from evaluation.errors import InputError
from evaluation.exact.solve import solve_exact
from evaluation.readers import read_instance


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_reference(parser)
    parser.add_argument("--seconds", type=float, default=30.0, help="The time allowed for each instance.")
    arguments = parser.parse_args()
    fronts = json.loads((arguments.reference / "cases" / "fronts.json").read_text())
    rows = []
    for path in sorted((arguments.reference / "instances").glob("*.json")):
        if "small" not in path.stem and "two-sided" not in path.stem:
            continue
        try:
            result = solve_exact(read_instance(path).instance, arguments.seconds)
        except InputError:
            rows.append([path.stem, "refused: too large", *["-"] * 4])
            continue
        known = np.array(sorted(fronts.get(path.stem, {}).get("front", [])))
        same = known.shape == result.values.shape and np.allclose(known, result.values, rtol=0, atol=1e-6)
        verdict = "-" if not len(known) else "yes" if same else "no"
        rows.append(
            [
                path.stem,
                result.status,
                result.method,
                str(len(result.plans)),
                verdict,
                f"{result.seconds:.2f}",
            ]
        )
    header = ["Instance", "Status", "Method", "Plans", "Equals the reference", "Seconds"]
    print_table("Exact solutions", header, rows, f"One thread, up to {arguments.seconds:g} s each.")


if __name__ == "__main__":
    main()
