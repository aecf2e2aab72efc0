"""Checks that every page must pass in a real browser."""

import os
import shutil
import threading
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

from ewars.publish.preview import preview_server

PHONE, DESKTOP = 360, 1280
_LINKS = "[...document.querySelectorAll('a[href]')].map(a => new URL(a.getAttribute('href'), location).href)"


def program(*names):
    """The path of an outside program. Without it a test is skipped; in CI it fails."""
    found = next(filter(None, map(shutil.which, names)), None)
    if found is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[0]} is not installed")
    return found


@contextmanager
def served(folder):
    """Yields the address of a server on loopback."""
    with preview_server(folder, 0) as server:
        threading.Thread(target=server.serve_forever, kwargs={"poll_interval": 0.02}, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@contextmanager
def visitor(browser, base, width=DESKTOP, **options):
    """Yields a tab. On leaving, it must have had no error, no dialog, and no request outside `base`."""
    context = browser.new_context(viewport={"width": width, "height": 640 if width == PHONE else 900}, **options)
    page, faults = context.new_page(), []

    def guard(route):
        faults.append(f"outside request: {route.request.url}")
        route.abort()

    context.route(lambda url: url.startswith("http") and not url.startswith(base), guard)
    page.on("console", lambda message: message.type == "error" and faults.append(f"{page.url}: {message.text}"))
    page.on("pageerror", lambda error: faults.append(f"{page.url}: {error}"))
    page.on("dialog", lambda dialog: (faults.append(f"{page.url}: a script ran"), dialog.dismiss()))
    try:
        yield page
    finally:
        context.close()
    assert faults == []


def check_page(page, base, site: Path, path):
    """Opens `path`: its charts are drawn, its links lead somewhere, and it does not scroll sideways."""
    page.goto(base + path)
    page.evaluate("document.querySelectorAll('article details').forEach(details => details.open = true)")
    for figure in page.locator("figure[data-chart]").all():
        figure.scroll_into_view_if_needed()
        figure.locator("svg").wait_for()
    assert page.evaluate("[...document.images].every(image => image.complete && image.naturalWidth > 0)"), path
    assert page.evaluate("document.documentElement.scrollWidth <= document.documentElement.clientWidth"), path
    for link in set(page.evaluate(_LINKS)):
        if link.startswith(base):
            parts = urlsplit(link.removeprefix(base))
            target = site / unquote(parts.path)
            assert target.is_file(), f"{path} links to {link}"
            if parts.fragment:
                assert f'id="{unquote(parts.fragment)}"' in target.read_text(encoding="utf-8"), (
                    f"{path} links to {link}"
                )
        else:
            assert link.startswith("https://"), f"{path} links to {link}"


def one_page_of_each_kind(site: Path):
    """The top-level pages, and from each folder its index and one other page."""
    kinds = {}
    for file in sorted(site.rglob("*.html")):
        path = file.relative_to(site)
        kinds.setdefault(path if len(path.parts) == 1 or path.name == "index.html" else path.parent, path.as_posix())
    return [path for path in kinds.values() if path != "404.html"]
