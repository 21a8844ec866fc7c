"""Finding the task, model or station that a user means."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from functools import cache, lru_cache

from evaluation.errors import InputError, unknown
from evaluation.limits import MAX_STATIONS

_NUMBERED = re.compile(r"(\D*?)[\s_.#-]*0*(\d{1,9})")
_STRONG_SEPARATORS = re.compile("[,;|\n\uff0c\uff1b\u3001\u060c]")
_BRACKETS = re.compile(
    r"^((?:frozenset|set|list|tuple|array|c)\()?[\[({]?(?<=[\[({])(.*?)[\])}](?(1)\)?)$", re.DOTALL
)
_WEAK_SEPARATORS = re.compile(r"\s+(?:and|und|et|y|e|en|ve|och)\s+|[\s/&+]+")


@lru_cache(maxsize=50_000)
def loose(text: str) -> str:
    """Equal for spellings that differ in case, spacing, leading zeros or a closing `.0`."""
    text = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
    text = re.sub(r"(?<=\d)\.0?$", "", whole_number(text) or text)
    match = _NUMBERED.fullmatch(text) if len(text) < 100 and not text.startswith("-") else None
    return f"{match[1]}{int(match[2])}" if match else text


def whole_number(text: str) -> str | None:
    """The 10 of `10.0`, `10.00` or `1.0E+01`, as programs write ids."""
    if re.fullmatch(r"\d{1,9}(\.0+|([.,]\d{1,20})?[eE]\+\d{1,2}|\.\d{1,20}[eE]\d{1,2})", text):
        number = float(text.replace(",", "."))
        return str(int(number)) if number.is_integer() else None
    return None


class Names:
    """Looks a name up exactly, then loosely, then among `aliases`. A spelling that fits two finds neither."""

    def __init__(
        self, names: Sequence[str], what: str, *aliases: Sequence[str], simplify: Callable[[str], str] = str
    ) -> None:
        self.names, self.what, self._simplify = list(names), what, simplify
        self._exact = {name: position for position, name in enumerate(names)}
        self._loose: dict[str, int | None] = {}
        for spellings in (names, *aliases):
            found: dict[str, int | None] = {}
            for position, key in enumerate(map(loose, spellings)):
                found[key] = None if key in found else position
            self._loose = found | self._loose
        self._loose.pop("", None)

    def find(self, text: str) -> int | None:
        if text in self._exact:
            return self._exact[text]
        key = loose(text)
        return self._loose.get(key if key in self._loose else loose(self._simplify(text)))

    def position(self, text: str, error: Callable[[str], InputError]) -> int:
        if (found := self.find(text)) is None:
            raise error(unknown(self.what, text[:80], self.names))
        return found

    def split(self, text: str) -> list[str]:
        """The entries of a list. Separators inside a known name do not split it."""
        if self.find(text) is not None:
            return [text]
        entries = []
        for part in _STRONG_SEPARATORS.split(_BRACKETS.sub(r"\2", text)):
            part = part.strip()
            part = part if self.find(part) is not None else part.strip("'\"\u2018\u2019\u201c\u201d ")
            pieces = [piece for piece in _WEAK_SEPARATORS.split(f" {part}") if piece]
            known = self.find(part) is None and any(self.find(piece) is not None for piece in pieces)
            entries += pieces if known else [part]
        return [entry for entry in entries if entry]

    def positions(self, text: str, error: Callable[[str], InputError]) -> list[int]:
        return [self.position(entry, error) for entry in self.split(text)]


def less_remark(name: str) -> str:
    """The Shelf of `Shelf (m)`."""
    return re.sub(r"\s*[(\[].*", "", name) or name


def less_limit(label: str) -> str:
    """The Shelf of `Max shelf` or `Shelf limit`."""
    return re.sub(r"(?i)\b(limit|max(imum)?|capacity)\b\W*", "", label).strip(" :-")


def measure_names(names: Sequence[str]) -> Names:
    """A measure's unit is no part of its name."""
    return Names(names, "measure", list(map(less_remark, names)), simplify=less_remark)


def station_names(names: Sequence[str]) -> Names:
    """Stations answer to their names, and to their numbers along the line unless names are numbers.

    With no names they are S1, S2 and so on.
    """
    if not names:
        return _open_stations()
    numbers = [str(number + 1) for number in range(len(names))]
    if any(number_in(name) not in (None, at) for at, name in enumerate(names, 1)):
        return Names(names, "station", [str(number_in(name) or "") for name in names])
    return Names(
        names, "station", *([f"{word}{number}" for number in numbers] for word in ("", "S", "station"))
    )


@cache
def _open_stations() -> Names:
    return station_names([f"S{at + 1}" for at in range(MAX_STATIONS)])


def number_in(label: str) -> int | None:
    """The 3 of `3`, `S3` or `Station 03`."""
    match = _NUMBERED.fullmatch(loose(label)) if len(label) < 100 else None
    return int(match[2]) if match else None


def at_flag(flag: str) -> Callable[[str], InputError]:
    """Makes errors that name this flag as their place."""
    return lambda cause: InputError(cause, flag)
