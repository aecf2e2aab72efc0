import sys
from pathlib import Path
from unittest.mock import patch

import pytest
from hypothesis import settings

from ewars import cli
from ewars.bulletin.charts.gallery import Chart, Gallery
from ewars.core import background
from tests.support.browser import program
from tests.support.projects import Result, assessed
from tests.support.quick import write_markdown

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=60)
settings.load_profile("seeded")

SHARED = Path(__file__).parent.parent.parent / "shared"
QUIET_CHROMIUM = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


def pytest_collection_modifyitems(items):
    """The slowest files start first, so that no worker is left with one of them at the end."""
    slowest = ("test_demo.py", "test_fit.py", "test_service.py", "test_folder.py")
    items.sort(key=lambda item: item.path.name not in slowest)


@pytest.fixture(scope="session")
def shared():
    """The folder of real data and reference results, which belong to others and are not in the repository."""
    if not (SHARED / "data").is_dir():
        pytest.skip("the real data is not in ../shared")
    return SHARED


@pytest.fixture
def run(capsys, monkeypatch):
    """Runs the command line in this process, as in run("build", "-c", config)."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["ewars", *map(str, arguments)])
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            cli.main()
        return Result(stop.value.code or 0, "".join(capsys.readouterr()))

    return run


@pytest.fixture(scope="session", autouse=True)
def without_workers():
    """The tests use every core already, and each worker would start a JavaScript engine of its own."""
    with patch.object(background, "MOST_WORKERS", 0):
        yield


@pytest.fixture
def charted(monkeypatch):
    """Collects the columns of every chart that is made."""
    found, plain_columns = [], Chart.plain_columns
    monkeypatch.setattr(Chart, "plain_columns", lambda chart: (found.append(plain_columns(chart)), found[-1])[1])
    return found


@pytest.fixture
def undrawn(monkeypatch):
    """Builds leave their pictures out, which is most of their time."""
    monkeypatch.setattr(Gallery, "draw", lambda *_: None)


@pytest.fixture
def sources(undrawn, tmp_path_factory):
    """Writes a project's Markdown pages and downloads, without pictures or MkDocs, and returns their folder."""

    def sources(config, week=None):
        return write_markdown(assessed(config, week).with_forecasts(), tmp_path_factory.mktemp("sources"))

    return sources


@pytest.fixture(scope="module")
def browser():
    """For a module at a time: while it is open, it holds the thread's event loop."""
    from playwright.sync_api import sync_playwright

    path = program("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET_CHROMIUM)
