"""Builds that leave out what takes the time: the pictures, the workbook, and MkDocs."""

import shutil
from contextlib import contextmanager
from unittest.mock import patch

from ewars.bulletin.channel.workbook import SurveillanceWorkbook
from ewars.bulletin.charts.gallery import Gallery
from ewars.bulletin.mkdocs.run import MkDocs
from ewars.bulletin.sources import write_sources
from ewars.core import background
from ewars.core.progress import SILENT


def _markdown_as_pages(mkdocs, progress):
    mkdocs.background.finish()
    shutil.copytree(mkdocs.docs, out := mkdocs.out, ignore=shutil.ignore_patterns("assets"))
    for page in list(out.rglob("*.md")):
        page.rename(page.with_suffix(".html"))


@contextmanager
def quick_builds():
    with (
        patch.object(Gallery, "draw", lambda *_: None),
        patch.object(MkDocs, "build_rest", _markdown_as_pages),
        patch.object(background, "MOST_WORKERS", 0),
        patch.object(SurveillanceWorkbook, "write", lambda _: None),
    ):
        yield


def write_markdown(assessment, folder, progress=SILENT):
    """Writes the pages and downloads, without pictures or MkDocs, and returns their folder."""
    mkdocs = MkDocs(folder, folder / "built", background.Background())
    with patch.object(Gallery, "draw", lambda *_: None):
        write_sources(assessment, mkdocs, progress)
    mkdocs.background.finish()
    return mkdocs.docs
