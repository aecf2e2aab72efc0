"""Finds a page's template: the user's own copy, under its present or its released name, or else the shipped one."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from jinja2 import BaseLoader, Environment, FileSystemLoader, TemplateNotFound

from ewars.core.resources import shipped

RELEASED_NAMES = {"ewars/track_record.md": "track_record.md", "ewars/": "channel/"}
"""The files and folders of `pages` that have been renamed, from the released name to the present one."""


def present_name(name: str) -> str:
    return _renamed(name, RELEASED_NAMES)


def _renamed(name: str, names: dict[str, str]) -> str:
    return next((new + name.removeprefix(old) for old, new in names.items() if name.startswith(old)), name)


class PageLoader(BaseLoader):
    def __init__(self, own_templates: Path | None) -> None:
        self._own = FileSystemLoader(own_templates / "pages") if own_templates else None
        self._shipped = FileSystemLoader(shipped("templates") / "pages")

    def get_source(self, environment: Environment, template: str) -> tuple[str, str | None, Callable[[], bool] | None]:
        name = present_name(template)
        released = _renamed(name, {new: old for old, new in RELEASED_NAMES.items()})
        if self._own:
            for own in (name, released):
                with suppress(TemplateNotFound):
                    return self._own.get_source(environment, own)
        return self._shipped.get_source(environment, name)
