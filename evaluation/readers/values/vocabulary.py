"""What a header means, whatever its language, case, unit or spelling."""

import re
import tomllib
import unicodedata
from dataclasses import dataclass
from difflib import SequenceMatcher, get_close_matches
from functools import cache, lru_cache
from itertools import pairwise
from pathlib import Path

_UNITS = {
    1.0: "s sec secs second seconds sek sekunde sekunden seg segundos secondes secondi detik sn с сек 秒 초",  # noqa: RUF001
    60.0: "min mins minute minutes minuten minutos minuti menit dk мин 分 分钟 분",
    3600.0: "h hr hrs hour hours stunden heures horas ч 小时",
    0.001: "ms",
    0.6: "cmin",
    0.036: "tmu",
}
SECONDS_IN = {word: seconds for seconds, words in _UNITS.items() for word in words.split()}

_UNIT = "|".join(sorted(SECONDS_IN, key=len, reverse=True))
_MARKED_UNIT = re.compile(
    rf"[(\[]\s*(?:(?:in|en)\s+)?({_UNIT})\.?\s*(?:/\s*\w+\s*)?[)\]]|(?:/|,|\b(?:in|en)\s)\s*({_UNIT})\.?$",
    re.IGNORECASE,
)
_BARE_UNIT = re.compile(rf"(?:^(?=...)|[\s_-]|(?<=[a-z])(?=[A-Z]))((?i:{_UNIT})(?<=[^\W_]{{2}})|s)\.?$")
_CLOCK_UNIT = re.compile(r"[(\[]?\b(?:(h+:)?(?:m+|min):(?:s+|sec)|(h+:m+))\b[)\]]?", re.IGNORECASE)
_WORD = re.compile(r"[nN][°º]|[#№€$]|\d+|[^\W\d_]+")
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])")
_NONE = re.compile(
    r"[-\u2010-\u2015\u2212_./\\\s]*|[\[({]\s*[\])}]|∅|ø|n\.?/?a\.?|none|nil|null|nan|no|keine?r?|aucune?|néant"
    r"|<na>|(?:frozenset|set|list|tuple|array|c|character|integer|numeric)\((?:0|\[\].*)?\)"
    r"|ningun[oa]|nenhuma?|nessun[oa]|geen|brak|yok|нет|无|なし|없음",
    re.IGNORECASE,
)
_ROLES = (
    *("predecessor", "successor", "spread", "barred", "apart", "together", "fixed", "note", "available"),
    *("stoppage", "cost", "takt", "launch", "changeover", "time", "before", "after", "other", "length"),
    *("speed", "load", "rule", "demand", "share", "station", "description", "model", "task", "id", "number"),
    *("current", "total", "mean", "extreme", "trial", "from", "to", "arcs", "settings"),
)
"""A header of several words means the first of these that it holds."""


@dataclass(frozen=True)
class Heading:
    """`rest` is the text less its unit and its words for time and model: what may name a model."""

    role: str | None
    meanings: frozenset[str]
    senses: frozenset[str]
    """The meanings, with their narrower senses."""
    unknown: tuple[str, ...]
    rest: str
    unit: float | None
    """Seconds in the unit that it names."""
    guessed: bool
    """Whether some word only resembles a known one."""

    def says(self, *meanings: str) -> bool:
        return not self.senses.isdisjoint(meanings)

    def is_just(self, *roles: str) -> bool:
        return self.role in roles and not self.unknown

    def says_just(self, *meanings: str) -> bool:
        return self.says(*meanings) and not self.unknown


@lru_cache(maxsize=20_000)
def heading(text: str) -> Heading:
    """What a header's words mean, with its unit and the words that are not known."""
    text, unit = _without_unit(" ".join(unicodedata.normalize("NFKC", text[:200]).split()))
    spans = [(word.start(), word.end()) for word in _WORD.finditer(text)]
    cuts = [cut.start() for cut in _CAMEL.finditer(text)]
    words = [
        (start, end)
        for first, last in spans
        for edges in [[first, *(cut for cut in cuts if first < cut < last), last]]
        for start, end in pairwise(edges)
    ]
    senses, unknown, guessed = {"spread"} if "±" in text or "+/-" in text else set(), [], False
    spare: list[tuple[int, int, str]] = []
    while words:
        for count in range(min(3, len(words)), 0, -1):
            key = "_".join(_fold(text[start:end]) for start, end in words[:count])
            if meaning := _entries().get(key) or (_nearest(key) if count == 1 else None):
                break
        start, end = words[0][0], words[count - 1][1]
        words = words[count:]
        if meaning:
            senses.add(meaning)
            guessed |= key not in _entries()
        else:
            unknown.append(text[start:end])
        broad = (meaning or "").partition(".")[0]
        if broad in ("time", "model") or (broad in ("task", "filler") and key in _entries()):
            spare.append((start, end, broad))
    meanings = frozenset(each.partition(".")[0] for each in senses)
    left = _less(text, spare, any(word[1:].isalpha() for word in unknown))
    role = next((role for role in _ROLES if role in meanings), "time" if unit and not left else None)
    narrow = meanings | {each.rpartition(".")[2] for each in senses}
    return Heading(role, meanings, narrow, tuple(unknown), left, unit, guessed)


def _less(text: str, spare: list[tuple[int, int, str]], is_name: bool) -> str:
    """Without the spare words, unless they are part of a name, as in `Step-through` or `Time Day cab`."""
    left, last = text, max((end for _, end, meaning in spare if meaning in ("time", "model")), default=0)
    for start, end, meaning in spare:
        leads = meaning == "filler" and text[start:end].islower() and text[end : end + 1] != "-"
        if not is_name or end <= last or (last and leads):
            left = left[:start] + " " * (end - start) + left[end:]
    return left if left == text else " ".join(re.sub(r"[()\[\]]", " ", left).split()).strip(" _-:/,.\u2013")


def model_key(name: str) -> str:
    """The A of `Model A` or `Time A (s)`."""
    return heading(name).rest or name


def is_station(label: str) -> bool:
    """`S1`, `WS 02`, `Station A`, `Operator 3` and the like."""
    numbered = re.fullmatch(
        r"(?i)(s|st|sta|ws|operator|op[eé]rateur|operario|worker|werker)\W*\d+", heading(label).rest
    )
    return bool(numbered) or (heading(label).says("station") and bool(re.search(r"\d|\b[A-Z]$", label)))


@lru_cache(maxsize=50_000)
def means_none(text: str) -> bool:
    """Blank, a dash, `[]`, `n/a` and the like."""
    return bool(_NONE.fullmatch(text))


def _without_unit(text: str) -> tuple[str, float | None]:
    if clock := _CLOCK_UNIT.search(text):
        return text.replace(clock[0], "").strip(), 3600.0 if clock[2] else 1.0
    match = _MARKED_UNIT.search(text) or _BARE_UNIT.search(text)
    word = match[match.lastindex or 0] if match else ""
    # (S) and (H) are sizes more often than units, unless the whole header is in capitals.
    if not match or word.lower() not in SECONDS_IN or (word in ("S", "H") and not text.isupper()):
        return text, None
    return (text[: match.start()] + text[match.end() :]).strip(), SECONDS_IN[word.lower()]


def _fold(word: str) -> str:
    letters = unicodedata.normalize("NFKD", word.casefold().replace("\u0131", "i"))
    return unicodedata.normalize("NFC", "".join(each for each in letters if not unicodedata.combining(each)))


@cache
def _entries() -> dict[str, str]:
    lists = tomllib.loads(Path(__file__).with_name("words.toml").read_text(encoding="utf-8"))
    senses = {
        f"{meaning}.{sense}".rstrip("."): words
        for meaning, own in lists.items()
        for sense, words in (own if isinstance(own, dict) else {"": own}).items()
    }
    return {_fold(word): sense for sense, words in reversed(senses.items()) for word in words.split()}


@cache
def _compound_parts() -> re.Pattern[str]:
    """Words that count inside longer ones: long words, and those of scripts without spaces."""
    parts = [entry for entry in _entries() if len(entry) >= 7 or entry[0] >= "\u3040"]
    longest_first = sorted([*parts, "zeit", "dauer", "tijd"], key=len, reverse=True)
    return re.compile(f"(?=({'|'.join(longest_first)}))")


@cache
def _long_entries(first: str) -> list[str]:
    return [entry for entry in _entries() if len(entry) >= 6 and entry[0] == first]


@lru_cache(maxsize=20_000)
def _nearest(word: str) -> str | None:
    """The meaning of a compound or misspelt word."""
    entries = _entries()
    if word.isdigit() or (len(word) < 3 and word.isascii()):
        return None
    if word[0] == "p" and SequenceMatcher(None, word.removesuffix("s"), "predecessor").quick_ratio() > 0.85:
        return "predecessor"
    parts = {entries[part].partition(".")[0]: entries[part] for part in _compound_parts().findall(word)}
    if found := next((parts[role] for role in _ROLES if role in parts), None):
        return found
    for entry in ("time", "task"):
        swapped = word[0] == "t" and sorted(word) == sorted(entry) and word != "item"
        if swapped or word in (entry[0] + entry[2:], entry[:2] + entry[3:]):
            return entry
    alike = [entry for entry in _long_entries(word[0]) if abs(len(entry) - len(word)) < 4]
    close = get_close_matches(word, alike, n=1, cutoff=0.82) if len(word) >= 5 else []
    return entries[close[0]] if close else None
