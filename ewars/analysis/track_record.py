"""`track-record.json`: what the last backtest found. A later format must still read this one."""

from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from pydantic import BaseModel, ConfigDict, JsonValue, TypeAdapter
from pydantic_core import from_json

from ewars.core.atomic import write_text
from ewars.core.errors import InputError
from ewars.core.weeks import CalendarName
from ewars.detectors import DETECTORS
from ewars.detectors.assessment import DiseaseAssessment
from ewars.detectors.base import ForecastRecord
from ewars.settings.project import Project

FORMAT = 1


class _Damaged(InputError):
    pass


class _SavedTrackRecord(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    format: int
    calendar: CalendarName
    diseases: dict[str, JsonValue]


def record_path(project: Project) -> Path:
    return project.state / "track-record.json"


def save_records(project: Project, records: Mapping[str, ForecastRecord]) -> None:
    saved = _SavedTrackRecord(
        format=FORMAT,
        calendar=project.calendar.name,
        diseases={key: TypeAdapter(type(own)).dump_python(own, mode="json") for key, own in records.items()},
    )
    write_text(record_path(project), saved.model_dump_json() + "\n")


def load_records(project: Project) -> Mapping[str, ForecastRecord]:
    """The saved track records, by disease. Records made under another calendar are left out."""
    path = record_path(project)
    try:
        status = path.stat()
    except FileNotFoundError:
        return {}
    return _under_present_names(project, (status.st_mtime_ns, status.st_size, status.st_ino))


def refuse_newer(project: Project) -> None:
    """Refuses a backtest that would replace the record of a later release. A damaged record may be replaced."""
    with suppress(_Damaged):
        load_records(project)


def with_track_record(result: DiseaseAssessment, project: Project) -> DiseaseAssessment:
    """The assessment with its disease's record, if there is one. It decides itself where the record applies.

    A record that cannot be read must not hold up an alert. The build warns of it.
    """
    with suppress(InputError):
        if record := load_records(project).get(result.panel.disease):
            return result.with_record(record)
    return result


@lru_cache(maxsize=4)
def _under_present_names(project: Project, version: tuple[int, ...]) -> Mapping[str, ForecastRecord]:
    """The bot asks at every report, so a `version` of the file is read once."""
    path, names, records = record_path(project), project.identities(), {}
    try:
        content = from_json(path.read_bytes().removeprefix(b"\xef\xbb\xbf"), allow_inf_nan=False)
        if content["format"] > FORMAT:
            raise InputError(f"{path} was saved by a newer version of ewars. Upgrade ewars to use it.")
        saved = _SavedTrackRecord.model_validate(content)
        for key, own in saved.diseases.items() if saved.calendar == project.calendar.name else ():
            if kind := DETECTORS[project.disease(names.disease(key)).method].record_type:
                records[names.disease(key)] = TypeAdapter(kind).validate_python(own).renamed(names.district)
    except (ValueError, KeyError, TypeError):
        raise _Damaged(f"{path} is damaged. Run `ewars backtest` for a new one, or delete it.") from None
    return records
