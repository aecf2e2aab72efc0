"""Runs MkDocs, which uses one core: the districts' pages of a large site are built in batches, in the background."""

import os
import shutil
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path

import yaml
from mkdocs.commands.build import build
from mkdocs.config import load_config

from ewars.bulletin.mkdocs.shortcuts import Shortcuts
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
        self._built_ahead: set[str] = set()

    def build_ahead(self, pages: Iterable[MarkdownPage]) -> None:
        """Has the background write and build the pages as they come, for as long as they fill batches."""
        batch = []
        for page in pages:
            batch.append(page)
            if len(batch) == PAGES_A_RUN:
                folder = self._batches / str(len(self._built_ahead))
                self.background.add(partial(_build_batch, self.config_file, batch, folder, keep=self._whole_source))
                self._built_ahead.update(page.path for page in batch)
                batch = []
        for page in batch:
            page.write(self.docs)

    def build_rest(self, progress: Progress) -> None:
        """Builds the other pages, waits for the background, and puts the site together."""
        left_out = "\n".join(f"/{folder}/" for folder in _SERVED_AS_THEY_ARE)
        shortcuts = Shortcuts(lambda path: path not in self._built_ahead)
        _build(self.config_file, shortcuts, site_dir=str(self.out), exclude_docs=left_out)
        self.background.finish(progress)
        for page in self._batches.glob("*/built/**/*.html"):
            page.rename(self.out.joinpath(*page.relative_to(self._batches).parts[2:]))
        for folder in _SERVED_AS_THEY_ARE:
            shutil.copytree(self.docs / folder, self.out / folder, copy_function=_link_or_copy)
        self._drop_unused()

    def _drop_unused(self) -> None:
        # Search is off, and nobody debugs the theme on a ministry's server.
        for folder in ("lunr", "workers"):
            shutil.rmtree(self.out / "assets" / "javascripts" / folder, ignore_errors=True)
        unused = list((self.out / "assets").rglob("*.map"))
        if "site_url" not in yaml.safe_load(self.config_file.read_text(encoding="utf-8")):
            # These need to know the site's address.
            unused += [self.out / name for name in ("404.html", "sitemap.xml", "sitemap.xml.gz")]
        for path in unused:
            path.unlink(missing_ok=True)


def _build(config_file: Path, shortcuts: Shortcuts, **changed: str) -> None:
    config = load_config(str(config_file), **changed)
    config.plugins["shortcuts"] = shortcuts
    build(config)


def _build_batch(config_file: Path, pages: Sequence[MarkdownPage], folder: Path, *, keep: bool) -> None:
    """Builds some pages into `folder/built`. Empty pages stand in for the menu's, so that it comes out the same."""
    docs, built = folder / "docs", folder / "built"
    shutil.rmtree(folder, ignore_errors=True)
    front, *groups = yaml.safe_load(config_file.read_text(encoding="utf-8"))["nav"]
    entries = (front, *(entry for group in groups for entries in group.values() for entry in entries))
    menu = [path for entry in entries for path in entry.values()]
    for page in (*(MarkdownPage(path, "") for path in menu), *pages):
        page.write(docs)
    _build(config_file, Shortcuts(lambda path: path.endswith(".md")), site_dir=str(built), docs_dir=str(docs))
    for path in (*menu, "404.html"):
        (built / path).with_suffix(".html").unlink()
    for page in pages if keep else ():
        (docs / page.path).replace(config_file.parent / "docs" / page.path)
    shutil.rmtree(docs)


def _link_or_copy(source: str, target: str) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)
