"""Who stands where in a plan's tables. An export says so twice, and either may have been changed."""

from collections.abc import Iterable
from typing import NamedTuple

from evaluation.readers.cells import Cell, Table, filled
from evaluation.readers.sheets.stations import station_of
from evaluation.readers.values.names import Names
from evaluation.readers.values.sides import side_named
from evaluation.readers.values.vocabulary import means_none

_HEADERS = ("worker", "operator", "person", "who", "employee", "werker", "mitarbeiter")
AS_EXPORTED = "Worker as exported"
"""A hidden column of an export's overview, by which a changed name is told from the unchanged one."""


class Post(NamedTuple):
    """A cell that says who stands at a station, or on one of its sides."""

    station: Cell
    side: str
    worker: Cell
    as_exported: Cell | None = None


def posts_in(table: Table) -> list[Post]:
    """The rows of a table with the columns Station and Worker; none for any other."""
    for at, row in enumerate(table.rows[:20]):
        headers = {cell.text.lower(): column for column, cell in enumerate(row)}
        worker = next((headers[name] for name in _HEADERS if name in headers), None)
        if worker is None or "station" not in headers:
            continue
        station, side, exported = headers["station"], headers.get("side"), headers.get(AS_EXPORTED.lower())
        rows = [each for each in table.rows[at + 1 :] if each[station].text]
        if exported is None:
            rows = [each for each in rows if each[worker].text not in ("", row[worker].text)]
        return [
            Post(
                each[station],
                "" if side is None else each[side].text,
                each[worker],
                None if exported is None else each[exported],
            )
            for each in rows
        ]
    return []


def labelled_posts(table: Table, station: Cell) -> list[Post]:
    """From the rows `Worker`, or `Worker, left` and `Worker, right`, under a station sheet's label."""
    rows = [row for row in table.rows[:20] if 0 < row[0].row - station.row < 3 and len(filled(row)) < 3]
    at = next(at for at, cell in enumerate(table.rows[0]) if cell.column == station.column)
    labels = [(row[at - 1].text.lower().partition(","), row[at]) for row in rows]
    return [Post(station, side.strip(), cell) for (label, _, side), cell in labels if label == "worker"]


def workers_at(
    posts: Iterable[Post], workers: Names, stations: Names, is_sided: bool
) -> dict[tuple[int, str], str | None]:
    """By station number and side, a worker's name or None. The side is empty unless the line `is_sided`."""
    by_place: dict[tuple[int, str], list[Post]] = {}
    for post in posts:
        side = side_named(post.side) if is_sided else ""
        if side not in (None, "either"):
            by_place.setdefault((station_of(post.station, stations), side or ""), []).append(post)
        elif post.worker.text:
            raise post.worker.error("this worker needs a Side, left or right")
    return {place: _agreed(own, workers) for place, own in by_place.items()}


def _agreed(posts: list[Post], workers: Names) -> str | None:
    """Where the cells of one place differ, the changed one counts; outside an export, the filled one."""
    exported = next((post.as_exported.text for post in posts if post.as_exported), "")
    changed = [post.worker for post in posts if post.worker.text != exported or post.worker.struck]
    (name, first), *others = {_worker(cell, workers): cell for cell in changed or [posts[0].worker]}.items()
    for _, cell in others:
        raise cell.error(f"{first.place} has {name or 'nobody'} at this station; a station has one worker")
    return name


def _worker(cell: Cell, workers: Names) -> str | None:
    if cell.struck:
        raise cell.error("is struck through; clear the cell, or write another worker's name")
    if workers.find(cell.name()) is None and means_none(cell.text):
        return None
    return workers.names[workers.position(cell.name(), cell.error)]
