"""A Markdown extension that takes blocks of HTML past the parser, which would spend most of its time on copying them.

The pages are the same without it, but for white space.
"""

import re

from markdown import Markdown
from markdown.extensions import Extension
from markdown.preprocessors import Preprocessor

_BLOCK_START = re.compile(
    r"^(?:<(div|details|figure|p|ul|ol|section|table)[ >]|```|~~~|<!--|<pre|<script)", re.MULTILINE
)
_PRIORITY = 29
"""After the white space is normalised (30), which would remove the stash's marks, and before any parsing."""


class RawHtml(Extension):
    def extendMarkdown(self, md: Markdown) -> None:
        md.preprocessors.register(_Stashing(md), "ewars_raw_html", _PRIORITY)


class _Stashing(Preprocessor):
    def run(self, lines: list[str]) -> list[str]:
        """It stops at whatever it might misread, such as code or a block that is not closed, and leaves the rest."""
        text, at = "\n".join(lines), 0
        runs: list[tuple[str, list[str]]] = []
        while (start := _BLOCK_START.search(text, at)) and start[1] and (end := _end_of_block(text, start)):
            if (between := text[at : start.start()]).strip() or not runs:
                runs.append((between, []))
            runs[-1][1].append(text[start.start() : end])
            at = end
        store = self.md.htmlStash.store
        parts = (part for before, blocks in runs for part in (before, store("\n".join(blocks))))
        return "\n\n".join([*parts, text[at:]]).split("\n")


def _end_of_block(text: str, start: re.Match[str]) -> int | None:
    depth = 0
    for tag in re.compile(rf"<{start[1]}[ >]|(</{start[1]}>)").finditer(text, start.start()):
        depth += -1 if tag[1] else 1
        if not depth:
            return tag.end()
    return None
