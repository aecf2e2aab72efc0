"""A change as it waits in the outbox: what is to be said, but not yet in whose language or for which channel.

The JSON of a packed notice is part of the format of `bot.sqlite`. A field that it lacks gets its default.
"""

import json
import logging
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from datetime import date
from numbers import Integral, Real
from typing import Any

import numpy as np

from ewars.alerts.wording import Wording
from ewars.core.language import Days, Message
from ewars.core.levels import Level
from ewars.core.weeks import Calendar, Week
from ewars.detectors.status import Status
from ewars.settings.project import Project
from ewars.store.database import Database
from ewars.store.outbox import OutgoingMessage, PackedNotice, QueuedMessage
from ewars.store.people import People

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Notice:
    template: str
    context: Mapping[str, object]
    alert: int | None = None
    revision: int = 0
    """The alert that it asks an answer to, and that alert's revision."""

    def worded(self, words: Wording) -> OutgoingMessage:
        buttons = words.answer_buttons(self.alert, self.revision) if self.alert else ()
        try:
            return OutgoingMessage(words.render(self.template, **self.context), buttons)
        except Exception:
            if not words.own_templates:
                raise
            log.exception("Your template %s cannot be used, so the message has its usual wording.", self.template)
            return self.worded(words.as_shipped())

    def within_receipt(self, week: int) -> "Notice":
        """A receipt has its week, the link and the label of simulated data already."""
        return replace(self, context={**self.context, "receipt_week": week})

    def packed(self, calendar: Calendar) -> PackedNotice:
        context = {name: _packed(value, calendar) for name, value in self.context.items()}
        return PackedNotice(json.dumps(vars(self) | {"context": context}, ensure_ascii=False))

    @classmethod
    def unpacked(cls, packed: PackedNotice, calendar: Calendar) -> "Notice":
        content = json.loads(packed.content)
        return cls(
            **content | {"context": {name: _unpacked(own, calendar) for name, own in content["context"].items()}}
        )


def in_words(waiting: QueuedMessage, project: Project, database: Database) -> OutgoingMessage:
    """A message of the outbox as it is to be sent now."""
    if isinstance(waiting.message, OutgoingMessage):
        return waiting.message
    words = Wording(project, People(database).language(waiting.to.person))
    return Notice.unpacked(waiting.message, project.calendar).worded(words)


def _packed(value: object, calendar: Calendar) -> Any:
    match value:
        case Level():
            return {"level": value.key}
        case None | str():
            return value
        case bool() | np.bool_():
            return bool(value)
        case Integral():
            return int(value)
        case Real():
            return float(value)
        case list() | tuple():
            return [_packed(item, calendar) for item in value]
        case dict():
            return {"fields": {name: _packed(own, calendar) for name, own in value.items()}}
        case Week():
            return {"week": str(value)}
        case date():
            return {"day": value.isoformat()}
        case Days():
            return {"days": [value.first.isoformat(), value.last.isoformat()]}
        case Message():
            values = {name: _packed(own, calendar) for name, own in value.values.items()}
            return {"message": value.template, "values": values, "many": value.many}
        case Status():
            own = vars(value) | {"week": calendar.week(value.week)}
            return {"status": {name: _packed(item, calendar) for name, item in own.items()}}
    # Whatever else stands in a message is shown as its text.
    return str(value)


def _unpacked(packed: Any, calendar: Calendar) -> Any:
    match packed:
        case list():
            return tuple(_unpacked(item, calendar) for item in packed)
        case {"level": key}:
            return Level.from_key(key)
        case {"fields": own}:
            return {name: _unpacked(item, calendar) for name, item in own.items()}
        case {"week": text}:
            return Week.parse(text)
        case {"day": text}:
            return date.fromisoformat(text)
        case {"days": days}:
            return Days(*map(date.fromisoformat, days))
        case {"message": template, "values": values, "many": many}:
            return Message(template, {name: _unpacked(own, calendar) for name, own in values.items()}, many)
        case {"status": own}:
            known = {one.name: _unpacked(own[one.name], calendar) for one in fields(Status) if one.name in own}
            return Status(**known | {"week": calendar.stored_index(known["week"])})
    return packed
