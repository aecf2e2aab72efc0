"""Builds that leave out what takes the time: the pictures, the workbook, and MkDocs."""

import shutil
from contextlib import contextmanager
from unittest.mock import patch

from ewars.bulletin.channel.workbook import SurveillanceWorkbook
from ewars.bulletin.charts.gallery import Gallery


def _markdown_as_pages(config_file, out, progress):
    shutil.copytree(config_file.parent / "docs", out, ignore=shutil.ignore_patterns("assets"))
    for page in list(out.rglob("*.md")):
        page.rename(page.with_suffix(".html"))


@contextmanager
def quick_builds():
    with (
        patch.object(Gallery, "draw", lambda *_: None),
        patch("ewars.app.build.run_mkdocs", _markdown_as_pages),
        patch.object(SurveillanceWorkbook, "write", lambda _: None),
    ):
        yield
