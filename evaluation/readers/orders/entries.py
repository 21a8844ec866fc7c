"""The entries of an order list or a rule, as people type them: ticks, counts, ratios and lists of options."""

import re
import unicodedata
from collections.abc import Callable, Collection, Sequence

from evaluation.errors import InputError
from evaluation.limits import MAX_UNITS
from evaluation.readers.cells import Cell, Table, filled
from evaluation.readers.values.numbers import Numbers
from evaluation.readers.values.vocabulary import means_none

_YES = re.compile(
    r"1([.,]0+)?|[x\u00d7✗✘✓✔☑☒✅●•*+]\ufe0f?|y|yes|t|true|j|ja|wahr|oui|vrai|s[iíì]m?|verdadero|vero"
)
_NO = re.compile(r"0([.,]0+)?|☐|n|no|f|false|nein|nee|falsch|non|faux|não|nao|falso")
_RATIO = re.compile(r"(\d{1,9})\s*(?:[/:]|in|of|out of|per|von|aus|sur|de|su)\s*(\d{1,9})")

_SEPARATOR = r"[,;|\n\uff0c\uff1b\u3001]|\+(?=\s*[^\s+,;|])"
"""A plus with nothing after it is part of a name, as in Nav+."""

Entries = dict[str, Cell]
"""A row's cells by role. A second column of one role has a `+` after that, a third two."""


def rows_under(
    table: Table, patterns: dict[str, str], fits: Callable[[Entries], object], most_others: int = 50
) -> list[Entries] | None:
    """The rows under the first row of headers that `fits`; None if there is none. The first pattern wins."""
    for at, row in enumerate(table.rows[:20]):
        columns: dict[str, int] = {}
        for index, cell in enumerate(row[:50]):
            for role in [role for role in patterns if re.fullmatch(patterns[role], words_of(cell.text))][:1]:
                columns[role + "+" * sum(each.rstrip("+") == role for each in columns)] = index
        if len(filled(row)) - len(columns) <= most_others and fits(
            {role: row[columns[role]] for role in columns}
        ):
            rows = ({role: each[index] for role, index in columns.items()} for each in table.rows[at + 1 :])
            found = [cells for cells in rows if any(cell.text for cell in cells.values())]
            for cell in (cell for cells in found for cell in cells.values() if cell.struck):
                raise cell.error("is struck through; delete the row, or remove the line through it")
            return found
    return None


def words_of(text: str) -> str:
    """A header or label without its case, its stops and its remark in brackets."""
    return " ".join(re.sub(r"\(.*\)|\[.*\]|[_:.-]", " ", text[:80]).casefold().split())


def name_key(text: str) -> str:
    """Equal for colours or options that differ only in case, spacing, width of letters or a closing stop."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split()).rstrip(".\u3002 ") or text


def names_in_list(text: str, known: Collection[str] = ()) -> list[str]:
    """The names in a cell that lists them. One in double quotes, or `known`, is not split."""
    if text in known:
        return [text]
    whole = sorted((each for each in known if each in text and re.search(_SEPARATOR, f"{each}x")), key=len)
    kept = "|".join(map(re.escape, whole[::-1])) or "(?!)"
    text, names = (
        re.sub(r"(?s)^[\[{](.*)[\]}]$|^\(([^()]*)\)$", lambda inner: inner[1] or inner[2] or "", text),
        [],
    )
    for match in re.finditer(rf'(?s) *(?:"((?:[^"]|"")+)"|({kept})|(.*?)) *(?:{_SEPARATOR}|\Z)', text):
        plain = re.sub(r"^'(.*)'$", r"\1", match[3] or "")
        name = (match[1] or "").replace('""', '"') or match[2]
        names += [name or plain] if name or plain in known or not (means_none(plain) or plain == "0") else []
    return names


def list_of_names(names: Sequence[str], known: Collection[str]) -> str:
    """The inverse of `names_in_list`, with quotes only where they are needed."""
    quoted = ['"' + name.replace('"', '""') + '"' for name in names]
    text = ", ".join(
        name if names_in_list(name) == [name] else safe for name, safe in zip(names, quoted, strict=True)
    )
    return text if names_in_list(text) == names_in_list(text, known) == list(names) else ", ".join(quoted)


def tick_in(cell: Cell) -> bool | None:
    """Whether a cell says yes; None if it says neither yes nor no. A blank says no."""
    text = cell.text.casefold()
    if cell.fault:
        return None
    return True if _YES.fullmatch(text) else False if _NO.fullmatch(text) or means_none(text) else None


def is_ticked(cell: Cell) -> bool:
    """As `tick_in`, with an InputError for any other entry."""
    if (tick := tick_in(cell)) is None:
        raise cell.error(
            cell.fault or f"{cell.text[:60]!r} is neither yes nor no; write 1 or 0, yes or no, or x"
        )
    return tick


def whole_in(cell: Cell, least: int = 1, decimal: str | None = None) -> int:
    """A count or a position. `1,250` is over a thousand here, since it cannot be a fraction."""
    if cell.value is None and not decimal and re.fullmatch(r"[1-9]\d{0,2}[.,](?!000)\d{3}", cell.text):
        return int(re.sub("[.,]", "", cell.text))
    number = Numbers((), decimal).read(cell)
    if number < least or not number.is_integer():
        raise cell.error(f"should be a whole number from {least}, got {cell.text[:60]!r}")
    return int(number)


def ratio_in(text: str, error: Callable[[str], InputError]) -> tuple[int, int]:
    """The most and the window of `1/3`, `1:3` or `1 in 3`."""
    if not (match := _RATIO.fullmatch(text.strip().casefold())):
        raise error(f"should be a ratio such as 1/3 or 1 in 3, got {text[:60]!r}")
    return checked_ratio(int(match[1]), int(match[2]), error)


def checked_ratio(most: int, window: int, error: Callable[[str], InputError]) -> tuple[int, int]:
    """Refuse a ratio that is the wrong way round, or has no window."""
    if not 1 <= window <= MAX_UNITS or most > window:
        raise error(f"at most {most} in {window} is no rule; the most comes first, then the window, as 1/3")
    return most, window
