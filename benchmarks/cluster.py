"""A head and two workers in separate network namespaces: kill one node, cut another off, compare with inline.

Linux only, as root. It first moves into a new network namespace, so the machine's network is not touched.
"""

import os
import subprocess
import sys
from argparse import SUPPRESS, ArgumentParser

import islands
from benchmarks.driver import Driver, light_settings, solve
from benchmarks.own_cluster import OwnCluster
from benchmarks.processes import ISLAND, titled
from benchmarks.tables import print_table


def prove(epochs: int) -> bool:
    settings = light_settings("nsga2,mopso,ga,ma", 50_000, checkpoint_seconds=2)
    options = {"instance": "line-30x45", "settings": settings, "epochs": epochs}
    unbroken = solve(backend="inline", **options)
    rows: list[list[object]] = []
    with OwnCluster(namespaces=True) as cluster:
        first, second = cluster.add_nodes(2)
        out = cluster.folder / "run"
        with Driver(out, cluster.environment, address=cluster.address, **options) as driver:

            def note(event: str) -> None:
                spread = (f"node {at}: {len(titled(ISLAND, node.pid))}" for at, node in cluster.nodes.items())
                rows.append([driver.epoch, ", ".join(spread), event])

            driver.reach(epochs // 4)
            note(f"node {first} is killed")
            cluster.kill_node(first)
            driver.reach(epochs // 2)
            note(f"a new node joins, and node {second} is cut off")
            cluster.add_nodes(1)
            cluster.cut_off(second)
            driver.reach(epochs - 10)
            note("the run goes on to its end")
            driver.finish()
        run = islands.load_run(out)
    same = run.front.equals(unbroken.front)
    verdict = f"The front of {len(run.front)} plans {'equals' if same else 'DIFFERS FROM'} the inline run's."
    header = ["Epoch", "Island processes (node 0 is the head)", "Then"]
    print_table("Three namespaces", header, rows, f"{run.info.replacements} actors were replaced. {verdict}")
    return same


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--epochs", type=int, default=120)
    parser.add_argument("--inside", action="store_true", help=SUPPRESS)
    args = parser.parse_args()
    if not args.inside:
        again = [sys.executable, "-m", "benchmarks.cluster", "--inside", *sys.argv[1:]]
        os.execvp("unshare", ["unshare", "--net", *again])
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    sys.exit(not prove(args.epochs))


if __name__ == "__main__":
    main()
