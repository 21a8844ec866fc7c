"""Markdown tables, and the line that says where they were measured."""

import platform
from collections.abc import Iterable, Sequence
from pathlib import Path

import psutil


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]], note: str = "") -> None:
    """Floats get three significant digits (all their whole digits, if more), and None a dash."""
    lines = [[_text(value) for value in row] for row in [header, *rows]]
    lines.insert(1, ["---"] * len(header))
    print(f"### {title}\n")
    for line in lines:
        print(f"| {' | '.join(line)} |")
    print(f"\n{note}\n" if note else "", flush=True)


def hardware() -> str:
    memory = psutil.virtual_memory().total / 2**30
    system = f"{platform.system()}, Python {platform.python_version()}"
    return f"{_processor()}, {psutil.cpu_count()} logical cores, {memory:.0f} GB, {system}"


def _processor() -> str:
    if (listing := Path("/proc/cpuinfo")).exists():
        for line in listing.read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


def _text(value: object) -> str:
    if value is None:
        return "–"  # noqa: RUF001
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 99.95 else f"{value:#.3g}"
    if type(value) is int:
        return f"{value:,}"
    return str(value).replace("|", r"\|")
