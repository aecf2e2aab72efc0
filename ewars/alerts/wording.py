"""Puts the bot's messages into a person's language, from the templates in `messages/`."""

import re
from collections.abc import Iterable, Sequence
from copy import copy
from datetime import datetime
from functools import lru_cache
from pathlib import Path

from babel.dates import format_date
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ewars.core.addresses import district_page
from ewars.core.language import Days, Language, Message, at_most, available_languages, language, msg, plural
from ewars.core.places import COUNTRY, Place
from ewars.core.resources import shipped
from ewars.core.table import UNPLACED
from ewars.core.weeks import Week
from ewars.settings.project import Project
from ewars.store.alerts import Alert, Answer
from ewars.store.outbox import Button
from ewars.store.reports import Item

ANSWERS: dict[Answer, Message] = {
    "verified": msg("Verified"),
    "data-error": msg("Data error"),
    "responding": msg("Responding"),
}


def answer_to(alert: Alert) -> Message:
    if alert.answer:
        return ANSWERS[alert.answer]
    return msg("Not acknowledged since it grew") if alert.outgrown else msg("Not acknowledged")


class Wording:
    """Words an alert in one language. Templates see `project`, and this object as `words`."""

    def __init__(self, project: Project, code: str | None = None) -> None:
        self.project, self.own_templates = project, project.own_templates
        known = code is not None and code in languages_of(project)
        self.language = language(code, project.own_templates) if code and known else project.language

    def as_shipped(self) -> "Wording":
        """The same language, without the user's own templates."""
        shipped_only = copy(self)
        shipped_only.own_templates = None
        return shipped_only

    def say(self, text: object) -> str:
        return self.language.say(text)

    def render(self, template: str, **context: object) -> str:
        found = _environment(self.language, self.own_templates).get_template(template)
        return re.sub(r"\n{3,}", "\n\n", found.render(project=self.project, words=self, **context)).strip()

    def button(self, label: Message | str, *action: object) -> Button:
        return Button(self.say(label), ":".join(map(str, action)))

    def answer_buttons(self, alert: int, revision: int) -> list[list[Button]]:
        return [[self.button(label, "answer", alert, answer, revision) for answer, label in ANSWERS.items()]]

    def answer(self, given: Alert | Answer | None) -> Message:
        if isinstance(given, Alert):
            return answer_to(given)
        return ANSWERS[given] if given else msg("Not acknowledged")

    def district(self, code: str) -> Message | str:
        if code == UNPLACED:
            return msg("Unknown district")
        if (place := Place.of(code)).scope == "facility":
            name, is_listed = self.project.district_name(code), place.name in self.project.settings.facilities
            return f"{name} ({place.name})" if is_listed and name != place.name else name
        if place.scope != "district":
            return place.title
        listed = self.project.settings.districts.get(code)
        if listed and listed.name and listed.name != code:
            return f"{listed.name} ({code})"
        return msg("District {code}", code=code) if code.isdigit() else code

    def districts(self, codes: Sequence[str], most: int) -> list[object]:
        return at_most(most, [self.district(code) for code in codes])

    def scope(self, place: Place) -> Message | str:
        """A place that people join."""
        return msg("The whole country") if place == COUNTRY else self.district(place.stored_as)

    def week(self, given: int | Week) -> Message:
        index = self.project.calendar.stored_index(given) if isinstance(given, Week) else given
        return msg("Week {week} ({days})", week=self.project.calendar.week(index), days=self.days(index))

    def days(self, week: int) -> Days:
        return Days(self.project.calendar.start(week), self.project.calendar.end(week))

    def item(self, item: Item) -> Message | str:
        if item.kind == "population":
            return msg("Population")
        if item.kind == "indicator":
            return self.project.indicator_name(item.name)
        if not item.name:
            return msg("Cases") if item.kind == "cases" else msg("Deaths")
        disease = self.project.disease_name(item.name)
        return disease if item.kind == "cases" else msg("{disease}, deaths", disease=disease)

    def items(self, items: Iterable[Item]) -> list[Message | str]:
        return [self.item(item) for item in items]

    def moment(self, moment: datetime) -> str:
        return f"{format_date(moment, 'full', self.language.locale)}, {moment:%H:%M} ({moment.tzinfo})"

    def link(self, district: str = UNPLACED) -> str | None:
        url, place = self.project.settings.url, Place.of(district)
        if place.scope == "facility" and (facility := self.project.facilities.get(place.name)):
            district = facility.stays[-1].district
        return url and f"{url}/{district_page(district) if district else ''}"


@lru_cache(maxsize=4)
def languages_of(project: Project) -> list[str]:
    return list(dict.fromkeys([project.settings.language, *available_languages(project.own_templates)]))


def template_loader(own_templates: Path | None) -> FileSystemLoader:
    """A template in the user's own folder takes the place of the shipped one with its name."""
    return FileSystemLoader([folder / "messages" for folder in (own_templates, shipped("templates")) if folder])


@lru_cache(maxsize=32)
def _environment(language: Language, own_templates: Path | None) -> Environment:
    environment = Environment(
        loader=template_loader(own_templates),
        finalize=lambda value: language.say(value),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(msg=msg, plural=plural, Item=Item)
    environment.filters.update(say=language.say)
    return environment
