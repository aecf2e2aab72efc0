"""The settings under a disease's `forecast:`."""

from typing import Any

from pydantic import Field, model_validator

from ewars.methods.forecast.priors import MOST_WEEKS
from ewars.settings.base import SettingsBlock
from ewars.settings.schema import forms

_WORDS = dict.fromkeys(("true", "yes", "on"), MOST_WEEKS) | dict.fromkeys(("false", "no", "off"), 0)


class ForecastSettings(SettingsBlock):
    shorthand = forms.either(
        {"type": "boolean"}, forms.words(*_WORDS, what="true, false, or the weeks as in {weeks: 4}")
    )

    weeks: int = Field(MOST_WEEKS, ge=0, le=MOST_WEEKS)
    """How far ahead the cases are forecast. Zero switches the forecast off."""

    @model_validator(mode="before")
    @classmethod
    def _yes_or_no(cls, given: Any) -> Any:
        if not isinstance(given, str | bool):
            return given
        if (word := str(given).lower()) not in _WORDS:
            raise ValueError(f"give `true`, `false`, or the weeks as in {{weeks: 4}}; not `{given}`.")
        return {"weeks": _WORDS[word]}
