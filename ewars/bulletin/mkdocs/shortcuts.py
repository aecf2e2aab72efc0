"""Saves MkDocs work that changes nothing. The site is the same without this, but for white space."""

import re
from collections.abc import Callable
from typing import Any

from jinja2 import Environment
from mkdocs.config.base import LegacyConfig
from mkdocs.plugins import BasePlugin
from mkdocs.structure.files import Files

from ewars.bulletin.compiled import CompiledTemplates

_BLOCK_START = re.compile(
    r"^(?:<(div|details|figure|p|ul|ol|section|table)[ >]|```|~~~|<!--|<pre|<script)", re.MULTILINE
)
_STAND_IN = re.compile(r'<table data-block="(\d+)"></table>')
_THEME = CompiledTemplates()


class Shortcuts(BasePlugin[LegacyConfig]):  # type: ignore[no-untyped-call]
    def __init__(self, is_wanted: Callable[[str], bool]) -> None:
        self._is_wanted = is_wanted
        self._blocks: list[str] = []

    def on_files(self, files: Files, /, **_: Any) -> Files:
        return Files(file for file in files if self._is_wanted(file.src_uri))

    def on_env(self, env: Environment, /, **_: Any) -> Environment:
        """The theme is compiled once for all batches, and leaves no empty line for each of its own statements."""
        env.bytecode_cache, env.trim_blocks, env.lstrip_blocks = _THEME, True, True
        return env

    def on_page_markdown(self, markdown: str, /, **_: Any) -> str:
        text, self._blocks = set_html_aside(markdown)
        return text

    def on_page_content(self, html: str, /, **_: Any) -> str:
        return _STAND_IN.sub(lambda found: self._blocks[int(found[1])], html)


def set_html_aside(markdown: str) -> tuple[str, list[str]]:
    """Takes blocks of HTML past the Markdown parser, which would spend most of its time on copying them.

    It stops at whatever it might misread, such as code or a block that is not closed, and leaves the rest.
    """
    parts, at = [], 0
    blocks: list[list[str]] = []
    while (start := _BLOCK_START.search(markdown, at)) and start[1] and (end := _end_of_block(markdown, start)):
        if not blocks or markdown[at : start.start()].strip():
            parts += [markdown[at : start.start()], f'<table data-block="{len(blocks)}"></table>']
            blocks.append([])
        blocks[-1].append(markdown[start.start() : end])
        at = end
    return "".join([*parts, markdown[at:]]), ["\n".join(run) for run in blocks]


def _end_of_block(markdown: str, start: re.Match[str]) -> int | None:
    depth = 0
    for tag in re.compile(rf"<{start[1]}[ >]|(</{start[1]}>)").finditer(markdown, start.start()):
        depth += -1 if tag[1] else 1
        if not depth:
            return tag.end()
    return None
