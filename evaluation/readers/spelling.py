"""Names in the cells of a spreadsheet. What a cell would lose is written as its code, such as `<U+000D>`."""

import re
import unicodedata

INVISIBLE = "\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\xad"

_CODE = r"U\+(10[0-9A-F]{4}|[0-9A-F]{4,5})>"
_LOST = re.compile(
    rf"""
    [\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff{INVISIBLE}]
    | [^\S\n\x20] | \A\s | \s\Z
    | <(?={_CODE})
    | _(?=x[0-9A-Fa-f]{{4}}_)                       # an escape in xlsx
    | \A\#(?=(N/A|[A-Z/0]+[!?]|\#{{2,}})\Z)         # an error value
    | \A<(?=r>)                                     # rich text, to XlsxWriter
    | \AP(?=T\d+H\d\dM[\d.]+S\Z)                    # a duration in ods
    | \A[\[{{](?![^\]}}]*[\]}}])                    # in CSV, a list that goes on in the next field
    """,
    re.VERBOSE,
)


def spelt(text: str) -> str:
    """The text in a form that every table format keeps. Nearly all texts are their own form."""
    text = _LOST.sub(_coded, text)
    return text if unicodedata.is_normalized("NFC", text) else re.sub(r"[^\x00-\x7f]", _coded, text)


def unspelt(text: str) -> str:
    """The inverse of `spelt`."""
    return re.sub(f"<(?!U\\+0?D[89A-F]..>){_CODE}", lambda code: chr(int(code[1], 16)), text)


def _coded(letter: re.Match[str]) -> str:
    return f"<U+{ord(letter[0]):04X}>"
