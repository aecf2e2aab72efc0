"""Turns a failed validation into messages that name the line, the fault and the nearest right word."""

import re
from collections.abc import Iterator
from typing import Any, TypeVar, get_args

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from ewars.core.errors import InputError, did_you_mean
from ewars.core.weeks import Calendar
from ewars.settings.base import BadSetting, SettingsBlock
from ewars.settings.disease import DiseaseSettings
from ewars.settings.document import Document, Keys
from ewars.settings.methods import DEFAULT_METHOD, METHODS

S = TypeVar("S", bound=SettingsBlock)

_EXPECTED = {
    "int": "a whole number",
    "float": "a number, with a point for decimals",
    "finite": "a number",
    "bool": "true or false",
    "string": "a piece of text",
    "tuple": "a list, such as [a, b]",
    "list": "a list, such as [a, b]",
    "dict": "a block of `key: value` lines",
    "model": "a block of `key: value` lines",
}


def validate(model: type[S], given: Any, document: Document, at: Keys = (), calendar: Calendar | None = None) -> S:
    """`given`, which stands at `at` in the document, as a `model`; or an InputError with every problem in it."""
    try:
        return model.model_validate(given, context={"calendar": calendar})
    except ValidationError as error:
        raise InputError(*(_describe(problem, model, given, document, at) for problem in error.errors())) from None


def _describe(problem: ErrorDetails, model: type[SettingsBlock], given: Any, document: Document, at: Keys) -> str:
    keys, kind, value = problem["loc"], problem["type"], problem["input"]
    cause = problem.get("ctx", {}).get("error")
    if isinstance(cause, BadSetting):
        keys = (*keys, *cause.keys)
    where = document.where((*at, *keys))
    key = next((key for key in reversed((*at, *keys)) if isinstance(key, str)), "the file")
    if kind == "extra_forbidden":
        return f"{where}: `{key}` is not a setting here. {_hint(key, _section_at(model, given, keys[:-1]))}"
    if kind == "missing":
        return f"{where}: `{key}:` is missing here."
    if isinstance(cause, BadSetting):
        return f"{where}: {cause}"
    if cause is not None:
        return f"{where}, `{key}`: {cause}"
    shown = f"`{value}`" if isinstance(value, str) and value else "what is there"
    if kind == "literal_error":
        choices = re.findall(r"'([^']*)'", problem["ctx"]["expected"])
        return f"{where}: `{key}` cannot be {shown}. {did_you_mean(str(value), choices)}"
    if expected := _EXPECTED.get(kind.split("_")[0]):
        return f"{where}: `{key}` must be {expected}, not {shown}."
    return f"{where}: `{key}` cannot be {shown}. {problem['msg'].replace('Input', 'It')}."


def _hint(key: str, section: type[SettingsBlock]) -> str:
    if issubclass(section, DiseaseSettings):
        for method, settings in METHODS.items():
            if key in settings.model_fields:
                return f"It belongs to `method: {method}`."
    elif any(key in settings.model_fields for settings in METHODS.values()):
        return "Indent it under its disease, in `diseases:`."
    return did_you_mean(key, section.keys())


def _section_at(section: type[SettingsBlock], given: Any, keys: Keys) -> type[SettingsBlock]:
    """The kind of block that `keys` lead to."""
    in_collection = False
    for key in keys:
        given = given.get(key) if isinstance(given, dict) else None
        field = section.model_fields.get(str(key))
        if in_collection or field is None:
            in_collection = False
        else:
            section = next(_sections_in(field.annotation), section)
            in_collection = getattr(field.annotation, "__origin__", None) in (dict, tuple)
        if section is DiseaseSettings and not in_collection and isinstance(given, dict):
            section = METHODS[given.get("method") or DEFAULT_METHOD]
    return section


def _sections_in(annotation: Any) -> Iterator[type[SettingsBlock]]:
    if isinstance(annotation, type) and issubclass(annotation, SettingsBlock):
        yield annotation
    for part in get_args(annotation):
        yield from _sections_in(part)
