"""The demo's Markdown builds with Zensical, the successor of Material for MkDocs. `make zensical` runs this."""

import subprocess
import sys

import pytest

from tests.support.browser import PHONE, check_page, one_page_of_each_kind, served, visitor
from tests.support.projects import page_text

pytestmark = pytest.mark.zensical


def test_zensical_builds_the_same_pages(run, tmp_path, browser):
    demo, source = tmp_path / "demo", tmp_path / "markdown"
    assert (
        run("demo", demo, "--full").status == run("build", "-c", demo / "ewars.yaml", "--markdown", source).status == 0
    )
    subprocess.run([sys.executable, "-m", "zensical", "build", "--strict"], cwd=source, check=True)
    ours, theirs = demo / "public", source / "site"

    pages = [path.relative_to(ours) for path in ours.rglob("*.html")]
    assert len(pages) > 50
    assert [page for page in pages if page_text(theirs / page) != page_text(ours / page)] == []
    for path in (ours / "feed.xml", *ours.glob("data/*"), *ours.glob("charts/*"), *ours.glob("archive/*.json")):
        assert (theirs / path.relative_to(ours)).read_bytes() == path.read_bytes()
    with served(source) as server, visitor(browser, base := f"{server}site/", PHONE) as page:
        for path in one_page_of_each_kind(theirs):
            check_page(page, base, theirs, path)
