"""The ways in which a value may be written, as pieces of JSON Schema.

A validator that accepts more than its field's type says so with `Only` or `Also`, inside the field's `Annotated`.
ewars reads every value as text, but an editor takes `15` for a number and `"15"` for text, so both have to pass.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

Form: TypeAlias = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Only:
    """The form of a value whose type does not show how it is written."""

    form: Form


@dataclass(frozen=True)
class Also:
    """Adds to the form that the type gives."""

    widen: Callable[[Form], Form]


def also(form: Form) -> Also:
    return Also(lambda own: either(own, form))


def offering(*keys: str) -> Also:
    """For a block that takes any key, these are the ones that an editor offers."""
    about = {key: {"description": f"The heading of the `{key}` column."} for key in keys}
    return Also(lambda own: own | {"properties": {key: about[key] | own["additionalProperties"] for key in keys}})


def either(*forms: Form) -> Form:
    choices = [one for form in forms for one in form.get("anyOf", [form])]
    choices = [one for at, one in enumerate(choices) if one not in choices[:at]]
    return {"anyOf": choices} if choices[1:] else choices[0]


def block(properties: dict[str, Form], required: Sequence[str] = ()) -> Form:
    needed = {"required": list(required)} if required else {}
    return {"type": "object", "additionalProperties": False, **needed, "properties": properties}


def matching(pattern: str, what: str) -> Form:
    """VS Code shows `patternErrorMessage` in the place of the pattern."""
    return {"type": "string", "pattern": f"^({pattern})$", "patternErrorMessage": f"Write {what}."}


def words(*choices: str, what: str | None = None) -> Form:
    """The words in any case, for which the patterns of JSON Schema have no flag."""
    spelt = ("".join(f"[{c.upper()}{c.lower()}]" if c.isalpha() else c for c in word) for word in choices)
    return matching("|".join(spelt), what or f"one of {', '.join(choices)}")


def _from_to(end: Form, **more: Form) -> Form:
    ends = {"from": "Where it starts.", "to": "Where it ends. Both ends are included."}
    return block({key: {"description": about} | end for key, about in ends.items()} | more, list(ends))


def _or_one(listed: Form) -> Form:
    """A single value stands for a list of one, but a block does not."""
    choices = listed["items"].get("anyOf", [listed["items"]])
    return either(listed, *(one for one in choices if one.get("type") != "object"))


def _or_its_weeks(outbreak: Form) -> Form:
    return either(outbreak, _SHORT_SPAN, _from_to(_END, district=outbreak["properties"]["district"]))


EMPTY: Form = {"type": "null"}
TEXT: Form = {"type": ["string", "number", "boolean"]}
WHOLE_NUMBER = matching(r" *[-+]?[0-9_]+(\.0*)? *", "a whole number") | {"type": ["integer", "string"]}
NUMBER = matching(r" *[-+]?[0-9_.]+([Ee][-+]?[0-9]+)? *", "a number, such as 1.5") | {"type": ["number", "string"]}
YES_OR_NO = words("true", "false", "yes", "no", "on", "off", "t", "f", "y", "n", "1", "0", what="true or false") | {
    "type": ["boolean", "string", "integer"],
    "minimum": 0,
    "maximum": 1,
}
PERCENTAGE = matching(r"[0-9]+(\.[0-9]+)? ?%", "a percentage such as 1%, or a share such as 0.01")
# An editor that is set to YAML 1.1 reads 17:00 as the number 1020.
CLOCK_TIME = either(
    matching("([01]?[0-9]|2[0-3]):[0-5][0-9](:00)?", "a time of day, such as 17:00"), {"type": "integer", "minimum": 60}
)

_YEAR = "(19|20|21)[0-9]{2}"
_WEEK = _YEAR + "(-?[Ww]?(0[1-9]|[1-4][0-9]|5[0-3])|-?[Ww][1-9])"
_YEAR_NUMBER = {"type": "integer", "minimum": 1900, "maximum": 2199}
_WEEK_NUMBER = {"type": "integer", "minimum": 190001, "maximum": 219953}
_END = either(matching(f"{_WEEK}|{_YEAR}", "a year, or a week such as 2020-W12"), _YEAR_NUMBER, _WEEK_NUMBER)
_SHORT_SPAN = either(
    matching(f"{_WEEK}|{_YEAR}( ?[-–] ?{_YEAR})?", "a year, years such as 2011-2014, or a week such as 2020-W12"),
    _YEAR_NUMBER,
    _WEEK_NUMBER,
)
WEEK = either(matching(_WEEK, "a week, such as 2020-W12"), _WEEK_NUMBER)
SPAN = either(_SHORT_SPAN, _from_to(_END))

IN_ANY_CASE = Also(lambda own: either(own, words(*own["enum"])))
OR_ONE = Also(_or_one)
OR_RANGE = Also(lambda own: either(own, _from_to(own), {"type": "array", "items": own, "minItems": 2, "maxItems": 2}))
OR_ITS_WEEKS = Also(_or_its_weeks)
