"""Keeps a current copy of the schema beside each settings file that points at one."""

import re
from contextlib import suppress
from pathlib import Path

from ewars.core.atomic import write_text
from ewars.core.resources import shipped

SHIPPED_SCHEMA = shipped("config") / "ewars.schema.json"
_POINTER = re.compile(rb"# *yaml-language-server *: *\$schema=(\./)?" + re.escape(SHIPPED_SCHEMA.name.encode()))


def renew_schema(settings_file: Path) -> None:
    """No command needs the copy, so a folder that cannot be written to stops none."""
    copy = settings_file.parent / SHIPPED_SCHEMA.name
    with suppress(OSError):
        # Without its zero bytes, the line reads the same in UTF-16 as in any other encoding.
        if settings_file.is_file() and _POINTER.search(settings_file.read_bytes().replace(b"\0", b"")):
            schema = SHIPPED_SCHEMA.read_text(encoding="utf-8")
            if not copy.exists() or copy.read_text(encoding="utf-8", errors="replace") != schema:
                write_text(copy, schema)
