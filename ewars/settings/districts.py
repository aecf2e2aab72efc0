"""The settings under `districts:`."""

from typing import Self

from pydantic import Field, model_validator

from ewars.settings.base import BadSetting, Many, Name, SettingsBlock, WeekSetting


class District(SettingsBlock):
    name: Name | None = None
    """The name that readers see."""
    aliases: Many[Name] = ()
    """Other spellings in the files, and the names that the district had before."""
    parent: Name | None = None
    """The region that the district belongs to."""
    latitude: float | None = Field(None, ge=-90, le=90)
    """In decimal degrees. South is negative."""
    longitude: float | None = Field(None, ge=-180, le=180)
    """In decimal degrees. West is negative."""
    station: Name | None = None
    """The id of the NOAA GHCN-Daily station whose weather is used."""
    population: int | None = Field(None, gt=0)
    """The district's population today. It is used where no file gives one."""
    retired: WeekSetting | None = None
    """The first week for which the district no longer reports."""
    into: Many[Name] = ()
    """The district that a retired one was merged into, or the several that it was split into."""

    @model_validator(mode="after")
    def _only_the_retired_have_successors(self) -> Self:
        if self.into and self.retired is None:
            raise BadSetting(
                "`into` needs `retired:`, the first week for which the district no longer reports.", "into"
            )
        return self

    @property
    def other_names(self) -> tuple[str, ...]:
        """What it may be called beside its code."""
        return (self.name, *self.aliases) if self.name else self.aliases
