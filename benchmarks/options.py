"""Command-line options that benchmarks share."""

import math
import os
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable, Sequence
from pathlib import Path

PROJECT = Path(__file__).parents[1]


def add_reference(parser: ArgumentParser, optional: bool = False) -> None:
    """If `optional`, it is None when the usual folder is absent."""
    usual = os.environ.get("MMAL_REFERENCE", str(PROJECT.parent / "shared"))
    parser.add_argument(
        "--reference",
        type=_reference_folder,
        default=None if optional and not Path(usual).is_dir() else usual,
        help="the folder with instances/, cases/ and benchmarks/ (default: %(default)s)",
    )


def add_backend(parser: ArgumentParser, default: str = "auto") -> None:
    parser.add_argument("--backend", choices=["auto", "ray"], default=default, help="default: %(default)s")


def add_store(parser: ArgumentParser) -> None:
    """The arguments of `Cells`."""
    parser.add_argument(
        "--results", type=Path, default=PROJECT / "benchmarks/results", help="where measurements are kept"
    )
    parser.add_argument("--fresh", action="store_true", help="measure again, and not reuse what is kept")


def add_budget(parser: ArgumentParser, seeds: int, seconds: float) -> None:
    parser.add_argument(
        "--seeds",
        type=_positive(int),
        default=seeds,
        help="run seeds 0 to this less one (default: %(default)s)",
    )
    parser.add_argument(
        "--seconds", type=_positive(float), default=float(seconds), help="of each run (default: %(default)s)"
    )


def add_names(parser: ArgumentParser, flag: str, known: Sequence[str], default: Sequence[str] = ()) -> None:
    """A comma-separated choice from `known`: all of them, unless there is a `default`."""

    def names(text: str) -> list[str]:
        chosen = list(dict.fromkeys(text.split(",")))
        if strange := [name for name in chosen if name not in known]:
            raise ArgumentTypeError(f"unknown name {strange[0]!r}; choose from {', '.join(known)}")
        return chosen

    parser.add_argument(
        flag, type=names, default=",".join(default or known), help=f"some of {', '.join(known)}, with commas"
    )


def _reference_folder(text: str) -> Path:
    if not (Path(text) / "cases").is_dir():
        raise ArgumentTypeError(f"{text} does not hold the reference data")
    return Path(text).resolve()


def _positive(kind: type) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not 0 < (value := kind(text)) < math.inf:
            raise ArgumentTypeError("must be above 0")
        return value

    return number
