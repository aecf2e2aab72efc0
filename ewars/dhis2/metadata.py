"""What a server says of itself, its organisation units and its data sets."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from itertools import count
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import BaseModel, ConfigDict
from pydantic.alias_generators import to_camel

from ewars.core.errors import InputError
from ewars.core.weeks import CalendarName
from ewars.dhis2.client import Absent, Refused, Server

PAGE_SIZE = 500
CALENDARS: dict[str, CalendarName] = {"Weekly": "iso", "WeeklySunday": "mmwr"}
"""Our calendar for each type of period that has one."""
_DATA_SET = "id,name,periodType,workflow[id],dataSetElements[dataElement[id,name,valueType,aggregationType]]"
_APPROVAL_SETTING = "keyIgnoreAnalyticsApprovalYearThreshold"
"""It is -1 where analytics pays no heed to approval."""


class Reply(BaseModel):
    model_config = ConfigDict(alias_generator=to_camel)


class Named(Reply):
    id: str
    name: str = ""


class Level(Reply):
    level: int
    name: str


class OrganisationUnit(Named):
    code: str | None = None
    path: str = ""
    parent: Named | None = None
    opening_date: datetime | None = None
    closed_date: datetime | None = None
    geometry: dict[str, Any] | None = None


class DataElement(Named):
    value_type: str = "NUMBER"
    aggregation_type: str = "SUM"

    @property
    def is_summed(self) -> bool:
        return self.value_type.startswith(("NUMBER", "INTEGER")) and self.aggregation_type == "SUM"


class Indicator(Named):
    numerator: str = ""

    @property
    def elements(self) -> set[str]:
        """What it adds up. A program's or another indicator is on no form, and is listed so that it matches none."""
        return set(re.findall(r"[#IDAN]\{(\w{11})", self.numerator))


class _Member(Reply):
    data_element: DataElement


class DataSet(Named):
    period_type: str
    workflow: Named | None = None
    """How its reports are approved, if they are."""
    data_set_elements: list[_Member] = []

    @property
    def elements(self) -> list[DataElement]:
        return sorted((one.data_element for one in self.data_set_elements), key=lambda one: one.name)

    def asks_for(self, elements: set[str]) -> bool:
        return any(one.data_element.id in elements for one in self.data_set_elements)


class _User(Reply):
    authorities: list[str] = []
    data_view_organisation_units: list[Named] = []


class _Pager(Reply):
    page_count: int = 1


class _Page(Reply):
    pager: _Pager = _Pager()
    organisation_units: list[OrganisationUnit] = []
    data_sets: list[DataSet] = []


class _Info(Reply):
    calendar: str = "iso8601"
    server_date: datetime | None = None
    server_time_zone_id: str = "UTC"
    last_analytics_table_success: datetime | None = None
    last_analytics_table_partition_success: datetime | None = None
    """Continuous analytics moves only this."""


def tables_built(server: Server, now: float) -> datetime:
    """When the analytics tables were last built. A server whose weeks are not ours is refused."""
    info = server.get("system/info", _Info)
    if info.calendar not in ("iso8601", "gregorian"):
        raise InputError(
            f"{server.name} uses the calendar `{info.calendar[:30]}`, whose week numbers ewars cannot read. "
            "Export the counts with the dates of their weeks, and use that file as a source."
        )
    built, present = info.last_analytics_table_success, datetime.fromtimestamp(now, UTC)
    if built is None or built.year <= 1970:
        raise InputError(f"{server.name} has never built its analytics tables. Ask its administrator to do so.")
    built = max(built, info.last_analytics_table_partition_success or built, key=lambda one: one.replace(tzinfo=None))
    try:
        return min(built if built.tzinfo else built.replace(tzinfo=ZoneInfo(info.server_time_zone_id)), present)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        # Java knows zones such as "GMT+03:00". The tables' age is known all the same.
        return present - ((info.server_date or built) - built)


def levels(server: Server) -> list[Level]:
    return sorted(server.get("filledOrganisationUnitLevels", list[Level]), key=lambda one: one.level)


def units_at(server: Server, level: int, *, in_full: bool) -> list[OrganisationUnit]:
    fields = "id,name" + ",code,path,parent[id],openingDate,closedDate,geometry" * in_full
    pages = _pages(server, "organisationUnits", level=level, fields=fields)
    return [unit for page in pages for unit in page.organisation_units]


def weekly_data_sets(server: Server) -> list[DataSet]:
    pages = _pages(server, "dataSets", fields=_DATA_SET)
    return [one for page in pages for one in page.data_sets if one.period_type.startswith("Weekly")]


def data_set(server: Server, wanted: str) -> DataSet:
    try:
        found = server.get(f"dataSets/{wanted}", DataSet, {"fields": _DATA_SET})
    except Absent:
        raise InputError(
            f"{server.name} has no data set `{wanted}`, or does not show it to the token's user. "
            "`ewars init --dhis2 URL` lists the weekly ones."
        ) from None
    if found.period_type not in CALENDARS:
        raise InputError(
            f"The data set `{found.name}` has periods of the type `{found.period_type}`. ewars can pull only weeks "
            "that start on Monday or on Sunday. Other weeks can be read from an exported file."
        )
    return found


def indicator(server: Server, item: str) -> Indicator | None:
    if "." not in item:
        with suppress(Absent):
            return server.get(f"indicators/{item}", Indicator, {"fields": "id,numerator"})
    return None


def hides_unapproved(server: Server) -> bool:
    """Whether analytics may keep unapproved values from the token's user. If the server will not say, it may."""
    if {"ALL", "F_VIEW_UNAPPROVED_DATA"} & set(_user(server).authorities):
        return False
    with suppress(Absent, Refused):
        settings = server.get("systemSettings", dict[str, Any], {"key": _APPROVAL_SETTING})
        return str(settings.get(_APPROVAL_SETTING)) != "-1"
    return True


def own_units(server: Server) -> list[Named]:
    """The units under which the token's user may see data."""
    return _user(server).data_view_organisation_units


def _user(server: Server) -> _User:
    with suppress(Absent, Refused):
        return server.get("me", _User, {"fields": "authorities,dataViewOrganisationUnits[id,name]"})
    return _User()


def _pages(server: Server, path: str, **query: str | int) -> Iterator[_Page]:
    """Pages are counted here, since the server's own link to the next may name another host."""
    for number in count(1):
        yield (page := server.get(path, _Page, {**query, "order": "id:asc", "page": number, "pageSize": PAGE_SIZE}))
        if number >= page.pager.page_count or not (page.organisation_units or page.data_sets):
            return
