"""The last step: a plain `mkdocs.yml` beside the Markdown, and MkDocs run on it."""

import re
import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import joblib
import material
import yaml
from mkdocs.commands.build import build
from mkdocs.config import load_config
from mkdocs.config.base import LegacyConfig
from mkdocs.plugins import BasePlugin

from ewars.bulletin.markup import escape
from ewars.bulletin.pieces import Link
from ewars.bulletin.site import Site
from ewars.core.language import msg
from ewars.core.progress import Progress
from ewars.core.resources import shipped

PAGES_A_RUN = 250
MOST_WORKERS = 4


class _FinishedHtml(BasePlugin[LegacyConfig]):  # type: ignore[no-untyped-call]
    """Takes our tables and charts past the Markdown parser, which would spend most of its time on copying them."""

    _BLOCK = re.compile(r'<table class="numbers.*?</table>|<figure class="chart.*?</figure>', re.DOTALL)

    def __init__(self) -> None:
        self._blocks: list[str] = []

    def on_page_markdown(self, markdown: str, /, **_: Any) -> str:
        def set_aside(block: re.Match[str]) -> str:
            self._blocks.append(block[0])
            return f'<table data-block="{len(self._blocks) - 1}"></table>'

        self._blocks = []
        return self._BLOCK.sub(set_aside, markdown)

    def on_page_content(self, html: str, /, **_: Any) -> str:
        return re.sub(r'<table data-block="(\d+)"></table>', lambda mark: self._blocks[int(mark[1])], html)


def write_config(site: Site, path: Path) -> None:
    """Writes the MkDocs configuration, and copies the styles and scripts that it names.

    The theme prints names unescaped, so they are escaped here.
    """
    shutil.copytree(
        shipped("site") / "assets", site.folder / "assets", dirs_exist_ok=True, copy_function=shutil.copyfile
    )
    config = yaml.safe_load((shipped("site") / "mkdocs.yml").read_text(encoding="utf-8"))
    say, settings = site.language.say, site.project.settings
    config["site_name"] = str(escape(say(site.project.title)))
    # The logo leads to the front page only if that stands outside the groups.
    config["nav"] = [
        _entry(site, site.managers_menu[0]),
        *(
            {str(escape(say(group))): [_entry(site, link) for link in links]}
            for group, links in ((msg("For managers"), site.managers_menu[1:]), (msg("For epidemiologists"), site.menu))
        ),
    ]
    config["theme"]["language"] = _theme_language(site.language.code)
    for scheme, label in zip(config["theme"]["palette"], (msg("Dark colours"), msg("Light colours")), strict=True):
        scheme["toggle"]["name"] = str(escape(say(label)))
    footer = [settings.publisher, say(msg("Made with ewars, which is not endorsed by WHO."))]
    config["copyright"] = str(escape(" · ".join(filter(None, footer))))
    if settings.url:
        config["site_url"] = f"{settings.url}/"
    path.write_text(yaml.safe_dump(config, allow_unicode=True, sort_keys=False), encoding="utf-8")


def _entry(site: Site, link: Link) -> dict[str, str]:
    return {str(escape(site.language.say(link.title))): link.path.removesuffix(".html") + ".md"}


def run_mkdocs(config_file: Path, out: Path, progress: Progress) -> None:
    """MkDocs uses one core, so the district pages of a large site are built in several runs beside the main one."""
    pages = [page for page in sorted(config_file.parent.glob("docs/districts/*.md")) if page.stem != "index"]
    starts = range(0, len(pages), PAGES_A_RUN) if len(pages) >= 2 * PAGES_A_RUN else range(0)
    rest, left_out = out.with_name("district-pages"), "/districts/*.md\n!/districts/index.md" if starts else ""
    runs = [joblib.delayed(_build)(config_file, out, exclude_docs=left_out)]
    runs += [joblib.delayed(_build_alone)(config_file, pages[at : at + PAGES_A_RUN], rest / str(at)) for at in starts]
    parallel = joblib.Parallel(min(joblib.cpu_count(), MOST_WORKERS, len(runs)), "loky", return_as="generator")
    for _ in progress.track(parallel(runs), "Running MkDocs", len(runs)):
        pass
    for page in rest.glob("*/site/districts/*.html"):
        if page.stem != "index":
            page.rename(out / "districts" / page.name)
    _drop_unused(out, has_address="site_url" in yaml.safe_load(config_file.read_text(encoding="utf-8")))


def _build(config_file: Path, out: Path, **changed: str) -> None:
    config = load_config(str(config_file), site_dir=str(out), **changed)
    config.plugins["finished-html"] = _FinishedHtml()
    build(config)


def _build_alone(config_file: Path, pages: Sequence[Path], folder: Path) -> None:
    """Builds some pages by themselves.

    Empty pages stand in for those of the menu, so that the menu comes out the same.
    """
    docs = folder / "docs"
    front, *groups = yaml.safe_load(config_file.read_text(encoding="utf-8"))["nav"]
    for entry in (front, *(entry for group in groups for entries in group.values() for entry in entries)):
        for path in entry.values():
            (docs / path).parent.mkdir(parents=True, exist_ok=True)
            (docs / path).touch()
    for page in pages:
        shutil.copyfile(page, docs / "districts" / page.name)
    _build(config_file, folder / "site", docs_dir=str(docs))


def _drop_unused(out: Path, *, has_address: bool) -> None:
    # Search is off, and nobody debugs the theme on a ministry's server.
    for folder in ("lunr", "workers"):
        shutil.rmtree(out / "assets" / "javascripts" / folder, ignore_errors=True)
    unused = list((out / "assets").rglob("*.map"))
    if not has_address:
        # These need to know the site's address.
        unused += [out / name for name in ("404.html", "sitemap.xml", "sitemap.xml.gz")]
    for path in unused:
        path.unlink(missing_ok=True)


def _theme_language(code: str) -> str:
    folder = Path(material.__file__).parent / "templates" / "partials" / "languages"
    choices = (code.replace("_", "-"), code.partition("_")[0])
    return next((choice for choice in choices if (folder / f"{choice}.html").is_file()), "en")
