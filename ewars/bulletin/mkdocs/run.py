"""Runs MkDocs, which uses one core: the districts' pages of a large site are built in batches, in the background."""

import gc
import os
import shutil
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import yaml
from mkdocs.commands.build import build
from mkdocs.config import load_config

from ewars.bulletin.mkdocs import hooks, raw_html
from ewars.bulletin.pieces import MarkdownPage
from ewars.core.background import Background
from ewars.core.progress import Progress

PAGES_A_RUN = 400
_SERVED_AS_THEY_ARE = ("charts", "data")
"""MkDocs leaves these folders alone, since the background may still be writing them."""


class MkDocs:
    def __init__(self, source: Path, out: Path, background: Background, *, whole_source: bool = True) -> None:
        """Without `whole_source`, the Markdown of the batches is dropped once it is built."""
        self.config_file, self.docs, self.background = source / "mkdocs.yml", source / "docs", background
        self.out, self._batches = out, out.with_name("batches")
        self._whole_source = whole_source
        self._batches_begun = 0

    def build_ahead(self, pages: Iterable[MarkdownPage]) -> None:
        """Has the background write and build the pages as they come, for as long as they fill batches."""
        batch = []
        for page in pages:
            batch.append(page)
            if len(batch) == PAGES_A_RUN:
                folder = self._batches / str(self._batches_begun)
                self.background.add(partial(_build_batch, self.config_file, batch, folder, keep=self._whole_source))
                self._batches_begun, batch = self._batches_begun + 1, []
        for page in batch:
            page.write(self.docs)

    def build_rest(self, progress: Progress) -> None:
        """Builds the other pages, waits for the background, and puts the site together."""
        left_out = "\n".join(f"/{folder}/" for folder in _SERVED_AS_THEY_ARE)
        _build(self.config_file, site_dir=str(self.out), exclude_docs=left_out)
        self.background.finish(progress)
        for pattern, target in (("*/built/*/**/*.html", self.out), ("*/docs/**/*.md", self.docs)):
            for page in self._batches.glob(pattern):
                (moved := target.joinpath(*page.relative_to(self._batches).parts[2:])).parent.mkdir(
                    parents=True, exist_ok=True
                )
                page.rename(moved)
        for folder in _SERVED_AS_THEY_ARE:
            shutil.copytree(self.docs / folder, self.out / folder, copy_function=_link_or_copy)
        self._drop_unused()

    def _drop_unused(self) -> None:
        # Search is off, and nobody debugs the theme on a ministry's server.
        for folder in ("lunr", "workers"):
            shutil.rmtree(self.out / "assets" / "javascripts" / folder, ignore_errors=True)
        unused = list((self.out / "assets").rglob("*.map"))
        if "site_url" not in _settings(self.config_file):
            # These need to know the site's address.
            unused += [self.out / name for name in ("404.html", "sitemap.xml", "sitemap.xml.gz")]
        for path in unused:
            path.unlink(missing_ok=True)


def _build(config_file: Path, **changed: Any) -> None:
    """The hook and the extension only save time, so `mkdocs.yml` does not name them, and any builder can use it."""
    extensions = [*_settings(config_file)["markdown_extensions"], f"{raw_html.__name__}:RawHtml"]
    build(load_config(str(config_file), hooks=[hooks.__file__], markdown_extensions=extensions, **changed))


def _build_batch(config_file: Path, pages: Sequence[MarkdownPage], folder: Path, *, keep: bool) -> None:
    """Builds some pages, all in folders, into `folder/built`. Their menu links to pages that are built elsewhere."""
    docs = folder / "docs"
    shutil.rmtree(folder, ignore_errors=True)
    for page in pages:
        page.write(docs)
    _build(
        config_file,
        docs_dir=str(docs),
        site_dir=str(folder / "built"),
        exclude_docs="/assets/",
        nav=_as_links(_settings(config_file)["nav"]),
        extra=_settings(config_file)["extra"] | {"homepage": "index.html"},
        validation={"nav": {"not_found": "ignore"}},
    )
    if not keep:
        shutil.rmtree(docs)
    # The built pages are tens of megabytes that refer to each other, in too few objects to start a collection.
    gc.collect()


def _as_links(menu: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return [
        {title: _as_links(under) if isinstance(under, list) else under.removesuffix(".md") + ".html"}
        for entry in menu
        for title, under in entry.items()
    ]


def _settings(config_file: Path) -> dict[str, Any]:
    return yaml.safe_load(config_file.read_text(encoding="utf-8"))


def _link_or_copy(source: str, target: str) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)
