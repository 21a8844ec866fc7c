"""Tables with a row for each station, worker, tool or measure."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from evaluation.readers.cells import Cell, Table, filled
from evaluation.readers.draft import Draft, listed
from evaluation.readers.sheets.grid import Column, grid_under
from evaluation.readers.values.durations import is_duration
from evaluation.readers.values.entries import refuse_struck
from evaluation.readers.values.names import loose
from evaluation.readers.values.numbers import Numbers
from evaluation.readers.values.vocabulary import heading, means_none

_UNLIMITED = ("unlimited", "no limit", "any", "∞")


class Records:
    """The rows that name a `what`. `take` hands out each column once, and the rest are noted as unused."""

    def __init__(self, table: Table, what: str, decimal: str | None = None) -> None:
        first = filled(table.rows[0])
        bare = not table.rows[0][1:] or (what == "measure" and len(first) == 2 and is_duration(first[1]))
        if bare and not heading(first[0].text).says_just(what, "description", "id", "number"):
            headers = dict(zip(first, (what, "Limit"), strict=False))
            table = replace(
                table,
                rows=[[replace(cell, text=headers.get(cell, "")) for cell in table.rows[0]], *table.rows],
            )
        rows = table.rows[:12]
        wide = [at for at, row in enumerate(rows) if filled(row)[1:]] or [0]
        said = (at for at in wide if any(heading(cell.text).says_just(what) for cell in rows[at][:20]))
        grid = grid_under(table, next(said, wide[0]))
        used = [each for each in grid.columns if each.entries] or grid.columns
        keys = [each for each in used if each.heading.says_just(what) and not each.heading.says("count")]
        keys.sort(key=lambda each: len(each.heading.meanings - {"id", "number", "description"}))
        key = (keys or [each for each in used if each.heading.is_just("description")] or used)[0]
        kept = [row for row in grid.rows if filled(row)[bool(wide[1:]) :] or row[key.at].text]
        self.grid = grid.with_rows([row for row in kept if not heading(row[key.at].text).is_just("total")])
        self.key = self.grid.columns[key.at]
        self.free = [each for each in self.grid.columns if each is not self.key and each.header]
        self.what, self._decimal = what, decimal
        refuse_struck(cell for row in self.grid.rows for cell in row)

    def take(self, *senses: str, unless: tuple[str, ...] = ()) -> Column | None:
        """The column whose header says one of these, and nothing that is not known."""
        found = self.take_all(lambda each: each.heading.says_just(*senses) and not each.heading.says(*unless))
        if found[1:]:
            raise found[1].top.error(f"{found[0].label} and {found[1].label} give the same; keep one")
        return found[0] if found else None

    def take_all(self, fits: Callable[[Column], bool]) -> list[Column]:
        found = list(filter(fits, self.free))
        self.free = [each for each in self.free if each not in found]
        return found

    def join(self, draft: Draft, most: int, repeats: bool = False) -> None:
        """Give each row its record in the draft. Other tables may have made it, or add to it."""
        field = f"{self.what}s"
        records: list[dict[str, Any]] = draft.data.setdefault(field, [])
        known = {loose(each["name"]): at for at, each in enumerate(records)}
        self._draft, self._at, seen = draft, [], dict[int, Cell]()
        for cell in self.key.cells:
            if not cell.text:
                raise cell.error(f"is blank, but each row needs its {self.what}")
            self._at.append(at := known.setdefault(loose(cell.name()), len(known)))
            if at == len(records):
                records.append({"name": cell.name()})
                draft.places[f"{field}[{at}]"] = (cell.place, cell.source.file)
            if at >= most:
                raise cell.error(f"the list goes on past the limit of {most:,} {field}")
            if seen.setdefault(at, cell) is not cell and not repeats:
                raise cell.error(f"{self.what} {cell.text} is already in cell {seen[at].address}")

    def entries(self, column: Column | None, field: str, blanks: bool = False) -> Iterator[tuple[Any, Cell]]:
        """Each row's record and cell. The cell is kept as the place of the record's `field`."""
        for at, cell in zip(self._at, column.cells if column else (), strict=False):
            if blanks or not means_none(cell.text):
                self._draft.places[f"{self.what}s[{at}].{field}"] = (cell.place, cell.source.file)
                yield self._draft.data[f"{self.what}s"][at], cell

    def amounts(self, column: Column | None, field: str) -> Iterator[tuple[Any, float]]:
        """As `entries`, for numbers."""
        read = amounts_in(column, self._decimal, _UNLIMITED) if column else {}
        return ((record, read[cell]) for record, cell in self.entries(column, field) if cell in read)

    def describe(self, parts: str = "") -> None:
        title, count = self.grid.table.title, len(set(self._at))
        self._draft.notes.append(f"Read {count} {self.what}{'s' * (count != 1)} from {title}{parts}.")
        if unused := [each.label for each in self.free if each.entries]:
            self._draft.notes.append(f"Not used in {title}: {listed(unused)}.")


def amounts_in(column: Column, decimal: str | None, skipped: tuple[str, ...] = ()) -> dict[Cell, float]:
    """The number in each entry, less any currency or percent sign. None may be negative."""
    texts = {cell: cell.text.strip("%$€£¥ ") for cell in column.entries if cell.text.lower() not in skipped}
    numbers = Numbers((text for cell, text in texts.items() if cell.value is None), decimal)
    amounts = {cell: numbers.read(cell, text) for cell, text in texts.items()}
    for cell in (cell for cell, amount in amounts.items() if amount < 0):
        raise cell.error(f"cannot be negative, got {cell.text}")
    return amounts
