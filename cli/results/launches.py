"""A launch sequence in the terminal: whole, or a stretch of it with its positions."""

import re
import textwrap
from collections.abc import Sequence
from itertools import groupby

from cli.terminal.console import output, tell
from evaluation.errors import InputError

_SHORTEST_BLOCK = 4
"""So many like units in a row are written once, with their count."""


def print_launches(launches: Sequence[str]) -> None:
    """Every unit by name."""
    tell()
    tell("Launch sequence", "bold")
    # Lines break between units only, not at a space inside a name.
    text = ", ".join(name.replace(" ", "\0") for name in launches)
    for line in textwrap.wrap(text, output.width, break_long_words=False, break_on_hyphens=False):
        tell(line.replace("\0", " "))


def print_stretch(launches: Sequence[str], stretch: range, most_lines: int | None = None) -> None:
    """As much of `stretch` as fits `most_lines`. Each line starts with the position of its first unit."""
    margin = len(f"{stretch.stop:,}")
    lines: list[str] = []
    done = stretch.start
    for text, count in _blocks(launches[stretch.start : stretch.stop]):
        if lines and len(lines[-1]) + len(text) + 2 <= output.width:
            lines[-1] += f", {text}"
        elif len(lines) == most_lines:
            break
        else:
            lines.append(f"{done + 1:{margin},}: {text}")
        done += count
    tell()
    tell(f"Launch sequence, units {stretch.start + 1:,} to {done:,} of {len(launches):,}", "bold")
    for line in lines:
        tell(line)


def parse_stretch(text: str, units: int) -> range:
    """The positions, from 0, that `--units` names. A stretch may run past the end of the sequence."""
    if not units:
        raise InputError("this line has no launch sequence to choose", "--units")
    match = re.fullmatch(r"([0-9]{1,9})(-([0-9]{0,9}))?", text.replace(",", "").replace(" ", ""))
    if not match or ("," in text and not match[2]):
        raise InputError(f"should be positions such as 200-260 or 200-, got {text!r}", "--units")
    first = int(match[1])
    last = int(match[3] or units) if match[2] else first
    if not 1 <= first <= min(last, units):
        raise InputError(f"{text} holds no unit; the sequence runs from 1 to {units}", "--units")
    return range(first - 1, min(last, units))


def _blocks(launches: Sequence[str]) -> list[tuple[str, int]]:
    blocks = []
    for name, alike in groupby(launches):
        count = len(list(alike))
        blocks += [(f"{name} (x{count:,})", count)] if count >= _SHORTEST_BLOCK else [(name, 1)] * count
    return blocks
