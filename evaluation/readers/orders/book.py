"""Finding the tables of a day among a workbook's sheets and the files beside it."""

from dataclasses import dataclass, field

from evaluation.errors import InputError
from evaluation.readers.cells import Cell, Row, Source, Table, filled
from evaluation.readers.choices import Choice, offer
from evaluation.readers.draft import Draft
from evaluation.readers.files.tables import read_tables
from evaluation.readers.files.text import File
from evaluation.readers.options import ReadOptions
from evaluation.readers.orders.calendar import shift_rows
from evaluation.readers.orders.colours import Change, changes_in_table
from evaluation.readers.orders.columns import is_option, is_previous, order_grid, role_of
from evaluation.readers.orders.entries import Entries
from evaluation.readers.orders.rates import Rate, rates_in_table
from evaluation.readers.orders.rules import Rule, rules_in_table
from evaluation.readers.orders.settings import without_settings
from evaluation.readers.sheets import table_kinds
from evaluation.readers.sheets.book import read_sheets
from evaluation.readers.sheets.grid import Grid, header_roles
from evaluation.readers.sheets.plan_rows import is_report, station_sheet
from evaluation.readers.sheets.settings import read_settings
from evaluation.readers.sheets.station_times import station_rows
from evaluation.readers.values.durations import Durations
from evaluation.readers.values.vocabulary import SECONDS_IN

_OF_THE_LINE = ("worker", "tool", "measure", "station")
_OF_TIMES = {"time", "task", "station", "predecessor", "successor"}


@dataclass
class DayBook:
    """`others` are the tables that hold neither orders nor their rules."""

    orders: Grid | None = None
    previous: Grid | None = None
    rules: list[Rule] = field(default_factory=list)
    rates: list[Rate] = field(default_factory=list)
    changes: list[Change] = field(default_factory=list)
    shifts: list[Entries] = field(default_factory=list)
    products: Grid | None = None
    """A table of demands that also says what each model carries."""
    settings: dict[str, Cell] = field(default_factory=dict)
    others: list[Table] = field(default_factory=list)

    def add(
        self, tables: list[Table], options: ReadOptions, is_sure: bool = False, lists_orders: bool = True
    ) -> None:
        """Sort more tables in. Where the user `is_sure` that they hold orders, few signs are needed."""
        for whole in tables:
            if whole.source.hidden or _is_exported(whole):
                self.others.append(whole)
                continue
            table = without_settings(
                whole,
                self.settings,
                has_calendar=table_kinds.kind_of(whole) != "note" and not _heads_times(whole),
            )
            if (whole.rows and not table.rows) or self._take_side_table(table, options):
                continue
            if not lists_orders or (table_kinds.kind_of(table) in _OF_THE_LINE and tables[1:]):
                self.others.append(table)
            elif is_previous(table) and (tables[1:] or self.orders):
                grid = order_grid(table, options, is_sure=True)
                if grid is None:
                    self.others.append(table)
                elif grid.rows:
                    self.previous = grid
            elif (grid := order_grid(table, options, is_sure and not tables[1:])) and (
                grid.rows or not tables[1:]
            ):
                self._take(grid, options)
            elif table.rows:
                self.others.append(table)
        colours = [
            each for each in (self.orders.columns if self.orders else ()) if role_of(each.header) == "colour"
        ]
        for table in [each for each in self.others if not (each.source.hidden or _is_exported(each))]:
            changes = changes_in_table(table, {cell.text for each in colours for cell in each.cells})
            if changes is not None:
                self.changes += changes
                self.others.remove(table)

    def _take_side_table(self, table: Table, options: ReadOptions) -> bool:
        rates, shifts = rates_in_table(table, options.decimal), shift_rows(table)
        rules = rules_in_table(table, are_optional=bool(rates))
        self.rates += rates or ()
        self.shifts += shifts or ()
        self.rules += rules or ()
        return any(each is not None for each in (rates, shifts, rules))

    def _take(self, grid: Grid, options: ReadOptions) -> None:
        if self.orders is None or table_kinds.sheet_named([grid.table], options.sheet or ""):
            self.orders = grid
        elif not table_kinds.sheet_named([self.orders.table], options.sheet or ""):
            both = (self.orders.table, grid.table)
            error = grid.table.error(f"lists orders, and so does {both[0].title}")
            sheets = [each.source.sheet for each in both if each.source.sheet]
            raise offer(error, *(Choice(f"read sheet {name!r}", {"sheet": name}) for name in sheets))


def read_book(tables: list[Table], options: ReadOptions, draft: Draft) -> None:
    """Fill `draft` from a file's tables, which may hold a line, a day of orders, or both."""
    book = day_book(tables, options)
    is_of_orders = book.orders is not None or options.orders is not None
    guesses: list[str] = []
    for path in options.also or ():
        book.add(read_tables(path, options.encoding, guesses), options, lists_orders=is_of_orders)
    # Beside a task list alone, a bare Start may be that of a time study.
    parts = (
        book.rates,
        book.changes,
        book.shifts,
        book.products,
        book.settings.keys() & {"first_launch", "time_unit"},
    )
    if not (is_of_orders or any(parts) or (book.rules and options.take_rates is not None) or options.start):
        read_sheets(tables, options, draft)
        return
    draft.day, draft.notes[:] = book, draft.notes + guesses
    unit = options.time_unit or (book.settings["time_unit"].text if "time_unit" in book.settings else None)
    options = options.model_copy(update={"time_unit": unit})
    of_line = [table for table in book.others if not table.source.hidden and _has_times(table)]
    if not of_line and (book.orders is not None or book.rates):
        _read_without_times(book, options, draft)
        return
    grids = [grid for grid in (book.orders, book.previous) if grid]
    changes = {
        "also": None,
        "sheet": None
        if table_kinds.sheet_named([each.table for each in grids], options.sheet or "")
        else options.sheet,
        "ignore": [
            name
            for name in options.ignore or ()
            if not (table_kinds.sheet_named(tables, name) or any(grid.find(name) for grid in grids))
        ],
    }
    read_sheets(book.others, options.model_copy(update=changes), draft)
    if is_of_orders:
        draft.notes[:] = [note for note in draft.notes if not note.startswith("No demand found")]


def day_book(tables: list[Table], options: ReadOptions, is_sure: bool = False) -> DayBook:
    """The tables sorted, less the sheets that `--ignore` names."""
    ignored = [table_kinds.sheet_named(tables, name) for name in options.ignore or ()]
    kept, book = [table for table in tables if table not in ignored], DayBook()
    if options.times and len(kept) == 1 and not is_sure:
        return DayBook(others=kept)
    book.add(kept, options, is_sure)
    if book.orders and book.others and not is_sure and _is_demand(book.orders):
        book.others = [each for each in kept if each.source is book.orders.table.source] + book.others
        carries = any(
            each.entries and (is_option(each) or role_of(each.header) == "options")
            for each in book.orders.columns
        )
        book.orders, book.products = None, book.orders if carries else None
    return book


def orders_in(path: File, options: ReadOptions, notes: list[str]) -> DayBook:
    """A file that the user says lists orders."""
    book = day_book(read_tables(path, options.encoding, notes), options, is_sure=True)
    if book.orders is None:
        raise InputError(
            "holds no list of orders; expected headers such as Order, Model and Colour", file=path
        )
    return book


def _is_demand(grid: Grid) -> bool:
    """Beside a task list, a table that names each model once is of the models, unless it numbers orders."""
    roles = {role_of(column.header): column for column in grid.columns}
    models = [cell.text for cell in roles["model"].entries] if "model" in roles else ["", ""]
    counted = "quantity" in roles or grid.having("demand", "share")
    numbered = "order" in roles and ("due" in roles or not counted)
    return len(set(models)) == len(models) and not numbered


def _is_exported(table: Table) -> bool:
    return bool(is_report(table) or station_sheet(table))


def _heads_times(table: Table) -> bool:
    rows = table.rows[:20] if table_kinds.kind_of(table) not in ("note", "settings") else []
    return any(
        len(filled(row)) > 1 and header_roles(row) & _OF_TIMES and not _is_setting(row) for row in rows
    )


def _is_setting(row: Row) -> bool:
    return len(filled(row)) == 2 and without_settings(Table(row[0].source, [row]), {}, True).rows == []


def _has_times(table: Table) -> bool:
    if table_kinds.kind_of(table) in ("note", "settings") or _is_exported(table):
        return False
    return _heads_times(table) or bool(station_rows(table)) or table.source.sheet is None


def _read_without_times(book: DayBook, options: ReadOptions, draft: Draft) -> None:
    unit = SECONDS_IN.get((options.time_unit or "").casefold().rstrip("."))
    durations = Durations([(Cell(Source(), 1, 1, "1"), unit)], options.decimal)
    for table in book.others:
        rows = table.rows if table_kinds.kind_of(table) == "settings" else []
        if len(read_settings(rows, durations, options.decimal, draft)) == len(rows):
            is_spare = table_kinds.kind_of(table) == "note" or _is_exported(table) or len(table.rows) == 1
            draft.notes += [] if is_spare else [f"Not used: {table.title}."]
