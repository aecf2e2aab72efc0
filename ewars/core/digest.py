"""Gives values a short name that changes whenever they do."""

import hashlib
import pickle
from collections.abc import Mapping, Set
from dataclasses import fields, is_dataclass
from functools import partial
from typing import Any


def digest(*values: object) -> str:
    """Of a dataclass, only the fields count. A function counts by its name, and a `partial` by its arguments too."""
    return _digest(values, {}).hex()[:32]


def _digest(value: Any, seen: dict[int, tuple[object, bytes]]) -> bytes:
    """`seen` holds what has been digested, since a calibration's districts all refer to the same fit."""
    if value is None or isinstance(value, str | int | float):
        return hashlib.sha256(ascii(value).encode()).digest()
    if id(value) not in seen:
        found = hashlib.sha256(f"{type(value).__module__}.{type(value).__qualname__}".encode())
        if isinstance(value, bytes):
            found.update(value)
        elif hasattr(value, "tobytes") and not value.dtype.hasobject:
            found.update(f"{value.dtype.str}{value.shape}".encode())
            found.update(value.tobytes())
        elif isinstance(value, Set):
            found.update(b"".join(sorted(_digest(part, seen) for part in value)))
        elif (parts := _parts(value)) is not None:
            found.update(b"".join(_digest(part, seen) for part in parts))
        else:
            found.update(pickle.dumps(value))
        seen[id(value)] = value, found.digest()
    return seen[id(value)][1]


def _parts(value: Any) -> list[object] | None:
    if isinstance(value, list | tuple):
        return list(value)
    if isinstance(value, Mapping):
        return [part for item in value.items() for part in item]
    if isinstance(value, partial):
        return [value.func, value.args, value.keywords]
    if is_dataclass(value) and not isinstance(value, type):
        return [getattr(value, field.name) for field in fields(value)]
    if hasattr(type(value), "model_fields"):
        return [value.model_fields_set, *(getattr(value, name) for name in type(value).model_fields)]
    return None
