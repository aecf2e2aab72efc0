"""Derives the schema from the settings' own classes.

Pydantic's generator describes values as they are after conversion, and so refuses much that users rightly write. Rules
that join two settings, or that need the calendar or the data, are left to the loader.
"""

import ast
import inspect
import json
import textwrap
from collections.abc import Iterable
from functools import cache
from itertools import pairwise
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import PlainValidator
from pydantic.fields import FieldInfo

from ewars.settings.base import SettingsBlock
from ewars.settings.disease import DiseaseSettings
from ewars.settings.methods import DEFAULT_METHOD, METHODS
from ewars.settings.root import Settings
from ewars.settings.schema import forms
from ewars.settings.schema.forms import Form

_PLAIN = {str: forms.TEXT, bool: forms.YES_OR_NO, int: forms.WHOLE_NUMBER, float: forms.NUMBER, NoneType: forms.EMPTY}
_LIMITS = {"ge": "minimum", "gt": "exclusiveMinimum", "le": "maximum", "lt": "exclusiveMaximum"}


def schema_text() -> str:
    """The schema in draft 7, which editors know best."""
    without_method = {
        "if": {"properties": {"preset": forms.EMPTY}},
        "then": _unless_a_method_is_named(_method(DEFAULT_METHOD)),
        # A preset gives `percentile`, or a method that has fewer settings.
        "else": _unless_a_method_is_named(forms.either(_method("percentile"), _method("single-case"), forms.EMPTY)),
    }
    schema = {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "$comment": "Written by ewars, which replaces this file after an upgrade.",
        **_block(Settings),
        **without_method,
        "definitions": {name: _disease(name, settings) for name, settings in METHODS.items()},
    }
    return _a_setting_a_line(schema) + "\n"


def _method(name: str, key: str | None = None) -> Form:
    return {"$ref": f"#/definitions/{name}" + (f"/properties/{key}" if key else "")}


def _unless_a_method_is_named(disease: Form) -> Form:
    unnamed = {"if": {"type": "object", "required": ["method"]}, "else": disease}
    return {"properties": {"diseases": {"type": ["object", "null"], "additionalProperties": unnamed}}}


def _by_its_method() -> Form:
    """An empty `method:` is the default method, whatever the preset."""
    return {
        "properties": {"method": _method("none", "method")},
        "allOf": [
            {
                "if": {"type": "object", "required": ["method"], "properties": {"method": {"const": typed}}},
                "then": _method(typed or DEFAULT_METHOD),
            }
            for typed in [*METHODS, None]
        ],
    }


def _disease(name: str, settings: type[DiseaseSettings]) -> Form:
    """Fills in what the types leave open. A setting that all methods share is spelt out once, under `none`."""
    own, shared = _block(settings)["properties"], _block(DiseaseSettings)["properties"]

    def as_under(method: str, key: str) -> Form:
        return {"description": own[key]["description"]} | _method(method, key)

    def filled(key: str, form: Form) -> Form:
        return {"description": own[key]["description"]} | forms.either(form, forms.EMPTY)

    occasions = [*(level.key for level in settings.levels), *settings.steps]
    actions = {key: {"description": f"What to do at `{key}`."} | forms.TEXT for key in occasions}
    district = {key: as_under(name, key) for key in own if key not in settings.whole_disease}
    if settings is not DiseaseSettings:
        own |= {key: as_under("none", key) for key in shared if own[key] == shared[key]}
    own["method"] = filled("method", {"enum": list(METHODS)})
    own["actions"] = filled("actions", forms.block(actions))
    own["by_district"] = filled("by_district", {"type": "object", "additionalProperties": forms.block(district)})
    return forms.block(own)


def _block(block: type[SettingsBlock]) -> Form:
    properties, required = {}, []
    for key, (name, field) in zip(block.keys(), block.model_fields.items(), strict=True):
        form = _form(field.annotation, field.metadata)
        if field.is_required():
            required.append(key)
        else:
            form = forms.either(form, forms.EMPTY)
        default = {"default": field.default} if isinstance(field.default, str | float | int) else {}
        properties[key] = {"description": _description(block, name)} | default | form
    return forms.block(properties, required)


def _form(kind: Any, notes: Iterable[Any] = ()) -> Form:
    """What may be written for a type, given the limits and validators that are annotated on it."""
    if get_origin(kind) is Annotated:
        return _form(kind.__origin__, [*kind.__metadata__, *notes])
    notes = [one for note in notes for one in (note.metadata if isinstance(note, FieldInfo) else [note])]
    if stated := [note.form for note in notes if isinstance(note, forms.Only)]:
        return stated[0]
    inputs = [note.json_schema_input_type for note in notes if isinstance(note, PlainValidator)]
    if inputs and inputs[0] is not Any:
        return _form(inputs[0])
    limits = {word: getattr(note, key) for note in notes for key, word in _LIMITS.items() if hasattr(note, key)}
    form = _of_type(kind, limits)
    for note in notes:
        form = note.widen(form) if isinstance(note, forms.Also) else form
    return form


def _of_type(kind: Any, limits: Form) -> Form:
    origin, parts = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        return forms.either(*(_of_type(part, limits) if part in (int, float) else _form(part) for part in parts))
    if origin is Literal:
        return {"enum": list(parts)}
    if origin is tuple:
        return {"type": "array", "items": _form(parts[0])}
    if origin is dict and get_origin(parts[0]) is Literal:
        return forms.block({key: {"description": f"For the {key}."} | _form(parts[1]) for key in get_args(parts[0])})
    if origin is dict:
        return {"type": "object", "additionalProperties": {} if parts[1] is Any else _form(parts[1])}
    if kind in _PLAIN:
        return _PLAIN[kind] | limits
    if kind is DiseaseSettings:
        return _by_its_method()
    if not issubclass(kind, SettingsBlock):
        raise TypeError(f"Say how a {kind.__name__} is written, with `forms.Only`.")
    block = _block(kind)
    return forms.either(block, *filter(None, [kind.shorthand, None if "required" in block else forms.EMPTY]))


def _description(block: type[SettingsBlock], name: str) -> str:
    owner = next(parent for parent in block.__mro__ if name in inspect.get_annotations(parent))
    if name not in _docstrings(owner):
        raise TypeError(f"{owner.__name__}.{name} needs a docstring, which editors show to users.")
    return _docstrings(owner)[name]


@cache
def _docstrings(block: type[SettingsBlock]) -> dict[str, str]:
    """Pydantic can read them too, but would do so at the start of every command."""
    statements = ast.iter_child_nodes(ast.parse(textwrap.dedent(inspect.getsource(block))).body[0])
    return {
        ast.unparse(field.target): " ".join(ast.literal_eval(text.value).split())
        for field, text in pairwise(statements)
        if isinstance(field, ast.AnnAssign) and isinstance(text, ast.Expr)
    }


def _a_setting_a_line(part: Any, indent: str = "") -> str:
    """JSON in which a changed setting is one changed line."""
    line = json.dumps(part)
    if line.count('"description":') < 2:
        return line
    named = (
        [(f'"{key}": ', own) for key, own in part.items()] if isinstance(part, dict) else [("", own) for own in part]
    )
    lines = ",\n".join(f"{indent} {name}{_a_setting_a_line(own, indent + ' ')}" for name, own in named)
    return f"{line[0]}\n{lines}\n{indent}{line[-1]}"
