"""Turns the options of `ewars init` into the settings of a source, and back. Most have the setting's own name."""

import re
import shlex
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, get_origin

from ewars.core.errors import InputError, did_you_mean
from ewars.ingest.questions import SourceSettings, merged, setting
from ewars.settings.sources import Source

_SETTINGS = {"column": "columns", "total": "totals", "not_total": "not_totals", "ignore_sheet": "ignore_sheets"}
_OPTIONS = {setting: option for option, setting in _SETTINGS.items()}
_PAIRS = {"columns": "week=Minggu", "where": "indicator=cases", "unless": "status=3", "named_in": "week=sheet"}
"""The settings whose options take pairs, each with an example."""
_BY_SET = ("ignore_files", "first_week", "unknown_places", "code_digits", "dates", "week_dates", "accept")
"""The settings that have no option of their own."""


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


def own_answer(path: str, text: str) -> SourceSettings:
    """The settings for an answer in the user's own words."""
    return setting(path, text) if "." in path else _named_setting(_flag(path), path, text)


def set_settings(given: Iterable[str]) -> dict[str, Any]:
    """The settings of `--set KEY=VALUE`."""
    found: dict[str, Any] = {}
    for text in given:
        key, sign, value = text.partition("=")
        if not sign:
            raise InputError("--set: write it as in dates=ethiopian or columns.id=uuid.")
        if key.replace("-", "_") != "alert_on_death":
            found = merged(found, _named_setting("--set", key, value))
        elif value in ("true", "false"):
            found["alert_on_death"] = value == "true"
        else:
            raise InputError("--set: `alert_on_death` is `true` or `false`.")
    return found


def _named_setting(flag: str, key: str, value: str) -> SourceSettings:
    """A setting, by its own name or its option's. `columns.id` stands for the `id` under `columns`."""
    name, dot, inner = key.partition(".")
    names = [name for name in (*Source.model_fields, "cases") if name not in ("file", "dhis2", "shape")]
    if (name := name.replace("-", "_")) not in (*names, *_SETTINGS) or (
        dot and _SETTINGS.get(name, name) not in _PAIRS
    ):
        raise InputError(f"{flag}: `{key}` is no setting of a source. {did_you_mean(name, names)}")
    own: object = f"{inner}={value}" if dot else value
    if name == "cumulative":
        own = {"true": True, "false": False}.get(value, value)
    elif name == "code_digits" and value.isascii() and value.isdecimal():
        own = int(value[:9])
    return settings_of({name: own})


def scoped_settings(given: Iterable[str], files: Sequence[str]) -> dict[str, SourceSettings]:
    """The settings of `--only FILE:OPTION=VALUE`, by the source's `file`."""
    found: dict[str, SourceSettings] = {}
    for text in given:
        file = max((file for file in files if text.startswith(f"{file}:")), key=len, default=None)
        option, sign, value = text.removeprefix(f"{file}:").partition("=")
        if file is None or not sign:
            raise InputError(f"--only: write it as in {files[0]}:blank=zero. The sources are {', '.join(files)}.")
        found[file] = merged(found.get(file, {}), _named_setting("--only", option, value))
    return found


def flags_of(settings: SourceSettings, only: str | None = None) -> list[str]:
    """The words of the options that give these settings: to every source, or `only` to the one with that `file`."""
    words = []
    for option, value in _options(settings):
        text = str(value).lower() if isinstance(value, bool) else value
        if only:
            words += words_of({"only": f"{only}:{_flag(option)[2:]}={text}"})
        else:
            words += words_of({"set": f"{option}={text}"} if option in _BY_SET else {option: value})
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
    return "--from" if option == "first" else f"--{option.rstrip('_').replace('_', '-')}"


def command_line(words: Sequence[str], windows: bool = sys.platform == "win32") -> str:
    """The words as the system's shell takes them. Both of Windows' shells know double quotes, and only one single."""
    if not windows:
        return shlex.join(words)
    quoted = ('"' + re.sub(r'(\\*)("|$)', lambda end: end[1] * 2 + end[2] * 2, word) + '"' for word in words)
    return " ".join(
        word if re.fullmatch(r"[\w./\\:=-]+", word) else own for word, own in zip(words, quoted, strict=True)
    )
