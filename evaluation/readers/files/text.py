"""Files as text, JSON and TOML, however they were saved."""

import codecs
import json
import re
import tomllib
from os import PathLike
from pathlib import Path
from typing import Any

from evaluation.errors import InputError, in_file
from evaluation.limits import MAX_FILE_BYTES
from evaluation.readers.files.code_pages import code_page_of, telling_words

File = str | PathLike[str]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_FOREIGN = {
    b"PK\x03\x04": "a workbook or another zip archive",
    b"\xd0\xcf\x11\xe0": "an Office document",
    b"\x1f\x8b": "compressed with gzip",
    b"%PDF": "a PDF document",
    b"{\\rtf": "a rich-text document",
}
_STRING = r'"(?:[^"\\]|\\.)*"'


def read_bytes(path: File, limit: int = MAX_FILE_BYTES) -> bytes:
    """A file's content. Pipes work too, and are read no further than `limit`."""
    too_large = InputError(f"is larger than the limit of {limit // 10**6} MB", file=path)
    try:
        if Path(path).stat().st_size > limit:
            raise too_large
        with open(path, "rb") as file:
            data = file.read(limit + 1)
    except FileNotFoundError:
        raise InputError("no such file", file=path) from None
    except IsADirectoryError:
        raise InputError("is a folder; name a file", file=path) from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", file=path) from None
    if len(data) > limit:
        raise too_large
    return data


def read_text(path: File, encoding: str | None = None, notes: list[str] | None = None) -> str:
    """A file's text, with plain line ends. A guess at its code page is added to `notes`."""
    with in_file(path):
        return decode(read_bytes(path), encoding, notes)


def read_json(path: File, encoding: str | None = None, notes: list[str] | None = None) -> Any:
    """A JSON file's value. `notes` takes any guess about its encoding. Raises InputError."""
    with in_file(path):
        return parse_json(read_text(path, encoding, notes))


def read_toml(path: File, encoding: str | None = None, notes: list[str] | None = None) -> dict[str, Any]:
    """A TOML file's tables. `notes` takes any guess about its encoding. Raises InputError."""
    text = read_text(path, encoding, notes)
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError("is nested too deeply", file=path) from None
    except tomllib.TOMLDecodeError as error:
        hint = _typing_hint(text)
        if "\\" in text and re.search("escape|hex", str(error), re.IGNORECASE):
            hint = "; write a Windows path in single quotes, or with forward slashes"
        raise InputError(f"is not valid TOML: {error}{hint}", file=path) from None
    except ValueError:
        raise InputError("holds a number with too many digits", file=path) from None


def decode(data: bytes, encoding: str | None = None, notes: list[str] | None = None) -> str:
    """Text from bytes, in `encoding` or else the one they appear to have. Raises InputError."""
    for start, what in _FOREIGN.items():
        if data.startswith(start):
            raise InputError(f"is {what}, where plain text is needed")
    encoding = encoding or _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}; try cp1252 or utf-16", "--encoding") from None
    except UnicodeError as error:
        if encoding:
            raise InputError(f"is not valid {encoding} text ({error}); save it again as UTF-8") from None
        text, encoding = _decode_by_guess(data)
        if notes is not None:
            sample = ", ".join(map(repr, telling_words(text)))
            notes.append(
                f"Not UTF-8: read as {encoding}, which gives {sample}. If that is wrong, give --encoding."
            )
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if fenced := re.match(r"\s*```\w*(?=\s)", text):
        text = text[fenced.end() :].rstrip().removesuffix("```")
    if "\x00" in text:
        raise InputError("is not a text file")
    if not text.strip():
        raise InputError("is empty")
    return re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > max(len(data[:2000]) / 8, 4 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_by_guess(data: bytes) -> tuple[str, str]:
    text = data.decode(errors="surrogateescape")
    stray = re.compile("[\udc80-\udcff]")
    if len(re.findall(r"[^\x00-\x7f]", text[: 10**6])) > 2 * len(stray.findall(text[: 10**6])):
        mended = stray.sub(lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", "replace"), text)
        return mended, "UTF-8 with a few cp1252 letters"
    page = code_page_of(data)
    return data.decode(page, errors="replace"), page


def parse_json(text: str) -> Any:
    """Strict JSON: a repeated key, NaN and Infinity are refused with their place."""
    faults: list[object] = []

    def build(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        fields = dict(pairs)
        if len(fields) < len(pairs):
            seen = set()
            for key, _ in pairs:
                if key in seen:
                    fields[key] = fault("is given twice")
                seen.add(key)
        return fields

    def fault(cause: str) -> InputError:
        faults.append(cause)
        return InputError(cause)

    try:
        data = json.loads(
            text, object_pairs_hook=build, parse_constant=lambda word: fault(f"{word} is not a finite number")
        )
        if faults or re.search(r"\\u[dD][89a-fA-F]", text):
            _raise_fault(data, "")
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"is not valid JSON: {error.msg.lower()}{_json_hint(text)}", place) from None
    except RecursionError:
        raise InputError("is nested too deeply") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("holds a number with too many digits") from None
    return data


def _raise_fault(data: Any, place: str) -> None:
    if isinstance(data, InputError):
        raise InputError(data.cause, place.lstrip("."))
    if isinstance(data, str) and re.search("[\ud800-\udfff]", data):
        raise InputError("holds half of a Unicode surrogate pair", place.lstrip("."))
    if isinstance(data, dict):
        for key, value in data.items():
            _raise_fault(value, f"{place}.{key}")
    elif isinstance(data, list):
        for position, value in enumerate(data):
            _raise_fault(value, f"{place}[{position}]")


def _json_hint(text: str) -> str:
    bare = re.sub(_STRING, '""', text[:1_000_000])
    if re.search(r"//|/\*|#", bare):
        return "; JSON has no comments"
    if re.search(r",\s*[\]}]", bare):
        return "; remove the comma before a closing bracket"
    return "; JSON needs double quotes" if "'" in bare else _typing_hint(bare)


def _typing_hint(text: str) -> str:
    if re.search("[\u201c\u201d\u2018\u2019]", text):
        return "; replace curly quotes with straight ones"
    return "; replace no-break spaces with plain ones" if "\xa0" in text else ""
