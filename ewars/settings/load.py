"""Loads and validates the settings file."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeAlias, get_args

from ewars.core.errors import InputError, did_you_mean
from ewars.core.weeks import Calendar, CalendarName
from ewars.settings.document import Document, read_document
from ewars.settings.presets import Preset, shipped_presets
from ewars.settings.problems import validate
from ewars.settings.root import Settings

DistrictsReader: TypeAlias = Callable[[Path, str], Mapping[str, Any]]
"""Reads a table of districts, given its path and the line that names it, into the blocks of `districts:`."""
FacilitiesReader: TypeAlias = Callable[[Path, str, Calendar], Mapping[str, Any]]
"""The same for `facilities:`, whose dates become weeks of the calendar."""


def load_settings(
    path: Path, read_districts: DistrictsReader, read_facilities: FacilitiesReader | None = None
) -> tuple[Settings, Document]:
    """Without `read_facilities`, a table of facilities is left unread."""
    if not path.is_file():
        raise InputError(
            f"There is no settings file {path}.\n"
            "Name one with -c FILE, make one with `ewars init YOUR_DATA`, or try `ewars demo`."
        )
    document = read_document(path)
    given = document.content
    if not isinstance(given, dict):
        raise InputError(f"{document.name} holds no settings. It needs at least `sources:` and `diseases:`.")
    if isinstance(given.get("districts"), str):
        given = given | {"districts": read_districts(path.parent / given["districts"], document.where(["districts"]))}
    if given.get("preset"):
        given = _with_preset(given, path.parent, document)
    name: Any = given.get("calendar") or "iso"
    calendar = Calendar(name) if name in get_args(CalendarName) else None
    if isinstance(table := given.get("facilities"), str):
        where = document.where(["facilities"])
        listed = read_facilities(path.parent / table, where, calendar) if read_facilities and calendar else {}
        given = given | {"facilities": listed}
    settings = validate(Settings, given, document, calendar=calendar)
    _validate_overrides(settings, document)
    return settings, document


def _with_preset(given: dict[str, Any], folder: Path, document: Document) -> dict[str, Any]:
    """The preset read from its file, and its method in each disease's block that has none."""
    name, known = given["preset"], shipped_presets()
    if isinstance(name, str):
        file = known.get(name, folder / name)
        if not file.is_file():
            raise InputError(
                f"{document.where(['preset'])}: `{name}` is no preset and no file. {did_you_mean(name, known)}"
            )
        own = read_document(file)
        preset = validate(Preset, own.content, own)
    else:
        preset = validate(Preset, name, document, ("preset",))
    diseases = given.get("diseases")
    if isinstance(diseases, dict):
        diseases = {
            key: {"method": preset.method_for(key), **(block or {})} if isinstance(block, dict | None) else block
            for key, block in diseases.items()
        }
    return given | {"preset": preset, "diseases": diseases}


def _validate_overrides(settings: Settings, document: Document) -> None:
    problems: list[str] = []
    for key, disease in settings.diseases.items():
        for district, own in disease.by_district.items():
            at = ("diseases", key, "by_district", district)
            if shared := [name for name in own if name in disease.whole_disease]:
                problems.append(f"{document.where((*at, shared[0]))}: `{shared[0]}` is set for the whole disease.")
                continue
            try:
                validate(type(disease), disease.overridden(district), document, at, Calendar(settings.calendar))
            except InputError as error:
                problems.extend(error.problems)
    if problems:
        raise InputError(*problems)
