"""What all parts of the settings are made of."""

import re
from typing import Annotated, Any, ClassVar, TypeVar
from urllib.parse import urlsplit

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    PlainSerializer,
    PlainValidator,
    StringConstraints,
    ValidationInfo,
    model_validator,
)

from ewars.core.errors import did_you_mean
from ewars.core.weeks import Span, Week
from ewars.settings.schema import forms

T = TypeVar("T")


class SettingsBlock(BaseModel):
    """A block of settings. Values arrive as text, exactly as typed, and the field's type converts them.

    A field's docstring is what an editor shows for the setting. After a change, run `python -m ewars.settings.schema`.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, serialize_by_alias=True)
    shorthand: ClassVar[forms.Form | None] = None
    """What a validator lets users write in the place of the whole block."""

    @model_validator(mode="before")
    @classmethod
    def _empty_is_unset(cls, given: Any) -> Any:
        return cls._without_empty(given)

    @classmethod
    def _without_empty(cls, given: Any) -> Any:
        if isinstance(given, dict):
            keys = cls.keys()
            return {key: value for key, value in given.items() if value is not None or key not in keys}
        return {} if given is None else given

    @classmethod
    def keys(cls) -> list[str]:
        return [field.alias or name for name, field in cls.model_fields.items()]


class BadSetting(ValueError):
    """Raised by a validator that checks several keys, to point at the one whose line the message should name."""

    def __init__(self, text: str, *keys: str | int) -> None:
        super().__init__(text)
        self.keys = keys


def not_among(word: str, what: str, choices: list[str], *keys: str | int) -> BadSetting:
    return BadSetting(f"`{word}` is not {what}. {did_you_mean(word, choices)}", *keys)


def week_setting(given: Any, info: ValidationInfo) -> Week:
    week = given if isinstance(given, Week) else Week.parse(str(given))
    if calendar := (info.context or {}).get("calendar"):
        calendar.index(week)
    return week


def _listed(given: Any) -> Any:
    return [given] if isinstance(given, str) else given


def _web_address(given: str) -> str:
    parts = urlsplit(given)
    if parts.scheme not in ("http", "https") or not parts.hostname or re.search(r"[\s<>\"]", given):
        raise ValueError(f"`{given}` is not a web address. It should start with https:// and have no spaces.")
    return given.rstrip("/")


WeekSetting = Annotated[
    Week, PlainValidator(week_setting), PlainSerializer(str, return_type=str), forms.Only(forms.WEEK)
]
Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]
Many = Annotated[tuple[T, ...], BeforeValidator(_listed), forms.OR_ONE]
"""A list, or a single value standing for a list of one."""
WebAddress = Annotated[str, AfterValidator(_web_address)]


def _span(given: Any, info: ValidationInfo) -> Span:
    if isinstance(given, Span):
        return given
    if isinstance(given, dict):
        for key in given.keys() - {"from", "to"}:
            raise not_among(key, "a setting here", ["from", "to"], key)
        if not (given.get("from") and given.get("to")):
            raise ValueError("give both ends, as in {from: 2011-W01, to: 2014-W52}.")
        ends = [given["from"], given["to"]]
    else:
        years = re.fullmatch(r"(\d{4}) ?[-–] ?(\d{4})", str(given))
        ends = list(years.groups()) if years else [given, given]
    first, last = (int(end) if re.fullmatch(r"(19|20|21)\d\d", str(end)) else week_setting(end, info) for end in ends)
    opening = first if isinstance(first, Week) else Week(first, 1)
    if opening > (last if isinstance(last, Week) else Week(last, 53)):
        raise ValueError(f"`from` ({first}) is after `to` ({last}).")
    return Span(first, last)


SpanSetting = Annotated[
    Span,
    PlainValidator(_span),
    PlainSerializer(lambda span: {"from": str(span.first), "to": str(span.last)}),
    forms.Only(forms.SPAN),
]
"""A year, a week, or `{from: …, to: …}` with either."""
