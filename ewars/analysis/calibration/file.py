"""Reads and writes `calibration.json`. A later format must still read this one: see docs/files.md."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

from filelock import BaseFileLock, FileLock
from pydantic import BaseModel, JsonValue, ValidationError
from pydantic_core import from_json

from ewars.core.atomic import write_text
from ewars.core.errors import InputError
from ewars.core.weeks import CalendarName
from ewars.detectors import DETECTORS
from ewars.detectors.base import Batch
from ewars.settings.base import WeekSetting
from ewars.settings.identities import Identities
from ewars.settings.project import Project

FORMAT = 3


@dataclass(frozen=True)
class Calibration:
    calendar: CalendarName
    batches: Mapping[str, Sequence[Batch[Any]]] = field(default_factory=dict)
    """The calibrated batches of each disease. A district is in one batch at most."""

    def following(self, identities: Identities) -> "Calibration":
        """The calibration under today's names.

        Two districts or diseases that have become one have no calibration as that one.
        """
        diseases = Counter(map(identities.disease, self.batches))
        batches = {}
        for key, own in self.batches.items():
            districts = Counter(identities.district(code) for batch in own for code in batch.districts)
            single = {code for batch in own for code in batch.districts if districts[identities.district(code)] == 1}
            if diseases[identities.disease(key)] == 1:
                kept = (batch.only(single).renamed(identities.district) for batch in own)
                batches[identities.disease(key)] = [batch for batch in kept if batch.cases]
        return Calibration(self.calendar, batches)


class _SavedBatch(BaseModel):
    method: str
    made: date
    through: WeekSetting
    auto: bool
    settings: dict[str, JsonValue]
    cases: dict[str, int]
    fit: Any
    indicated: dict[str, int] = {}
    parts: dict[str, list[str]] = {}


class _SavedCalibration(BaseModel):
    format: int
    calendar: CalendarName
    diseases: dict[str, list[_SavedBatch]]


def calibration_path(project: Project) -> Path:
    return project.state / "calibration.json"


def changing_calibration(project: Project) -> BaseFileLock:
    """The bot and a command take turns at the file, so that the second uses what the first has made."""
    project.state.mkdir(parents=True, exist_ok=True)
    return FileLock(project.state / "calibration.lock")


def save_calibration(calibration: Calibration, path: Path) -> None:
    diseases = {key: [_SavedBatch(**vars(batch)) for batch in batches] for key, batches in calibration.batches.items()}
    text = _SavedCalibration(format=FORMAT, calendar=calibration.calendar, diseases=diseases).model_dump_json(indent=1)
    # Lists of numbers go on one line. A JSON string holds no line break, so none is touched.
    write_text(path, re.sub(r"\[\n[-+.,0-9enul\s]+\]", lambda found: "".join(found[0].split()), text) + "\n")


def load_calibration(path: Path) -> Calibration | None:
    if not path.exists():
        return None
    try:
        content = from_json(path.read_bytes().removeprefix(b"\xef\xbb\xbf"))
        if content["format"] > FORMAT:
            raise InputError(f"{path} was saved by a newer version of ewars. Upgrade ewars to use it.")
        saved = _SavedCalibration.model_validate(content)
        batches = {key: [_typed(batch, saved.format) for batch in own] for key, own in saved.diseases.items()}
        return Calibration(saved.calendar, batches)
    except (ValidationError, ValueError, KeyError, TypeError, AttributeError):
        raise InputError(
            f"{path} is damaged. Restore it from a backup, or move it away and run `ewars calibrate` for a new one."
        ) from None


def _typed(saved: _SavedBatch, format_: int) -> Batch[Any]:
    fit_type = DETECTORS[saved.method].fit_type
    if fit_type is None:
        raise ValueError(f"{saved.method} has no calibration")
    fit = fit_type.model_validate(fit_type.upgraded(saved.fit, format_))
    if fit.districts.keys() != saved.cases.keys():
        raise ValueError("the districts disagree")
    return Batch(**dict(saved) | {"fit": fit})
