"""A user's project: the settings file, and the folder around it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property, lru_cache
from pathlib import Path
from zoneinfo import ZoneInfo

from ewars.core.disease_names import names_of
from ewars.core.errors import InputError, did_you_mean
from ewars.core.facilities import Facility
from ewars.core.indicators import KINDS
from ewars.core.language import Language, Message, available_languages, language, msg
from ewars.core.names import folded
from ewars.core.places import Place, PlaceTree
from ewars.core.timeline import Timeline
from ewars.core.weeks import Calendar, Week
from ewars.settings.disease import DiseaseSettings
from ewars.settings.document import Document
from ewars.settings.identities import Identities
from ewars.settings.load import DistrictsReader, FacilitiesReader, load_settings
from ewars.settings.methods import METHODS
from ewars.settings.root import Settings
from ewars.settings.weather import MEASURES


@dataclass(frozen=True, eq=False)
class Project:
    file: Path
    settings: Settings
    document: Document

    @classmethod
    def load(cls, file: Path, read_districts: DistrictsReader, read_facilities: FacilitiesReader) -> "Project":
        """Commands use `ewars.ingest.opening.open_project`, which supplies the readers."""
        settings, document = load_settings(file, read_districts, read_facilities)
        project = cls(file.absolute(), settings, document)
        if "templates" in settings.model_fields_set and project.own_templates is None:
            raise InputError(f"{project.where('templates')}: there is no folder {project.path(settings.templates)}.")
        known = available_languages(project.own_templates)
        if not {settings.language, settings.language.partition("_")[0]} & set(known):
            raise InputError(
                f"{project.where('language')}: there is no translation for `{settings.language}`. "
                f"Choose from {', '.join(known)}; or start one with `ewars language {settings.language}`."
            )
        return project

    def where(self, *keys: str | int) -> str:
        """The file and line of a setting, to start a message with."""
        return self.document.where(keys)

    def path(self, given: str) -> Path:
        """A path from the settings, which is relative to their file."""
        return self.file.parent / Path(given).expanduser()

    @property
    def state(self) -> Path:
        """The folder of everything that must be kept. Two settings files in one folder do not share it."""
        return self.path(self.settings.state or f"{self.file.stem}-state")

    @property
    def site_folder(self) -> Path:
        return self.path("public")

    @property
    def own_templates(self) -> Path | None:
        """The user's own templates and translations, if there are any."""
        folder = self.path(self.settings.templates)
        return folder if folder.is_dir() else None

    @cached_property
    def calendar(self) -> Calendar:
        return Calendar(self.settings.calendar)

    @cached_property
    def language(self) -> Language:
        return language(self.settings.language, self.own_templates)

    @property
    def title(self) -> Message | str:
        return self.settings.title or msg("Weekly outbreak bulletin")

    @property
    def timezone(self) -> ZoneInfo:
        return ZoneInfo(self.settings.timezone)

    def timeline(self, asked: int | None = None) -> Timeline:
        """The project's weeks as they stand now."""
        return Timeline(self.calendar, self.timezone, asked=asked)

    def identities(self) -> Identities:
        """Who each district and disease is today, as far as the settings alone tell."""
        return Identities(self.settings, self.timeline().due)

    def today(self) -> date:
        return self.timeline().today

    def week_index(self, text: str | None, option: str) -> int | None:
        """The week, if any, that the user gave with a command's `option`."""
        if text is None:
            return None
        if text == "last":
            return self.timeline().due
        try:
            return self.calendar.index(Week.parse(text))
        except ValueError as error:
            raise InputError(f"{option}: {error}") from None

    def disease(self, key: str) -> DiseaseSettings:
        """A disease that neither the settings nor their preset name is only counted."""
        if key in self.settings.diseases:
            return self.settings.diseases[key]
        method = self.settings.preset.method_for(key) if self.settings.preset else "none"
        return METHODS[method](method=method)

    def indicators_of(self, disease: str) -> list[str]:
        """The indicators that the disease uses in any district."""
        settings = self.disease(disease)
        blocks = [settings, *map(settings.for_district, settings.by_district)]
        return list(dict.fromkeys(name for block in blocks for name in block.indicators_used()))

    def disease_name(self, key: str) -> str:
        """`hepatitis_a` is shown as "Hepatitis A", unless it has a `name`. Well-known diseases are translated."""
        known = names_of(key)
        if not self.disease(key).name and known and folded(known["en"]) == folded(key):
            return known.get(self.settings.language.partition("_")[0], known["en"])
        words = key.replace("_", " ").split(" ")
        return self.disease(key).name or " ".join(
            word[:1].upper() + word[1:] if at == 0 or (at == len(words) - 1 and len(word) == 1) else word
            for at, word in enumerate(words)
        )

    def district_name(self, code: str) -> str:
        """Also the name of any other place, by its `Place.code`."""
        if (place := Place.of(code)).scope == "facility":
            return self.facilities[place.name].name if place.name in self.facilities else place.name
        if place.scope != "district":
            return self.language.say(place.title)
        district = self.settings.districts.get(code)
        if district and district.name:
            return district.name
        return self.language.say(msg("District {code}", code=code)) if code.isdigit() else code

    @cached_property
    def parents(self) -> dict[str, str]:
        return {code: district.parent for code, district in self.settings.districts.items() if district.parent}

    def add_parents(self, filed: Mapping[str, str]) -> None:
        """Takes the regions that the data files name, for the districts to which the settings give none."""
        self.parents.update({**filed, **self.parents})

    @cached_property
    def facilities(self) -> dict[str, Facility]:
        """By key. It has those of the data files and of DHIS2 once they have been read."""
        return {code: own.facility(code, self.calendar) for code, own in self.settings.facilities.items()}

    def add_facilities(self, found: Iterable[Facility]) -> None:
        """Takes the facilities that the data names, and that the settings do not list."""
        self.facilities.update({one.key: one for one in found if one.key not in self.settings.facilities})

    def tree(self, identities: Identities, week: int) -> PlaceTree:
        """The places as they lie in a week."""
        return _tree(self, identities, week, len(self.facilities))

    def indicator_name(self, column: str) -> str:
        usual = self.language.say(KINDS[column].word) if column in MEASURES else column
        return self.settings.indicator(column).name or usual

    def unknown(self, word: str, what: str, choices: list[str], *keys: str | int) -> str:
        """The problem of a setting that names something which the data does not have."""
        return f"{self.where(*keys)}: the data has no {what} `{word}`. {did_you_mean(word, choices)}"


@lru_cache(maxsize=4)
def _tree(project: Project, identities: Identities, week: int, facilities: int) -> PlaceTree:
    """The number of `facilities` tells a tree from before the data was read from one after."""
    districts = {key: identities.whole(own.district(week)) for key, own in project.facilities.items()}
    return PlaceTree(project.parents, districts)
