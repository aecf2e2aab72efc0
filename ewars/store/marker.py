"""`bot-seen.json`: proof that the project has a database, kept outside it, so that its loss is noticed."""

import json
from pathlib import Path

from ewars.core.atomic import write_text
from ewars.core.errors import InputError

FORMAT = 1


class DatabaseMarker:
    def __init__(self, database: Path) -> None:
        self._database, self._path = database, database.with_name(f"{database.stem}-seen.json")

    def exists(self) -> bool:
        return self._path.exists()

    def forget(self) -> None:
        self._path.unlink(missing_ok=True)

    def note(self, figures: int) -> None:
        if not self.exists() or figures > self._figures():
            write_text(self._path, json.dumps({"format": FORMAT, "figures": figures}) + "\n")

    def refuse_missing(self) -> None:
        """Called before SQLite sees the file, which would take an empty one for new and discard its journal."""
        if not self._database.exists():
            raise self._lost("is missing", f"delete {self._path}")
        if not self._database.stat().st_size:
            raise self._emptied()

    def refuse_older(self, figures: int | None) -> None:
        """`figures` is the number that the database holds, or None if it has no tables."""
        if figures is None:
            raise self._emptied()
        if figures < (seen := self._figures()):
            what = f"holds {figures:,} reported figures, but it has held {seen:,}"
            raise self._lost(what, f"delete {self._path}")

    def _figures(self) -> int:
        try:
            content = json.loads(self._path.read_bytes())
            if content["format"] > FORMAT:
                raise InputError(f"{self._path} was saved by a newer version of ewars. Upgrade ewars to use it.")
            return int(content["figures"])
        except (OSError, ValueError, KeyError, TypeError):
            return 0

    def _emptied(self) -> InputError:
        return self._lost("is empty", f"delete it and {self._path.name}")

    def _lost(self, what: str, way_out: str) -> InputError:
        return InputError(
            f"{self._database} {what}. It holds the districts' reports and says who gets alerts.\n"
            f"Put it back, or use `ewars restore` on your last backup. To go on without what is lost, {way_out}."
        )
