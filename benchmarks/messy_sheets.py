"""Read seeded task lists in messy layouts, and count the outcomes. Exits with 1 if any is misread."""

import re
import shlex
from argparse import ArgumentParser
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from cli.inputs.flags import read_options
from evaluation.errors import InputError
from evaluation.readers import read_instance
from tests.messy_sheets import Case, Maker


def offered_flags(message: str) -> list[dict[str, Any]]:
    """The sets of flags that a message says to give, as the command line would take them."""
    message = message.partition("\n")[0]
    offers: list[dict[str, Any]] = []
    for text in re.findall(r", give (--.*?)(?=; to |$)", message):
        words = shlex.split(text)
        names = (word[2:].removesuffix("-column").replace("-", "_") for word in words[::2])
        offers.append(dict(zip(names, words[1::2], strict=True)))
    assert len(re.findall(r"--\w", message)) == sum(map(len, offers)), message
    return [
        each | {"header_row": int(each["header_row"])} if "header_row" in each else each for each in offers
    ]


def outcome(case: Case) -> str:
    """One of: right, misread, asked (an offered flag reads it right) and refused. Every offer must read."""
    try:
        instance = read_instance(case.path, read_options(case.flags)).instance
    except InputError as error:
        offers = offered_flags(str(error))
        read = [read_instance(case.path, read_options(case.flags | each)).instance for each in offers]
        return "asked" if any(map(case.is_read_as, read)) else "refused"
    return "right" if case.is_read_as(instance) else "misread"


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--files", type=int, default=10_000)
    parser.add_argument("--seed", type=int, default=0, help="of the first file")
    arguments = parser.parse_args()
    counts: Counter[str] = Counter()
    with TemporaryDirectory() as scratch:
        for seed in range(arguments.seed, arguments.seed + arguments.files):
            case = Maker(seed).case(Path(scratch))
            counts[result := outcome(case)] += 1
            if result in ("misread", "refused"):
                print(result, seed, *case.traits, sep=", ")
    print(dict(counts))
    raise SystemExit(counts["misread"] > 0)


if __name__ == "__main__":
    main()
