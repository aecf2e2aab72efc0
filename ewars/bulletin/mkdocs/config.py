"""Writes a plain `mkdocs.yml`, without hooks or plugins, so that other builders can use it too."""

import shutil
from pathlib import Path

import material
import yaml

from ewars.bulletin.markup import escape
from ewars.bulletin.pieces import Link
from ewars.bulletin.site import Site
from ewars.core.language import msg
from ewars.core.resources import shipped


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


def _theme_language(code: str) -> str:
    folder = Path(material.__file__).parent / "templates" / "partials" / "languages"
    choices = (code.replace("_", "-"), code.partition("_")[0])
    return next((choice for choice in choices if (folder / f"{choice}.html").is_file()), "en")
