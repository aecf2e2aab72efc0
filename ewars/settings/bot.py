"""The settings under `bot:`."""

import re
from datetime import time
from typing import Annotated, Any, Literal, TypeAlias

from pydantic import Field, field_validator

from ewars.settings.base import Name, SettingsBlock, WebAddress
from ewars.settings.schema import forms

Weekday: TypeAlias = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]


class BotSettings(SettingsBlock):
    api_url: WebAddress = "https://api.telegram.org"
    """The address of Telegram's Bot API, or of another server that offers it. A change needs a restart of the bot."""
    username: Name | None = None
    """The bot's name in Telegram, for invitation links. By default it is the name that the bot had at its last run."""
    deadline_day: Annotated[Weekday, forms.IN_ANY_CASE] = "tuesday"
    """A report is due on the first such day after its week has ended."""
    deadline_time: Annotated[time, forms.Only(forms.CLOCK_TIME)] = time(17)
    """The time of day at which a report is due, such as 17:00, in the project's time zone."""
    remind_hours: float = Field(6, ge=0, le=168)
    """Staff with a count missing are reminded this many hours before the deadline. Zero sends no reminder."""
    escalate_hours: float = Field(24, gt=0, le=336)
    """An emergency that nobody has answered after this many hours is sent once more."""
    update_hours: float = Field(4, ge=0, le=168)
    """Updates on one outbreak are at least this many hours apart. A new level and its first deaths never wait."""
    digest: bool = True
    """Whether managers get a summary of the raised levels and the missing districts at the deadline."""

    @field_validator("username")
    @classmethod
    def _telegram_name(cls, name: str) -> str:
        if not re.fullmatch(r"@?[A-Za-z0-9_]{4,32}", name):
            raise ValueError("give the bot's name in Telegram, such as marenia_ewars_bot, and never its token.")
        return name.removeprefix("@")

    @field_validator("deadline_day", mode="before")
    @classmethod
    def _any_case(cls, given: Any) -> Any:
        return given.lower() if isinstance(given, str) else given

    @field_validator("deadline_time", mode="before")
    @classmethod
    def _clock_time(cls, given: Any) -> time:
        if not (found := re.fullmatch(r"([01]?[0-9]|2[0-3]):([0-5][0-9])(:00)?", str(given))):
            raise ValueError(f"`{given}` is not a time of day. Write it like 17:00.")
        return time(int(found[1]), int(found[2]))
