"""Text for readers: written once in English as a `Message`, and put into a language only when it is shown.

Fields take a number format, as in `{rate:.2}` (two decimals), `{share:%}` (a whole percentage), `{share:.%}` (a finer
one) and `{year:plain}`
(no thousands mark). Dates, lists and nested messages follow the language too; None is shown as a dash.
"""

import codecs
import gettext
import io
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cache, lru_cache
from numbers import Real
from pathlib import Path

from babel import Locale, UnknownLocaleError, dates, lists, numbers
from babel.messages.catalog import Catalog
from babel.messages.mofile import write_mo
from babel.messages.pofile import PoFileError, read_po

from ewars.core.digest import digest
from ewars.core.errors import InputError
from ewars.core.resources import shipped

UNKNOWN = "–"
FIELD = re.compile(r"\{(\w+)(?::([^{}]*))?\}")


@dataclass(frozen=True)
class Message:
    template: str
    values: Mapping[str, object] = field(default_factory=dict)
    many: str | None = None

    def __str__(self) -> str:
        return language("en").say(self)


def msg(template: str, /, **values: object) -> Message:
    """Marks a literal English text for translation. Users' own text goes into the values, never the template."""
    return Message(template, values)


def plural(one: str, many: str, n: int, /, **values: object) -> Message:
    """Like `msg`, for a text whose form depends on the count `{n}`."""
    return Message(one, {"n": int(n), **values}, many)


def at_most(most: int, items: Sequence[object]) -> list[object]:
    """A list for a message, whose last item may count those that it leaves out."""
    rest = len(items) - most
    return [*items[:most], plural("{n} other", "{n} others", rest)] if rest > 1 else list(items)


@dataclass(frozen=True)
class Days:
    """A span of dates, both included, as a field of a message."""

    first: date
    last: date


@dataclass(frozen=True, eq=False)
class Language:
    code: str
    locale: Locale
    catalogue: gettext.NullTranslations
    wording: str
    """A digest of the translations."""

    def say(self, value: object, form: str = "") -> str:
        """Plain text for a message, or for any value that can stand in one."""
        match value:
            case str():
                return value
            case None:
                return UNKNOWN
            case Message():
                return self._message(value)
            case float() | int() | Real():
                number = float(value)
                return _number(number, form, self.code) if math.isfinite(number) else UNKNOWN
            case date():
                return _date(value, self.code)
            case Days():
                return f"{self.say(value.first)} – {self.say(value.last)}"
            case list() | tuple():
                return lists.format_list([self.say(item, form) for item in value], locale=self.locale)
        return str(value)

    @property
    def thousands(self) -> str:
        return _number_marks(self.code)[ord(",")]

    def sentences(self, messages: Sequence[Message | str]) -> str:
        return " ".join(self.say(message) for message in messages)

    def _message(self, message: Message) -> str:
        if message.many is None:
            template = self.catalogue.gettext(message.template)
        else:
            count = message.values["n"]
            assert isinstance(count, int)
            template = self.catalogue.ngettext(message.template, message.many, count)
        if "{" not in template:
            return template
        return FIELD.sub(lambda found: self.say(message.values[found[1]], found[2] or ""), template)


@lru_cache(maxsize=2**15)
def _number(number: float, form: str, code: str) -> str:
    if form == "plain":
        return str(round(number))
    if form == ".%":
        return numbers.format_percent(float(f"{number:.2g}"), locale=code, decimal_quantization=False)
    if form == "%":
        # A forecast is never certain, so rounding must not make it look so.
        if 0 < number < 0.005:
            return "<" + _percent(1, code)
        if 0.995 <= number < 1:
            return ">" + _percent(99, code)
        return _percent(math.floor(number * 100 + 0.5), code)
    text = f"{number:z,{form}f}" if form else f"{number:z,.4f}".rstrip("0").rstrip(".")
    return text.translate(_number_marks(code))


@lru_cache(maxsize=4096)
def _date(day: date, code: str) -> str:
    return dates.format_date(day, "medium", locale=code)


@cache
def _number_marks(code: str) -> dict[int, str]:
    return {ord(","): numbers.get_group_symbol(code), ord("."): numbers.get_decimal_symbol(code)}


@cache
def _percent(whole: int, code: str) -> str:
    return numbers.format_percent(whole / 100, locale=code)


def available_languages(own_templates: Path | None = None) -> list[str]:
    found = {path.stem for folder in _folders(own_templates) for path in folder.glob("*.po")}
    return ["en", *sorted(found - {"en"})]


@cache
def language(code: str, own_templates: Path | None = None) -> Language:
    """The language `code`, such as `es` or `pt_BR`. Translations in the user's own templates folder win."""
    try:
        locale = Locale.parse(code)
    except (UnknownLocaleError, ValueError):
        raise InputError(f"`{code}` is not a language code. Use one like en, es or pt_BR.") from None
    catalogue, files = gettext.NullTranslations(), []
    for folder in _folders(own_templates):
        for name in dict.fromkeys([code, locale.language]):
            if (path := folder / f"{name}.po").is_file():
                files.append(path.read_bytes())
                catalogue.add_fallback(_read_catalogue(path))
    return Language(code, locale, catalogue, digest(files))


def _folders(own_templates: Path | None) -> list[Path]:
    return [folder / "translations" for folder in (own_templates, shipped("templates")) if folder]


def read_translations(path: Path) -> Catalog:
    try:
        # Notepad may put a byte-order mark in front.
        content = io.BytesIO(path.read_bytes().removeprefix(codecs.BOM_UTF8))
        return read_po(content, locale=path.stem, abort_invalid=True)
    except (PoFileError, ValueError) as error:
        raise InputError(f"{path}: this is not a gettext PO file in UTF-8 ({error}).") from None


def _read_catalogue(path: Path) -> gettext.GNUTranslations:
    catalogue, problems = read_translations(path), []
    for entry in catalogue:
        given = set(FIELD.findall(_joined(entry.id))) | ({("n", "")} if entry.pluralizable else set())
        if entry.id and (extra := set(FIELD.findall(_joined(entry.string))) - given):
            problems.append(
                f"{path}, line {entry.lineno}: the English text has no field {{{min(extra)[0]}}} like this."
            )
    if problems:
        raise InputError(*problems)
    compiled = io.BytesIO()
    write_mo(compiled, catalogue)
    compiled.seek(0)
    return gettext.GNUTranslations(compiled)


def _joined(forms: str | Sequence[str] | None) -> str:
    return forms if isinstance(forms, str) else " ".join(forms or ())
