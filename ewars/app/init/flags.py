"""Turns the options of `ewars init` into the settings of a source, and back. Most have the setting's own name."""

import re
import shlex
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, get_origin

from ewars.core.errors import InputError, did_you_mean
from ewars.ingest.questions import SourceSettings, merged
from ewars.settings.sources import Source

_SETTINGS = {"column": "columns", "total": "totals", "not_total": "not_totals", "ignore_sheet": "ignore_sheets"}
_OPTIONS = {setting: option for option, setting in _SETTINGS.items()}
_PAIRS = {"columns": "week=Minggu", "where": "indicator=cases", "unless": "status=3", "named_in": "week=sheet"}
"""The settings whose options take pairs, each with an example."""


def settings_of(options: Mapping[str, Any]) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    for option, given in options.items():
        name, values = _SETTINGS.get(option, option), list(given) if isinstance(given, list | tuple) else [given]
        for value in values:
            if option == "cases":
                own: Any = {"columns": {"cases": value}}
            elif name in _PAIRS:
                # A heading may hold an equals sign, as in "Age >=5", and so may a value.
                pair = re.fullmatch(r"(.+?)(?<![<>])=(.*)", value, re.DOTALL)
                if not pair:
                    raise InputError(f"{_flag(option)}: write it as in {_flag(option)} {_PAIRS[name]}.")
                own = {name: {pair[1]: pair[2] if name == "columns" else [pair[2]]}}
            else:
                own = {name: [value] if get_origin(Source.model_fields[name].annotation) is tuple else value}
            settings = merged(settings, own)
    return settings


def scoped_settings(given: Iterable[str], files: Sequence[str]) -> dict[str, SourceSettings]:
    """The settings of `--only FILE:OPTION=VALUE`, by the source's `file`."""
    found: dict[str, SourceSettings] = {}
    for text in given:
        file = max((file for file in files if text.startswith(f"{file}:")), key=len, default=None)
        option, sign, value = text.removeprefix(f"{file}:").partition("=")
        if file is None or not sign:
            raise InputError(f"--only: write it as in {files[0]}:blank=zero. The sources are {', '.join(files)}.")
        known = [
            _OPTIONS.get(name, name)
            for name in (*Source.model_fields, "cases")
            if name not in ("file", "dhis2", "shape")
        ]
        if (option := option.replace("-", "_")) not in known:
            raise InputError(f"--only: `{option}` is no option. {did_you_mean(option, known)}")
        own = {"true": True, "false": False}.get(value, value) if option == "cumulative" else value
        found[file] = merged(found.get(file, {}), settings_of({option: own}))
    return found


def flags_of(settings: SourceSettings, only: str | None = None) -> list[str]:
    """The words of the options that give these settings: to every source, or `only` to the one with that `file`."""
    words = []
    for option, value in _options(settings):
        text = str(value).lower() if isinstance(value, bool) else value
        words += words_of({"only": f"{only}:{_flag(option)[2:]}={text}"} if only else {option: value})
    return words


def _options(settings: SourceSettings) -> Iterator[tuple[str, object]]:
    for name, given in settings.items():
        for key, own in given.items() if name in _PAIRS else [("", given)]:
            for value in own if isinstance(own, list) else [own]:
                if (name, key) == ("columns", "cases"):
                    yield "cases", value
                else:
                    yield _OPTIONS.get(name, name), f"{key}={value}" if key else value


def words_of(options: Mapping[str, object]) -> list[str]:
    words = []
    for option, given in options.items():
        for value in given if isinstance(given, list | tuple) else [given]:
            if isinstance(value, bool):
                words += [_flag(option if value else f"no_{option}")]
            else:
                words += [f"{_flag(option)}={value}"] if str(value).startswith("-") else [_flag(option), str(value)]
    return words


def _flag(option: str) -> str:
    return "--from" if option == "first" else f"--{option.replace('_', '-')}"


def command_line(words: Sequence[str], windows: bool = sys.platform == "win32") -> str:
    """The words as the system's shell takes them. Both of Windows' shells know double quotes, and only one single."""
    if not windows:
        return shlex.join(words)
    quoted = ('"' + re.sub(r'(\\*)("|$)', lambda end: end[1] * 2 + end[2] * 2, word) + '"' for word in words)
    return " ".join(
        word if re.fullmatch(r"[\w./\\:=-]+", word) else own for word, own in zip(words, quoted, strict=True)
    )
