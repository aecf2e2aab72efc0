"""`track-record.json`: what the last backtest found. A later format must still read this one."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path

from pydantic import BaseModel, ConfigDict, JsonValue, TypeAdapter
from pydantic_core import from_json

from ewars.analysis.forecast.record import CaseRecord
from ewars.core.atomic import write_text
from ewars.core.errors import InputError
from ewars.core.weeks import CalendarName
from ewars.detectors import DETECTORS
from ewars.detectors.assessment import DiseaseAssessment
from ewars.detectors.base import ForecastRecord
from ewars.detectors.level_record import LevelRecord, fingerprint
from ewars.settings.project import Project

FORMAT = 4


class _Damaged(InputError):
    pass


@dataclass(frozen=True)
class TrackRecords:
    """The records of each disease's outbreak probabilities, its levels and its case forecasts."""

    forecasts: Mapping[str, ForecastRecord] = field(default_factory=dict)
    levels: Mapping[str, LevelRecord] = field(default_factory=dict)
    cases: Mapping[str, CaseRecord] = field(default_factory=dict)


class _SavedTrackRecord(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    format: int
    calendar: CalendarName
    diseases: dict[str, JsonValue]
    levels: dict[str, LevelRecord] = {}
    cases: dict[str, CaseRecord] = {}


def record_path(project: Project) -> Path:
    return project.state / "track-record.json"


def save_records(project: Project, records: TrackRecords) -> None:
    saved = _SavedTrackRecord(
        format=FORMAT,
        calendar=project.calendar.name,
        diseases={key: TypeAdapter(type(own)).dump_python(own, mode="json") for key, own in records.forecasts.items()},
        levels=dict(records.levels),
        cases=dict(records.cases),
    )
    write_text(record_path(project), saved.model_dump_json() + "\n")


def load_records(project: Project) -> TrackRecords:
    """The saved track records. Those made under another calendar are left out."""
    path = record_path(project)
    try:
        status = path.stat()
    except FileNotFoundError:
        return TrackRecords()
    return _under_present_names(project, (status.st_mtime_ns, status.st_size, status.st_ino))


def refuse_newer(project: Project) -> None:
    """Refuses a backtest that would replace the record of a later release. A damaged record may be replaced."""
    with suppress(_Damaged):
        load_records(project)


def with_track_record(result: DiseaseAssessment, project: Project, *, auto: bool) -> DiseaseAssessment:
    """The assessment with those of its disease's records that may apply. `auto` says how it was calibrated.

    A record that cannot be read must not hold up an alert. The build warns of it.
    """
    try:
        records = load_records(project)
    except InputError:
        return result
    levels, forecasts = records.levels.get(result.panel.disease), records.forecasts.get(result.panel.disease)
    if levels and levels.settings == fingerprint(result.settings, auto=auto):
        result = replace(result, level_record=levels)
    return result.with_record(forecasts) if forecasts else result


def case_record(project: Project, disease: str, week: int) -> CaseRecord | None:
    """The record of the disease's case forecasts, unless it cannot be read or has seen weeks after `week`."""
    try:
        record = load_records(project).cases.get(disease)
    except InputError:
        return None
    return record if record and project.calendar.index(record.through) <= week else None


@lru_cache(maxsize=4)
def _under_present_names(project: Project, version: tuple[int, ...]) -> TrackRecords:
    """The bot asks at every report, so a `version` of the file is read once."""
    path, names, forecasts = record_path(project), project.identities(), {}
    try:
        content = from_json(path.read_bytes().removeprefix(b"\xef\xbb\xbf"), allow_inf_nan=False)
        if content["format"] > FORMAT:
            raise InputError(f"{path} was saved by a newer version of ewars. Upgrade ewars to use it.")
        saved = _SavedTrackRecord.model_validate(content)
        if saved.calendar != project.calendar.name:
            return TrackRecords()
        for key, own in saved.diseases.items():
            if kind := DETECTORS[project.disease(names.disease(key)).method].record_type:
                forecasts[names.disease(key)] = TypeAdapter(kind).validate_python(own).renamed(names.district)
    except (ValueError, KeyError, TypeError):
        raise _Damaged(f"{path} is damaged. Run `ewars backtest` for a new one, or delete it.") from None
    return TrackRecords(
        forecasts,
        {names.disease(key): own.renamed(names.district) for key, own in saved.levels.items()},
        {names.disease(key): own.renamed(names.district) for key, own in saved.cases.items()},
    )
