"""Reads a YAML file into plain text values, and remembers the line of each.

YAML's own typing would turn the district `010` into 8 and `NO` into false, so no value is converted here.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

import yaml

from ewars.core.errors import InputError
from ewars.core.text import decode_text

Keys: TypeAlias = tuple[str | int, ...]

MAX_BYTES = 10_000_000
MAX_VALUES = 500_000
"""The file may hold this many values, counted after aliases are expanded."""
MAX_DEPTH = 30


@dataclass
class Document:
    name: str
    content: Any = None
    lines: dict[Keys, int] = field(default_factory=dict)

    def where(self, keys: Sequence[str | int]) -> str:
        """The file and the line of `keys`, or of the nearest block around them."""
        for length in range(len(keys), 0, -1):
            if line := self.lines.get(tuple(keys[:length])):
                return f"{self.name}, line {line}"
        return self.name


def read_document(path: Path) -> Document:
    if path.stat().st_size > MAX_BYTES:
        raise InputError(f"{path.name} is larger than {MAX_BYTES // 1_000_000} MB. Is it the settings file?")
    # Settings copied from a web page have no-break spaces where YAML needs plain ones.
    return parse_document(
        re.sub(r"(?m)(^[ \xa0]*|[:-])\xa0", lambda gap: gap[0].replace("\xa0", " "), decode_text(path)), path.name
    )


def parse_document(text: str, name: str) -> Document:
    document = Document(name)
    try:
        root = yaml.compose(text, Loader=yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        raise InputError(
            f"{name}, line {mark.line + 1 if mark else 1}: this is not valid YAML ({error.problem}).\n"
            "Indent with spaces, not tabs; put single quotes around text that has `:`, `#` or `\\` in it."
        ) from None
    except (yaml.YAMLError, RecursionError):
        raise InputError(f"{name} is not a YAML text file.") from None
    if root is not None:
        document.content = _Expander(document).value(root, ())
    return document


@dataclass
class _Expander:
    document: Document
    values: int = 0

    def value(self, node: yaml.Node, keys: Keys, depth: int = 0) -> Any:
        self.values += 1
        if self.values > MAX_VALUES or depth > MAX_DEPTH:
            raise InputError(
                f"{self.document.name} has more than {MAX_VALUES:,} values or {MAX_DEPTH} levels once its aliases "
                "(`*name`) are expanded. Remove the nested aliases."
            )
        self.document.lines.setdefault(keys, node.start_mark.line + 1)
        if isinstance(node, yaml.SequenceNode):
            return [self.value(item, (*keys, position), depth + 1) for position, item in enumerate(node.value)]
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, keys, depth + 1)
        return None if node.tag.endswith(":null") else node.value

    def _mapping(self, node: yaml.MappingNode, keys: Keys, depth: int) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        for key, value in node.value:
            where = f"{self.document.name}, line {key.start_mark.line + 1}"
            if not isinstance(key, yaml.ScalarNode):
                raise InputError(f"{where}: a key must be plain text.")
            if key.tag.endswith(":merge"):
                for source in value.value if isinstance(value, yaml.SequenceNode) else [value]:
                    if not isinstance(source, yaml.MappingNode):
                        raise InputError(f"{where}: `<<` takes a block of settings.")
                    merged = self.value(source, keys, depth) | merged
            elif key.value in own:
                earlier = self.document.lines[(*keys, key.value)]
                raise InputError(f"{where}: `{key.value}` is already set on line {earlier}. Keep one of the two.")
            else:
                self.document.lines[(*keys, key.value)] = key.start_mark.line + 1
                own[key.value] = self.value(value, (*keys, key.value), depth)
        return merged | own
