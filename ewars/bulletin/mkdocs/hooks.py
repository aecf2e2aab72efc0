"""The MkDocs hook of `ewars build`. The site is the same without it, but for white space."""

from typing import Any

from jinja2 import Environment

from ewars.bulletin.compiled import CompiledTemplates


def on_env(env: Environment, /, **_: Any) -> Environment:
    """The theme is compiled once, and leaves no empty line for each of its own statements."""
    return env.overlay(bytecode_cache=CompiledTemplates("theme"), trim_blocks=True, lstrip_blocks=True)
