"""Turns the bytes of a text file into text, however it was saved."""

import codecs
import re
from pathlib import Path

from ewars.errors import InputError
from ewars.ingest.limits import check_bytes

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "áàâãäåæçéèêëíîïñóôõöøœúùûüßš"
_ALPHABETS = (
    ("cp1252", _WESTERN),
    ("cp1250", "ąćęłńóśźż"),
    ("cp1250", "áäčćďđéěíĺľňóôŕřšťúůýž"),
    ("cp1250", "áéíóöőúüű"),
    ("cp1250", "ăâîşţ"),
    ("cp1254", "âçğıîöşûüİ"),
    ("cp850", _WESTERN),
    ("mac_roman", _WESTERN),
)
_OTHER_PAGES = ["cp1251", "cp1256", "cp1253", "cp1255", "cp874", "cp1258", "gb18030", "cp932", "cp949", "cp950"]
_SIGNS = "°ºª–—‘’“”«»µ²³×±·…§€©®¿¡´\xa0"
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]*")
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19]")


def decode_text(path: Path) -> str:
    """The text of a file in any encoding that Notepad or Excel saves, with `\\n` for its line ends."""
    check_bytes(path.name, path.stat().st_size)
    return as_utf8(path.read_bytes(), path.name)[0].decode().replace("\r\n", "\n").replace("\r", "\n")


def as_utf8(data: bytes, name: str, encoding: str | None = None) -> tuple[bytes, str | None]:
    """The data in UTF-8 without a byte-order mark, and the code page if one had to be guessed."""
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    codec = marked or (None if data.startswith(codecs.BOM_UTF8) else encoding or _unmarked_utf16(data))
    guessed = None
    try:
        if codec:
            data = data.decode(codec).encode()
        if _CONTROL.search(data[:65536].rstrip(b"\0")) or b"\0" in data.rstrip(b"\0"):
            raise InputError(f"{name} is not a text file, or is damaged. Save it again as UTF-8 text.")
        data = data.removeprefix(codecs.BOM_UTF8).rstrip(b"\0\x1a")
        if not _is_utf8(data):
            guessed = _code_page(data)
            # Rows pasted together from two exports can differ in their encoding.
            lines = data.splitlines(keepends=True) if re.search(rb"\xc3[\xa0-\xbc]", data) else [data]
            page = "cp1252" if len(lines) > 1 and _is_mixed(lines) else None
            if page:
                data, guessed = b"".join(x if _is_utf8(x) else x.decode(page).encode() for x in lines), page
            else:
                data = data.decode(guessed).encode()
    except UnicodeError:
        raise InputError(
            f"{name} is not text in {codec or 'any usual encoding'}, or is damaged. Save it again as UTF-8."
        ) from None
    return data, guessed


def _is_utf8(data: bytes) -> bool:
    if data.isascii():
        return True
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(data), 1 << 24):
            decoder.decode(data[start : start + (1 << 24)])
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def _is_mixed(lines: list[bytes]) -> bool:
    foreign = [line for line in lines if not line.isascii()]
    return sum(map(_is_utf8, foreign)) >= 0.2 * len(foreign)


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:4000:2], data[1:4000:2]
    if odd.count(0) > len(odd) / 4 and even.count(0) < len(even) / 20:
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 4 and odd.count(0) < len(odd) / 20 else None


def _code_page(data: bytes) -> str:
    """Detectors go wrong on tables that are nearly all digits, so only the words with foreign letters are judged."""
    first = re.search(rb"[\x80-\xff]", data)
    start = max(first.start() - 20, 0) if first else 0
    words = list(dict.fromkeys(_FOREIGN_WORD.findall(data[start : start + 500_000])))[:2000]
    odd, _, best = min(
        (sum(not _is_latin_word(word, page, letters) for word in words), rank, page)
        for rank, (page, letters) in enumerate(_ALPHABETS)
    )
    if odd <= len(words) / 3:
        return best
    from charset_normalizer import from_bytes

    lines = dict.fromkeys(line for line in data[start : start + 500_000].splitlines() if not line.isascii())
    match = from_bytes(re.sub(rb"[\d,;\t\". ]+", b" ", b" ".join(lines)), cp_isolation=_OTHER_PAGES).best()
    return match.encoding if match else best


def _is_latin_word(raw: bytes, page: str, letters: str) -> bool:
    word = raw.decode(page, "replace")
    foreign = [sign for sign in word if not sign.isascii()]
    if any(sign.lower() not in letters and sign not in letters + _SIGNS for sign in foreign):
        return False
    if re.search(r"[^\W\d][°–—“”«»µ²³×±·…§€©®¿¡‘][^\W\d]", word) and not re.search("[–—][A-Z]|°[CF]", word):
        return False
    if re.search(r"[^dlDLON]’(?!s\b)[a-z]", word):
        return False
    core = "".join(sign for sign in word if sign not in _SIGNS)
    cased = core.replace("ß", "").isupper() or core[1:] == core[1:].lower() or len(core) < len(word)
    return cased and (len(foreign) <= 2 or len(foreign) < len(word))
