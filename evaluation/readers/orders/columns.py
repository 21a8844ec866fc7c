"""Knowing a list of orders by its headers, and what each of its columns holds."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache

from evaluation.readers.cells import Cell, Row, Source, Table, filled
from evaluation.readers.choices import Choice, offer
from evaluation.readers.options import ReadOptions, flag_of
from evaluation.readers.orders.entries import tick_in
from evaluation.readers.sheets.grid import MAX_COLUMNS, Column, Grid, grid_under
from evaluation.readers.values.names import loose
from evaluation.readers.values.vocabulary import is_station

_NUMBER = r"(?:no|nr|num|number|numero|nummer|n|id|ref|code|name)"
_ROLES = {
    "order": rf"(?:{_NUMBER} (?:de |di )?)?(?:(?:sales|work|production|customer|prod|build) )?"
    r"(?:order|(?:fertigungs|kunden)?auftrags?|commande|pedido|orden|ordem|ordine|vin|ident|chassis|serial|job"
    rf"|wo|po)(?: ?{_NUMBER})?",
    "position": rf"(?:launch |build )?(?:pos|position|posicion|seq|sequence|seq ?rank|reihenfolge|slot)"
    rf"(?: {_NUMBER})?",
    "model": rf"(?:model|modell|modele|modelo|modello|product|produkt|produit|producto|variante?)"
    rf"(?: {_NUMBER})?",
    "type": rf"(?:(?:vehicle|body|car) )?(?:type|typ|tipo|sku|item|part|article|artikel)(?: {_NUMBER})?",
    "colour": r"(?:(?:paint|body|exterior) )?(?:colou?r|paint|farbe|lack|couleur|teinte|colore|kleur|cor)"
    rf"(?: {_NUMBER})?",
    "due": r"(?:due|deadline|latest|deliver\w*|\w*termin|fallig\w*|echeance|entrega|scadenza)"
    r"(?: (?:by|at|pos|position|slot|date|time))*",
    "earliest": r"(?:earliest|not before|fruhest\w*|(?:(?:parts?|material) )?(?:available|ready) (?:from|at))"
    r"(?: (?:start|launch|pos|position|slot|date|time))*|(?:parts?|material) arriv\w+(?: date| time)?",
    "options": r"(?:options?|optionen|opciones|opzioni|features|extras|equipment|(?:sonder)?ausstattung)"
    r"(?: list| codes?)?",
    "quantity": r"qty|quantity|demand|units|count|menge|anzahl|stuck(?:zahl)?|"
    r"quantite|cantidad|quantidade|quantita",
    "aside": r"customer|kunde|cliente?|dealer|lead(?: time)?|release(?: date| time)?",
}
_NAMED = ("order", "model", "colour", "due", "earliest")
"""The roles that a flag can give to a column."""
_LAUNCH_LIST = ["Position", "Order", "Model", "Colour", "Options"]
EXPORTED = ("Launch time", "Shift", "Late by", "Change", "Was at", "Crowded")
"""Columns of a launch list that describe the plan, and not the orders."""
OWN = " (yours)"
"""An export adds it to the header of a user's column that would otherwise be taken for one of its own."""
_PREVIOUS = re.compile(r"(?i)previous|yesterday|launched|vortag|gestern|veille|\bayer\b")
_SEARCHED_ROWS = 30


@dataclass
class OrderColumns:
    """`others` have no role: options to tick, or anything else."""

    grid: Grid
    roles: dict[str, Column] = field(default_factory=dict)
    others: list[Column] = field(default_factory=list)

    @property
    def is_export(self) -> bool:
        """Whether it is a launch list as exported, in which a blank colour means none."""
        return {"Position", "Options"} <= {column.header for column in self.grid.columns}


def order_grid(table: Table, options: ReadOptions, is_sure: bool = False) -> Grid | None:
    """The table under its headers, if it lists orders.

    It has no tasks, and two signs of orders, such as a model, a colour, or options that are ticked. Beside a
    column of times it needs three, and where the user `is_sure`, one.
    """
    ruled = {loose(re.split("[=:]", rule)[0]) for rule in options.spacing or ()}
    named = {loose(name) for role in _NAMED if (name := getattr(options, role))}
    for at, row in enumerate(table.rows[:_SEARCHED_ROWS]):
        if options.header_row not in (None, row[0].row):
            continue
        if len(row) > MAX_COLUMNS:
            break
        own = [cell.text for cell in filled(row)]
        if own[:5] == _LAUNCH_LIST:
            body = table.rows[at + 1 :]
            columns = [
                Column(index, top.text, top, [each[index] for each in body]) for index, top in enumerate(row)
            ]
            return Grid(table, table.rows[:at], row, body, columns)
        roles = {role_of(text) for text in own} - {None}
        flagged = any(loose(text) in ruled | named for text in own)
        is_title = len(own) == 1 and any(len(filled(below)) > 1 for below in table.rows[at + 1 : at + 2])
        if not (roles or flagged) or is_title or _is_labelled(row):
            continue
        grid = grid_under(table, at)
        unnamed = [
            each for each in grid.columns if not role_of(each.header) and loose(each.header) not in named
        ]
        if not is_sure and (_lists_tasks(unnamed) or (_has_times(unnamed) and len(roles) + flagged < 3)):
            return None
        # A matrix of precedence has its rows' names over its ticks.
        named_rows = {row[0].text for row in grid.rows}
        ticks = any(
            is_option(each) and each.entries for each in grid.columns if each.header not in {"", *named_rows}
        )
        signs = len(roles - {"position", "quantity", "type", "earliest"}) + max(ticks, flagged)
        signs += {"order", "type", "quantity"} <= roles or {"order", "earliest"} <= roles
        if signs > 1 or (signs and is_sure) or (named and flagged):
            return grid
    return None


def launch_list(table: Table) -> Grid | None:
    """A plan's table, if it has a column of order numbers. A sheet of earlier units is no part of a plan."""
    grid = None if is_previous(table) else order_grid(table, ReadOptions(), is_sure=True)
    return grid if grid and any(role_of(column.header) == "order" for column in grid.columns) else None


def is_previous(table: Table) -> bool:
    """Whether a sheet's name says that its units are already launched."""
    return bool(_PREVIOUS.search(table.source.sheet or ""))


def order_columns(grid: Grid, options: ReadOptions, by_flags: bool = True) -> OrderColumns:
    """The columns' roles. Unless `by_flags`, a column that a flag names may be absent."""
    found = OrderColumns(grid)
    ignored = [grid.find(name) for name in options.ignore or ()]
    for flag in _NAMED:
        name = getattr(options, flag)
        if column := name and (grid.named(name, flag_of(flag)) if by_flags else grid.find(name)):
            found.roles[flag] = column
    flagged = dict(found.roles)
    for column in grid.columns:
        if column in ignored or column in flagged.values() or not (column.header or column.entries):
            continue
        role = role_of(column.header)
        if found.is_export and column.header in EXPORTED:
            continue
        if role in (None, "aside") or role in flagged:
            found.others.append(column)
        elif (first := found.roles.setdefault(role, column)) is not column:
            error = column.top.error(f"{first.label} and {column.label} both look like the {role} column")
            pairs = ((first, column), (column, first))
            raise offer(
                error, *(Choice(f"use {one.label}", {"ignore": [other.letter]}) for one, other in pairs)
            )
    for blank in found.roles.keys() & {"order", "model", "type", "colour", "quantity"}:
        if not any(cell.text for cell in found.roles[blank].cells):
            del found.roles[blank]
    if (kind := found.roles.pop("type", None)) and found.roles.setdefault("model", kind) is not kind:
        found.others.append(kind)
    if "order" not in found.roles:
        numbered = (each for each in found.others if each.heading.is_just("id", "number") and each.entries)
        if ids := next(numbered, None):
            found.roles["order"] = ids
            found.others.remove(ids)
    return found


@lru_cache(maxsize=20_000)
def role_of(header: str) -> str | None:
    """What a header says of its column, whatever its case, accents and remark in brackets."""
    if header.endswith(OWN):
        return None
    text = unicodedata.normalize("NFKD", re.sub(r"\(.*\)|\[.*\]", "", header[:80]))
    text = re.sub(
        r"(?<=[a-z])(?=[A-Z])", " ", "".join(each for each in text if not unicodedata.combining(each))
    )
    words = " ".join(re.findall(r"[^\W_]+", text.casefold()))
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, words)), None)


def is_option(column: Column) -> bool:
    """Whether a column holds nothing but yes and no."""
    cells = (cell for cell in column.cells if cell.text != column.header)
    return role_of(column.header) is None and all(tick_in(cell) is not None for cell in cells)


def is_mistakable(header: str, entries: Iterable[str | None], options: Iterable[str]) -> bool:
    """Whether a user's own column would be read back as something else, so that its header needs `OWN`."""
    is_ticks = all(tick_in(Cell(Source(), 1, 1, (entry or "").strip())) is not None for entry in entries)
    is_taken = header in EXPORTED or header.endswith(OWN) or loose(header) in map(loose, options)
    return is_ticks or is_taken or role_of(header) not in (None, "aside")


def _lists_tasks(columns: list[Column]) -> bool:
    worded = (each for each in columns if not each.heading.guessed and not (each.entries and is_option(each)))
    return any(each.heading.is_just("task", "predecessor", "successor") for each in worded)


def _has_times(columns: list[Column]) -> bool:
    said = (
        each
        for each in columns
        if each.heading.role in ("time", "task", "predecessor", "successor") or is_station(each.header)
    )
    return any(not is_option(each) for each in said)


def _is_labelled(row: Row) -> bool:
    """Whether a row is labels with their values, as `Model: | A`, and not headers."""
    return any(cell.text.endswith(":") for cell in filled(row)) and not all(
        cell.text.endswith(":") for cell in filled(row)
    )
