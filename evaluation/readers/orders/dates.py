"""Dates, times of day and weekdays as people type them, in the spelling that an instance keeps."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import date, datetime, timedelta

from evaluation.errors import InputError
from evaluation.paced.clock_fields import DAY, WEEKDAYS, moment_of, moment_text
from evaluation.readers.cells import Cell
from evaluation.readers.choices import Choice, offer
from evaluation.readers.spelling import unspelt

_TIME = re.compile(
    r"(?i)(.*?)(?:^|(?<=\d)T|[\s,]+)(\d\d?)(?:[:h](\d\d)(?::(\d\d)(?:[.,]\d+)?)?|(?=\s?[ap]))"
    r"\s?(?:([ap])\.?m\.?|uhr|h)?\s?(Z|[+-]\d\d:?\d\d)?"
)
_SHORT = re.compile(r"(\d\d?)([/.-]) ?(\d\d?)\2 ?(\d{4}|\d\d)\b")
_FORMATS = ("%Y %m %d", "%d %b %Y", "%d %B %Y", "%d %b %y", "%b %d %Y", "%B %d %Y")
_DAY_NAMES = (
    "mo|lun",
    "tu|di(?!m)|mar",
    "we(?!e)|mi|mer",
    "th|do(?!m)|jeu|jue",
    "fr|ven|vie",
    "sa",
    "su|so|dim|dom",
)
_DASH = r"\s*(?:[-\u2013\u2014]|\bto\b|\bbis\b)\s*"
Error = Callable[[str], InputError]


class Dates:
    """Reads entries that belong together: one 13/01/2027 among `texts` says what 02/01/2027 means."""

    def __init__(self, texts: Iterable[str], order: str | None) -> None:
        short = [match for text in texts for match in _SHORT.finditer(text[:2000]) if match[2] != "."]
        shown = {name for name, part in (("dmy", 1), ("mdy", 3)) for each in short if int(each[part]) > 12}
        self._order = order or (shown.pop() if len(shown) == 1 else None)

    def cell(self, cell: Cell) -> str:
        if cell.fault:
            raise cell.error(cell.fault)
        if cell.value is None or isinstance(cell.value, float):
            return self.text(cell.text, cell.error)
        if isinstance(moment := cell.value, datetime):
            moment = (moment + timedelta(seconds=0.5) * (moment.year < 9999)).replace(microsecond=0)
        elif isinstance(moment, date) and "h" in cell.number_format.lower():
            moment = datetime.combine(moment, datetime.min.time())
        if isinstance(moment, timedelta) and not timedelta() <= moment <= DAY:
            raise cell.error(f"{cell.text} is no time of day")
        return moment_text(moment)

    def text(self, text: str, error: Error) -> str:
        day, clock = text.strip()[:80], ""
        if match := _TIME.fullmatch(day):
            day, hours, half = match[1], int(match[2]), (match[5] or "").lower()
            hours = hours % 12 + 12 * (half == "p") if half and hours <= 12 else hours
            clock = f"{hours:02}:{match[3] or '00'}:{match[4] or '00'}{match[6] or ''}"
        day = re.sub(r"(?i)^(?:mo|tu|we|th|fr|sa|su|di|mi|do|so)[a-z]*\.?,? +", "", day)
        short = _SHORT.fullmatch(day)
        if short and short[2] != "." and not self._order and 12 >= int(short[1]) != int(short[3]) <= 12:
            orders = (("day", "dmy"), ("month", "mdy"))
            choices = (Choice(f"take the {part} first", {"date_order": order}) for part, order in orders)
            raise offer(error(f"{day} may have the day or the month first"), *choices)
        with suppress(ValueError, OverflowError):
            if day and clock == "24:00:00":
                return f"{self._date(day) + DAY} 00:00"
            return moment_text(moment_of(f"{self._date(day) if day else ''} {clock}".strip()))
        raise error(f"{text[:60]!r} is no date or time; write it as 2027-03-01, 14:00 or 2027-03-01 14:00")

    def days(self, text: str, error: Error) -> list[str]:
        """The dates of a list, which may hold ranges: `2027-03-26, 2027-12-24 to 2027-12-31`."""
        days = []
        for part in filter(str.strip, re.split(r"[;\n]|,(?! ?\d{4}\b(?![-/]))", text)):
            ends = [
                moment_of(self.text(end, error)[:10])
                for end in re.split(r" (?:to|bis|[-\u2013]) |\.\.", part)
            ]
            first, last = ends[0], ends[-1]
            if (
                not (isinstance(first, date) and isinstance(last, date) and 0 <= (last - first).days < 367)
                or ends[2:]
            ):
                raise error(f"{part.strip()[:60]!r} is neither a date nor the days from one to another")
            days += [str(first + DAY * count) for count in range((last - first).days + 1)]
        return days

    def _date(self, text: str) -> date:
        if match := _SHORT.fullmatch(text):
            day, month, year = int(match[1]), int(match[3]), int(match[4])
            is_turned = self._order == "mdy" or (month > 12 and not self._order)
            return date(year + 2000 * (year < 100), *((day, month) if is_turned else (month, day)))
        words = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1 \2 \3", " ".join(re.findall(r"[^\W_]+", text)))
        for form in _FORMATS:
            with suppress(ValueError):
                return datetime.strptime(re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", words), form).date()
        raise ValueError(text)


def shown(cell: Cell) -> str:
    """A cell's text, with the time of day of a date that has one."""
    return moment_text(cell.value) if isinstance(cell.value, date) else unspelt(cell.text)


def time_of_day(text: str, error: Error) -> str:
    """Where nothing else can be meant, 6, 0600 and 6.00 are times too."""
    match = re.fullmatch(r"(\d\d?)(?:[.,]?([0-5]\d))?\s?(?:h|Uhr)?", text.strip())
    with suppress(InputError):
        found = Dates((), None).text(f"{match[1]}:{match[2] or '00'}" if match else text, error)
        if isinstance(moment_of(found), timedelta):
            return found
    raise error(f"should be a time of day such as 06:00, got {text[:60]!r}")


def spans_in(text: str, error: Error) -> list[list[str]]:
    """`09:00-09:15, 11:30-12:00`"""
    spans = [
        re.split(_DASH, part)
        for part in re.split(r"[,;&+\n]|\band\b|(?<=\d\d) +(?=\d)", text)
        if part.strip()
    ]
    if any(len(span) != 2 for span in spans):
        raise error(f"should say from when until when, as 09:00-09:15, 11:30-12:00; got {text[:60]!r}")
    return [[time_of_day(each, error) for each in span] for span in spans]


def weekdays_in(text: str, error: Error) -> list[str]:
    """`Mon-Fri` or `Mon, Wed, Sat`. A range may pass the weekend."""
    text = re.sub(r"daily|every ?day|all( days)?|täglich", "mo-su", text.casefold())
    text, days = re.sub("weekends?", "sa-su", re.sub("week ?days", "mo-fr", text)), set()
    for part in re.findall(r"[^\s,;/&+]+", re.sub(_DASH, "-", re.sub(r"\band\b", ",", text))) or [""]:
        ends = [[at for at, name in enumerate(_DAY_NAMES) if re.match(name, end)] for end in part.split("-")]
        if not all(ends) or len(ends) > 2:
            raise error(f"should be days such as Mon-Fri or Mon, Wed, Sat; got {part[:60]!r}")
        days |= {(ends[0][0] + step) % 7 for step in range((ends[-1][0] - ends[0][0]) % 7 + 1)}
    return [WEEKDAYS[day] for day in sorted(days)]
