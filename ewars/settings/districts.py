"""`districts:`"""

from pydantic import Field

from ewars.settings.base import Many, Name, Section


class District(Section):
    name: Name | None = None
    aliases: Many[Name] = ()
    """Other spellings in the files."""
    parent: Name | None = None
    latitude: float | None = Field(None, ge=-90, le=90)
    longitude: float | None = Field(None, ge=-180, le=180)
    station: Name | None = None
    population: int | None = Field(None, gt=0)
    """Serves where no file gives one."""
