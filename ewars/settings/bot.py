"""The settings under `bot:`."""

import re
from datetime import time
from typing import Any, Literal, TypeAlias

from pydantic import Field, field_validator

from ewars.settings.base import Name, SettingsBlock, WebAddress

Weekday: TypeAlias = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]


class BotSettings(SettingsBlock):
    api_url: WebAddress = "https://api.telegram.org"
    username: Name | None = None
    """The bot's name, for invitation links. Without it, the name that Telegram gave when the bot last ran."""
    deadline_day: Weekday = "tuesday"
    deadline_time: time = time(17)
    remind_hours: float = Field(6, ge=0, le=168)
    """Reminders go this many hours before the deadline. Zero sends none."""
    escalate_hours: float = Field(24, gt=0, le=336)
    digest: bool = True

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
