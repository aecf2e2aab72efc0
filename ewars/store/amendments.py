"""`amendments.json`: the day on which `ewars redact` last changed each edition of the archive."""

from collections.abc import Iterable
from datetime import date
from pathlib import Path

from pydantic import BaseModel, ValidationError

from ewars.core.atomic import write_text
from ewars.core.errors import InputError
from ewars.settings.project import Project

FORMAT = 1


class _Amendments(BaseModel):
    format: int = FORMAT
    editions: dict[str, date] = {}


def _path(project: Project) -> Path:
    return project.state / "amendments.json"


def amended_editions(project: Project) -> dict[str, date]:
    if not (path := _path(project)).exists():
        return {}
    try:
        content = _Amendments.model_validate_json(path.read_bytes())
    except ValidationError:
        raise InputError(f"{path} is damaged. Restore it from a backup, or delete it and lose the marks.") from None
    if content.format > FORMAT:
        raise InputError(f"{path} was saved by a newer version of ewars. Upgrade ewars to use it.")
    return content.editions


def note_amended(project: Project, names: Iterable[str]) -> None:
    editions = amended_editions(project) | dict.fromkeys(names, project.today())
    write_text(_path(project), _Amendments(editions=editions).model_dump_json() + "\n")
