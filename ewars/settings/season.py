"""`season:` under a disease."""

from pydantic import Field

from ewars.settings.base import Section


class SeasonSettings(Section):
    starts_week: int | None = Field(None, ge=1, le=52)
