"""Turns the bytes of any GHCN-Daily file into lines, however it was packed or saved."""

import gzip
import io
import zlib

from ewars.core.errors import InputError
from ewars.core.text import as_utf8

MAX_BYTES = 300_000_000
"""The largest real file, the inventory, has about a tenth of this."""


class UnreadableFile(Exception):
    """Content that is not in the expected format. The text completes a sentence that starts with its name."""


def lines_of(content: bytes) -> list[str]:
    if content.startswith(b"\x1f\x8b"):
        try:
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_BYTES + 1)
        except (EOFError, OSError, zlib.error):
            raise UnreadableFile("is cut short or damaged") from None
    if len(content) > MAX_BYTES:
        raise UnreadableFile(f"is larger than {MAX_BYTES // 1_000_000} MB")
    try:
        text = as_utf8(content, "")[0].decode()
    except InputError:
        raise UnreadableFile("is not text, or is damaged") from None
    return text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
