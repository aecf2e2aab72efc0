"""The settings under `facilities:`."""

from typing import Self

from pydantic import model_validator

from ewars.core.facilities import Facility, Stay
from ewars.core.weeks import Calendar
from ewars.settings.base import BadSetting, Many, Name, SettingsBlock, WeekSetting


class FacilitySettings(SettingsBlock):
    district: Name
    """The district that it reports for, until it has `moved`."""
    name: Name | None = None
    """The name that readers see."""
    aliases: Many[Name] = ()
    """Other spellings in the files, and the codes that the facility had before."""
    opened: WeekSetting | None = None
    """The first week for which it reports."""
    closed: WeekSetting | None = None
    """The first week for which it no longer reports."""
    moved: dict[WeekSetting, Name] = {}
    """The district that it reports for from a week on, as in {2026-W10: Lakeside}."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.opened and self.closed and self.closed <= self.opened:
            raise BadSetting("`closed` must be a later week than `opened`.", "closed")
        if any((self.opened and week <= self.opened) or (self.closed and week >= self.closed) for week in self.moved):
            raise BadSetting("a facility can only move between `opened` and `closed`.", "moved")
        return self

    @property
    def other_names(self) -> tuple[str, ...]:
        return (self.name, *self.aliases) if self.name else self.aliases

    def facility(self, code: str, calendar: Calendar) -> Facility:
        moves = sorted(self.moved.items())
        starts = [calendar.index(week) if week else None for week in (self.opened, *dict(moves), self.closed)]
        districts = [self.district, *(district for _, district in moves)]
        stays = zip(districts, starts, (None if week is None else week - 1 for week in starts[1:]), strict=False)
        return Facility(code, self.name or code, tuple(Stay(*stay) for stay in stays))
