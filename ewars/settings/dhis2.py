"""The settings of a source that is pulled from DHIS2."""

import ipaddress
import re
from typing import Annotated, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field, model_validator

from ewars.core.timeline import LATE_WEEKS
from ewars.settings.base import BadSetting, Name, SettingsBlock, WeekSetting

_ID = r"[A-Za-z][A-Za-z0-9]{10}"


def is_loopback(url: str) -> bool:
    host = urlsplit(url).hostname or ""
    try:
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def server_address(given: str) -> str:
    """The address is not repeated in the error, since it may hold a password."""
    parts = urlsplit(given)
    if "@" in parts.netloc or parts.query or parts.fragment or re.search(r"[\s<>\"\\]", given) or not parts.hostname:
        raise ValueError(
            "write the server's address alone, as in https://dhis.example.org, without a name or a password."
        )
    if parts.scheme != "https" and not (parts.scheme == "http" and is_loopback(given)):
        raise ValueError("the address must start with https://, or else anybody on the way could read the token.")
    return given.rstrip("/").removesuffix("/api")


def identifier(given: str) -> str:
    if not re.fullmatch(_ID, given):
        raise ValueError(f"`{given}` is not an id of DHIS2, which has 11 letters and digits.")
    return given


def _data_item(given: str) -> str:
    """An element may be followed by one of its category option combinations."""
    return ".".join(map(identifier, given.split(".", 1)))


Id = Annotated[Name, AfterValidator(identifier)]
DataItem = Annotated[Name, AfterValidator(_data_item)]


class Dhis2Settings(SettingsBlock):
    url: Annotated[Name, AfterValidator(server_address)]
    """The address of the DHIS2 server. The token comes from the environment variable EWARS_DHIS2_TOKEN."""
    level: int = Field(ge=1, le=20)
    """The level of the organisation units that are your districts."""
    data_set: Id
    """The id of the weekly data set. Its completed reports tell a zero from a missing report."""
    first: WeekSetting = Field(alias="from")
    """The first week to fetch, such as 2020-W01."""
    cases: dict[Name, DataItem] = Field(min_length=1)
    """For each disease, the id of the data element or indicator that counts its cases."""
    deaths: dict[Name, DataItem] = {}
    """For each disease, the id of the data element or indicator that counts its deaths."""
    root: Id | None = None
    """The id of an organisation unit. Only the districts under it are read."""
    reread_weeks: int = Field(LATE_WEEKS, ge=1, le=520)
    """How many past weeks each pull reads again, to pick up corrections."""
    timeout: float = Field(120, gt=0)
    """How many seconds to wait for a reply."""

    @model_validator(mode="after")
    def _deaths_have_cases(self) -> Self:
        for disease, item in self.deaths.items():
            if disease not in self.cases:
                raise BadSetting(f"`{disease}` has `deaths`, but is not under `cases`.", "deaths", disease)
            if item == self.cases[disease]:
                raise BadSetting(f"`{item}` cannot be both the cases and the deaths.", "deaths", disease)
        return self

    @property
    def items(self) -> list[str]:
        return list(dict.fromkeys([*self.cases.values(), *self.deaths.values()]))

    @property
    def copy_name(self) -> str:
        return "-".join(filter(None, [self.data_set, str(self.level), self.root]))
