"""The Jinja environment of the pages. Whatever a template prints is put into the language, then escaped."""

import re
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path

from jinja2 import Environment, StrictUndefined, pass_context
from jinja2.ext import Extension
from markupsafe import Markup
from pydantic_core import to_json

from ewars.bulletin.compiled import CompiledTemplates
from ewars.bulletin.templates import PageLoader
from ewars.core.addresses import disease_page, district_page, region_page, slug
from ewars.core.language import Language, Message, msg, plural
from ewars.core.levels import Level

# Besides the signs that work anywhere: a list marker at the start, and a number that would start a numbered list.
_ACTIVE = re.compile(r"[&<>\"'\\`*_{}\[\]#|~^=]|^[-+:!]|(?<=\d)\.(?=\s)")
_CONTROL = re.compile(r"[\x00-\x1f\x7f\x85\u2028\u2029]+")


@lru_cache(maxsize=2**15)
def escape(text: str) -> Markup:
    """Character references mean the same in Markdown, in HTML and in an attribute, so one escape serves all three."""
    return Markup(_ACTIVE.sub(lambda found: f"&#{ord(found[0])};", _CONTROL.sub(" ", text)))


def at_run_time(function: Callable[..., object]) -> Callable[..., object]:
    """A filter that Jinja never works out while it compiles, as the compiled template may outlive the settings."""
    return pass_context(lambda _, *values: function(*values))


class _FixedTexts(Extension):
    """Turns a printed message without values into a filter, which Jinja works out once, when it compiles."""

    def preprocess(self, source: str, name: str | None, filename: str | None = None) -> str:
        return re.sub(r'\{\{ msg\(("[^"\\{}\n]*")\) \}\}', r"{{ \1|fixed_text }}", source)


def page_environment(language: Language, own_templates: Path | None) -> Environment:
    """A template in the user's own folder takes the place of the shipped one with its name."""

    def finalize(value: object) -> Markup:
        return value if isinstance(value, Markup) else escape(language.say(value))

    environment = Environment(
        loader=PageLoader(own_templates),
        extensions=[_FixedTexts],
        autoescape=True,
        finalize=finalize,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        auto_reload=False,
        # Constants are put into words when a template is compiled.
        bytecode_cache=CompiledTemplates(language.code, language.wording),
    )
    environment.globals.update(
        msg=msg,
        plural=plural,
        Level=Level,
        disease_page=disease_page,
        district_page=district_page,
        region_page=region_page,
    )
    environment.policies.update({"json.dumps_function": lambda value: to_json(value).decode(), "json.dumps_kwargs": {}})
    environment.filters.update(say=language.say, slug=slug, fixed_text=lambda text: finalize(Message(text)))
    return environment
