"""Turns the bytes of any GHCN-Daily file into lines, however it was packed or saved."""

import codecs
import gzip
import io
import zlib

MAX_BYTES = 300_000_000
"""The largest real file, the inventory, has about a tenth of this."""


class Unreadable(Exception):
    """Content that is not in the expected format. The text completes a sentence that starts with its name."""


def lines_of(content: bytes) -> list[str]:
    if content.startswith(b"\x1f\x8b"):
        try:
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_BYTES + 1)
        except (EOFError, OSError, zlib.error):
            raise Unreadable("is cut short or damaged") from None
    if len(content) > MAX_BYTES:
        raise Unreadable(f"is larger than {MAX_BYTES // 1_000_000} MB")
    try:
        text = content.decode(_encoding(content))
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
    return text.rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n").split("\n")


def _encoding(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\0" in content[:2]:
        return "utf-16-le" if content[0] else "utf-16-be"
    return "utf-8-sig"
