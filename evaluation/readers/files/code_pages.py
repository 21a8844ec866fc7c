"""Which legacy code page a text is in. Detectors need prose, and a table has only a few words."""

import re
import unicodedata

_ALPHABETS = {
    "cp1252": "äöüß àâçéèêëîïôùûœ áéíóúñü ãõáéíóúâêôçà àèéìòù åäöæøé",
    "cp1254": "çğ\u0131İöşüâî",
    "cp1250": "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű ăâîşţ čćđšž",
    "cp1257": "ąčęėįšųūž āčēģīķļņšūž äöõüšž",
    "cp1258": "ăâđêôơưáàéèíóúù\u0300\u0301\u0303\u0309\u0323",
    "windows-1252": "áðéíóúýþæö",
    "cp850": "äöüß àâçéèêëîïôùû áéíóúñü ãõáéíóúâêôçà åäöæøé",
    "mac_roman": "äöüß àâçéèêëîïôùûœ áéíóúñü ãõáéíóúâêôçà åäöæøé",
}
"""The letters of each language in a Latin page. On a tie the earlier wins, so Icelandic stands apart."""
_FREQUENT = {
    **dict.fromkeys(("cp1251", "cp866", "koi8_r"), "оеаинтсрвлкмдпуі"),
    "cp1253": "αοιετσνηυρπκμλάέίόήςωγ",
    "cp1256": "اليمونرتبةعدسفكقح",
    "cp1255": "יוהלארתבמשנעדקחפ",
    "cp874": "านรอกเงมย่้วลดทิัีตะปบหขคส",
}
_COMMON = {
    "cp949": rb"[\xb0-\xc8][\xa1-\xfe]",
    "gb18030": rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]",
    "cp932": rb"[\x81-\x83\x88-\x97].",
    "cp950": rb"[\xa1\xa4-\xc6].",
}
"""Pages of two bytes to a character keep the characters of everyday use in these ranges."""


def code_page_of(data: bytes) -> str:
    """The page in which the letters best fit one language."""
    lines = b"\n".join(re.findall(rb"(?m)^[^\n]*?[\x80-\xff].*$", data[:2_000_000])[:300])
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{3,}|(?:[\x80-\xff][@-~]?){4,}", lines)))
    latin = min(_ALPHABETS, key=lambda page: _misfit(lines.decode(page, "replace"), page))
    other = max([*_COMMON, *_FREQUENT], key=lambda page: _share_usual(lines.decode(page, "replace"), page))
    is_latin = not _misfit(lines.decode(latin, "replace"), latin) and re.search(
        rb"[a-z][\x80-\xff]+[a-z]", lines
    )
    return other if 2 * in_runs > len(re.findall(rb"[\x80-\xff]", lines)) and not is_latin else latin


def telling_words(text: str) -> list[str]:
    """A few words that between them show the most letters beyond ASCII, so that none hides a wrong guess."""
    words = list(dict.fromkeys(re.findall(r"[^\s,;|\"]{0,12}[^\x00-\x7f][^\s,;|\"]{0,12}", text[:100_000])))
    shown: list[str] = []
    for _ in range(4):
        fresh = {word: sum(not each.isascii() for each in set(word) - set("".join(shown))) for word in words}
        shown += [word for word in sorted(words, key=lambda each: -fresh[each])[:1] if fresh[word]]
    return shown


def _misfit(text: str, page: str) -> float:
    """Counts letters of other languages, symbols within words, and capitals after small letters."""
    letters, odd = [], 0
    for match in re.finditer(r"[^\x00-\x7f]", text):
        letter, before, after = (
            match[0],
            text[match.start() - 1 : match.start()],
            text[match.end() : match.end() + 1],
        )
        if letter in "\ufffdƒ\u02c6‡†‰¤¦¨¯\xb8":
            odd += 2
        elif unicodedata.category(letter)[0] in "LM" and (letter not in "ºª" or after.isalpha()):
            letters += [letter if letter == "İ" else letter.lower()] * (letter != "µ")
            odd += letter.isupper() and before.islower()
        elif letter not in "\u2019\u2018\u201c\u201d\u2013\u2014\u2026\xa0°ºª®™":
            in_word = text[match.start() - 2 : match.start()].isalpha() and letter in "³¹¿¼¾"
            odd += in_word or (before.isalpha() and after.isalpha())
    foreign = min(sum(each not in alphabet for each in letters) for alphabet in _ALPHABETS[page].split())
    # Western files often mix languages, as in the names of people.
    return odd + foreign * (0.5 if page == "cp1252" else 1)


def _share_usual(text: str, page: str) -> float:
    letters = re.findall(r"[^\x00-\x7f]", text)
    if page in _COMMON:
        usual: float = sum(bool(re.fullmatch(_COMMON[page], each.encode(page, "ignore"))) for each in letters)
    else:
        usual = sum(0.9 ** each.isupper() for each in letters if each.lower() in _FREQUENT[page])
        usual -= sum(one.islower() and other.isupper() for one, other in re.findall(r"(?=(\w)(\w))", text))
    return (usual - 3 * letters.count("\ufffd")) / max(len(letters), 1)
