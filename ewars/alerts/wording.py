"""Puts the bot's messages into a chat's language, from the templates in `messages/`."""

import re
from collections.abc import Iterable
from datetime import datetime
from functools import lru_cache
from pathlib import Path

from babel.dates import format_date
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ewars.core.addresses import district_page
from ewars.core.language import Days, Language, Message, available_languages, language, msg, plural
from ewars.core.places import Place
from ewars.core.resources import shipped
from ewars.core.table import UNPLACED
from ewars.settings.project import Project
from ewars.store.alerts import Answer
from ewars.store.members import Scope
from ewars.store.outbox import Button
from ewars.store.reports import Item

ANSWERS: dict[Answer, Message] = {
    "verified": msg("Verified"),
    "data-error": msg("Data error"),
    "responding": msg("Responding"),
}
NO_ANSWER = msg("Not acknowledged")


class Wording:
    """Words an alert in one language. Templates see `project`, and this object as `words`."""

    def __init__(self, project: Project, code: str | None = None) -> None:
        self.project = project
        known = code is not None and code in languages_of(project)
        self.language = language(code, project.own_templates) if code and known else project.language

    def say(self, text: object) -> str:
        return self.language.say(text)

    def render(self, template: str, **context: object) -> str:
        found = _environment(self.language, self.project.own_templates).get_template(template)
        return re.sub(r"\n{3,}", "\n\n", found.render(project=self.project, words=self, **context)).strip()

    def button(self, label: Message | str, *action: object) -> Button:
        return Button(self.say(label), ":".join(map(str, action)))

    def answer_buttons(self, alert: int) -> list[list[Button]]:
        return [[self.button(label, "answer", alert, answer) for answer, label in ANSWERS.items()]]

    def answer(self, answer: Answer | None) -> Message:
        return ANSWERS[answer] if answer else NO_ANSWER

    def district(self, code: str) -> Message | str:
        if code == UNPLACED:
            return msg("Unknown district")
        if (place := Place.of(code)).scope != "district":
            return place.title
        listed = self.project.settings.districts.get(code)
        if listed and listed.name and listed.name != code:
            return f"{listed.name} ({code})"
        return msg("District {code}", code=code) if code.isdigit() else code

    def scope(self, scope: Scope) -> Message | str:
        return msg("The whole country") if scope.reach == "country" else self.district(scope.place)

    def week(self, index: int) -> Message:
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
        url = self.project.settings.url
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
    environment.globals.update(msg=msg, plural=plural)
    environment.filters.update(say=language.say)
    return environment
