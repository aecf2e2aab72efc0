"""Starts a user's own translation or template from the shipped one."""

from pathlib import Path

from babel import Locale, UnknownLocaleError
from babel.messages.catalog import Catalog
from babel.messages.pofile import write_po

from ewars.bulletin.templates import present_name
from ewars.core.atomic import replacing, write_text
from ewars.core.errors import InputError, did_you_mean
from ewars.core.language import read_translations
from ewars.core.resources import shipped

COMPLETE = "es"
"""A shipped translation has every message, so it serves as the list of them."""


def write_translation(code: str, folder: Path) -> tuple[Path, int]:
    """Writes or tops up the user's file for a language. Returns it, and how many of its messages are untranslated."""
    try:
        locale = Locale.parse(code.replace("-", "_"))
    except (UnknownLocaleError, ValueError):
        raise InputError(f"`{code}` is not a language code. Use one like de, sw or pt_BR.") from None
    ours, path = shipped("templates") / "translations", folder / "translations" / f"{locale}.po"
    translated = (ours / f"{locale.language}.po").is_file()
    start = read_translations(ours / f"{locale.language if translated else COMPLETE}.po")
    catalogue = read_translations(path) if path.is_file() else Catalog(locale, project="ewars", fuzzy=False)
    if translated and not path.is_file():
        catalogue.mime_headers = [("Plural-Forms", start.plural_forms)]
    for message in start:
        if message.id and message.id not in catalogue:
            catalogue.add(message.id, message.string if translated else None)
    with replacing(path) as draft, draft.open("wb") as file:
        write_po(file, catalogue, width=0)
    return path, sum(not all([m.string] if isinstance(m.string, str | None) else m.string) for m in catalogue if m.id)


def template_names() -> list[str]:
    folder = shipped("templates")
    found = (path for kind in ("pages", "messages") for path in (folder / kind).rglob("*") if path.is_file())
    return sorted(path.relative_to(folder).as_posix() for path in found)


def copy_template(name: str, folder: Path) -> Path:
    """The copy has the name that was given, be it a released one."""
    source = f"pages/{present_name(name.removeprefix('pages/'))}" if name.startswith("pages/") else name
    if source not in template_names():
        raise InputError(f"There is no template `{name}`. {did_you_mean(name, template_names())}")
    if (path := folder / name).exists():
        raise InputError(f"{path} exists. Move it away if you want to start again from the shipped one.")
    write_text(path, (shipped("templates") / source).read_text(encoding="utf-8"))
    return path
