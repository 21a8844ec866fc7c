"""pymoo, pygmo and CP-SAT against our default settings on the same two cores."""

from argparse import ArgumentParser

from benchmarks.cells import Cells
from benchmarks.options import add_backend, add_budget, add_names, add_reference, add_store
from benchmarks.our_runs import measure_defaults
from benchmarks.peer_runs import PEERS
from benchmarks.traces import EXAMPLES, LARGE, reference_instance
from benchmarks.versus import print_versus


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    add_reference(parser, optional=True)
    add_names(parser, "--instances", [*EXAMPLES, *LARGE], ["example-line-30x45"])
    add_backend(parser)
    add_names(parser, "--peers", list(PEERS))
    add_budget(parser, seeds=5, seconds=60)
    add_store(parser)
    parser.add_argument("--only-peers", action="store_true", help="make no runs of our own")
    args = parser.parse_args()

    cells = Cells(args.results, args.fresh)
    for seed in range(args.seeds):
        for name in args.instances:
            instance = reference_instance(args.reference, name)
            for peer in args.peers:
                if (key := ("peer", name, args.seconds, peer, seed)) not in cells:
                    cells[key] = PEERS[peer](instance, args.seconds, seed).to_json()
    if not args.only_peers:
        measure_defaults(cells, args)
    kept = Cells(args.results)
    print_versus(kept, args, args.seconds)
    print(kept.origins())


if __name__ == "__main__":
    main()
