"""Turns the bytes of a text file into text, however it was saved."""

import codecs
import re
from collections import Counter
from pathlib import Path

from ewars.core.errors import InputError

MAX_BYTES = 1_000_000_000
"""The largest size of one file, or of all that a zip or a workbook unpacks to."""
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "áàâãäåæçéèêëíîïñóôõöøœúùûüß"
_ALPHABETS = (
    ("cp1252", _WESTERN),
    ("cp1250", "ąćęłńóśźż"),
    ("cp1250", "čćđšž"),
    ("cp1250", "áäčďéěíĺľňóôŕřšťúůýž"),
    ("cp1250", "áéíóöőúüű"),
    ("cp1250", "ăâîşţ"),
    ("cp1254", "âçğıîöşûüİ"),
    ("cp850", _WESTERN),
    ("mac_roman", _WESTERN),
)
_OTHER_PAGES = ["cp1251", "cp1256", "cp1253", "cp1255", "cp874", "cp1258", "gb18030", "cp932", "cp949", "cp950"]
_SIGNS = "°ºª–—‘’“”«»µ²³×±·…§€©®¿¡´\xa0"
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]*")
_STRAY = re.compile("[\udc80-\udcff]")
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
        if b"\0" in data:
            # Databases pad cells with a few. A damaged disk leaves whole blocks.
            data = re.sub(rb"(?<!\0)\0{1,255}(?=[,;|\t\r\n\"])", b"", data)
        if _CONTROL.search(data[:65536].rstrip(b"\0")) or b"\0" in data.rstrip(b"\0"):
            raise InputError(f"{name} is not a text file, or is damaged. Save it again as UTF-8 text.")
        data = data.removeprefix(codecs.BOM_UTF8).rstrip(b"\0\x1a")
        if not _is_utf8(data):
            data, guessed = _from_code_page(data)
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


def _from_code_page(data: bytes) -> tuple[bytes, str]:
    """Rows pasted together from two exports can be partly UTF-8, and then only the stray bytes are converted."""
    text = data.decode(errors="surrogateescape")
    letters = Counter(re.findall("[^\0-\x7f]", text[:5_000_000]))
    stray = sum(count for letter, count in letters.items() if _STRAY.match(letter))
    western = sum(count for letter, count in letters.items() if letter.lower() in _WESTERN)
    if western > stray / 5 or stray < letters.total() / 20:
        return _STRAY.sub(
            lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252"), text
        ).encode(), "utf-8 and cp1252"
    page = _code_page(data)
    return data.decode(page).encode(), page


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
    matches = from_bytes(re.sub(rb"[\d,;\t\". ]+", b" ", b" ".join(lines)), cp_isolation=_OTHER_PAGES)
    # Nearly any bytes pass for half-width katakana.
    page = next((match.encoding for match in matches if not re.search("[\uff61-\uff9f]", str(match))), "latin-1")
    # Chinese read as Korean mixes Hangul with Chinese characters, as Korean tables do not.
    if page == "cp949" and re.search(
        "[\u4e00-\u9fff\uf900-\ufaff]", (sample := b" ".join(lines)).decode(page, "ignore")
    ):
        return "gb18030" if "\ufffd" not in sample.decode("gb2312", "replace") else page
    return page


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


def check_bytes(name: str, size: int, verb: str = "has") -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"{name} {verb} {size / 1e6:,.0f} MB, and the limit is {MAX_BYTES / 1e6:,.0f} MB. Split it by year."
        )
