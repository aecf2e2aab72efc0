"""The last step: a plain `mkdocs.yml` beside the Markdown, and MkDocs run on it."""

import shutil
from pathlib import Path

import material
import yaml
from mkdocs.commands.build import build
from mkdocs.config import load_config

from ewars.bulletin.markup import escape
from ewars.bulletin.site import Site
from ewars.language import msg
from ewars.resources import shipped


def write_config(site: Site, path: Path) -> None:
    """Also copies the styles and scripts that it names. The theme prints names unescaped, so they are escaped here."""
    shutil.copytree(
        shipped("site") / "assets", site.folder / "assets", dirs_exist_ok=True, copy_function=shutil.copyfile
    )
    config = yaml.safe_load((shipped("site") / "mkdocs.yml").read_text(encoding="utf-8"))
    say, settings = site.language.say, site.project.settings
    config["site_name"] = str(escape(say(site.project.title)))
    config["nav"] = [{str(escape(say(link.title))): link.path.removesuffix(".html") + ".md"} for link in site.menu]
    config["theme"]["language"] = _theme_language(site.language.code)
    for scheme, label in zip(config["theme"]["palette"], (msg("Dark colours"), msg("Light colours")), strict=True):
        scheme["toggle"]["name"] = str(escape(say(label)))
    footer = [settings.publisher, say(msg("Made with ewars, which is not endorsed by WHO."))]
    config["copyright"] = str(escape(" · ".join(filter(None, footer))))
    if settings.url:
        config["site_url"] = f"{settings.url}/"
    path.write_text(yaml.safe_dump(config, allow_unicode=True, sort_keys=False), encoding="utf-8")


def run_mkdocs(config_file: Path, out: Path) -> None:
    config = load_config(str(config_file), site_dir=str(out))
    build(config)
    # Search is off, and nobody debugs the theme on a ministry's server.
    for folder in ("lunr", "workers"):
        shutil.rmtree(out / "assets" / "javascripts" / folder, ignore_errors=True)
    unused = list((out / "assets").rglob("*.map"))
    if not config.site_url:
        # These need to know the site's address.
        unused += [out / name for name in ("404.html", "sitemap.xml", "sitemap.xml.gz")]
    for path in unused:
        path.unlink(missing_ok=True)


def _theme_language(code: str) -> str:
    folder = Path(material.__file__).parent / "templates" / "partials" / "languages"
    choices = (code.replace("_", "-"), code.partition("_")[0])
    return next((choice for choice in choices if (folder / f"{choice}.html").is_file()), "en")
