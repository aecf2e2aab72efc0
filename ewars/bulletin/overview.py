"""Places down, diseases across: the level of each at a glance."""

from collections.abc import Sequence
from dataclasses import dataclass

from ewars.bulletin.site import Link, PageSection, Site
from ewars.core.addresses import district_page, region_page
from ewars.core.language import Message, msg
from ewars.core.levels import Level
from ewars.detectors.status import Status

MOST_ROWS = 40


@dataclass(frozen=True)
class PlaceLevel:
    """One disease in the districts of a place."""

    statuses: Sequence[Status]

    @property
    def level(self) -> Level:
        """The highest that is raised. Short of that, one silent district keeps the place from looking calm."""
        highest = max(status.level for status in self.statuses)
        return highest if highest.raised else min(status.level for status in self.statuses)

    @property
    def word(self) -> Message:
        """That of the districts at the level, if they agree."""
        first, *others = self.at_level
        return first.word if all(status.word == first.word for status in others) else self.level.word

    @property
    def at_level(self) -> list[Status]:
        level = self.level
        return [status for status in self.statuses if status.level is level]


@dataclass(frozen=True)
class Row:
    place: Link
    region: str | None
    cells: Sequence[PlaceLevel | None]
    """One for each disease; None where the place does not report it."""


def district_rows(site: Site, districts: Sequence[str]) -> list[Row]:
    project = site.project
    return [
        Row(Link(project.district_name(code), district_page(code)), project.parents.get(code), _cells(site, [code]))
        for code in districts
    ]


def region_rows(site: Site) -> list[Row]:
    regions = site.by_region(site.districts)
    return [Row(region_link(name), None, _cells(site, codes)) for name, codes in regions.items()]


def region_link(name: str | None) -> Link:
    return Link(name or msg("Other districts"), region_page(name or ""))


@dataclass(frozen=True)
class Overview:
    rows: Sequence[Row]
    of_regions: bool


def overview(site: Site) -> Overview:
    """The front page's table of levels, by district or, where they are many, by region.

    It is empty where it would add nothing.
    """
    if len(site.districts) <= MOST_ROWS:
        return Overview(district_rows(site, site.districts) if len(site.statuses) > 1 else [], False)
    return Overview(region_rows(site) if 1 < len(set(site.project.parents.values())) <= MOST_ROWS else [], True)


def level_map(site: Site, districts: Sequence[str]) -> PageSection | None:
    """Each district's highest level among the diseases that are watched."""
    if site.project.settings.map is None:
        return None
    watched = [statuses for key, statuses in site.statuses.items() if site.assessment.diseases[key].watched]
    found = {code: [statuses[code] for statuses in watched if code in statuses] for code in districts}
    levels = {code: PlaceLevel(own).level if own else Level.NO_DATA for code, own in found.items()}
    to_watch = {code for code, own in found.items() if levels[code] is Level.NONE and any(one.watch for one in own)}
    incomplete = any(status.incomplete for own in found.values() for status in own)
    return site.maps.levels(msg("The highest level in each district"), levels, to_watch, incomplete=incomplete)


def _cells(site: Site, districts: Sequence[str]) -> list[PlaceLevel | None]:
    found = ([statuses[code] for code in districts if code in statuses] for statuses in site.statuses.values())
    return [PlaceLevel(statuses) if statuses else None for statuses in found]
