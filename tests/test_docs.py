"""The manual names every command, option and setting, and its links lead somewhere."""

import re
from pathlib import Path
from typing import get_args

import typer

from ewars.app.cli import all_commands
from ewars.core.resources import shipped
from ewars.settings.base import SettingsBlock
from ewars.settings.methods import METHODS
from ewars.settings.root import Settings

ROOT = Path(__file__).parent.parent
PAGES = {path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}


def code_in(texts):
    return " ".join(code for text in texts for code in re.findall(r"```.*?```|`[^`]+`", text, re.DOTALL))


def commands(group, name="ewars"):
    for word, command in group.commands.items():
        yield from (
            commands(command, f"{name} {word}") if hasattr(command, "commands") else [(f"{name} {word}", command)]
        )


def sections_in(annotation):
    if isinstance(annotation, type) and issubclass(annotation, SettingsBlock):
        yield annotation
        annotation = [field.annotation for field in annotation.model_fields.values()]
    for part in annotation if isinstance(annotation, list) else get_args(annotation):
        yield from sections_in(part)


def test_every_command_is_documented_with_its_options_and_takes_a_settings_file():
    missing = []
    for name, command in commands(typer.main.get_command(all_commands())):
        code = code_in(text for text in PAGES.values() if name in code_in([text]))
        options = [parameter.opts for parameter in command.params if parameter.opts[0].startswith("-")]
        assert ["--config", "-c"] in options, name
        missing += [name] * (not code)
        missing += [
            f"{name} {one[0]}" for one in options if one[0] != "--config" and not re.search(rf"{one[0]}\b", code)
        ]
    assert missing == []


def test_every_setting_is_documented():
    sections = set(sections_in([Settings, *METHODS.values()]))
    words = set(re.findall(r"[\w-]+", code_in(PAGES.values())))
    assert len(sections) > 10
    assert (
        sorted(f"{section.__name__}.{key}" for section in sections for key in [*section.keys()] if key not in words)
        == []
    )


def test_every_example_and_page_is_listed():
    assert [
        path.name for path in shipped("config").iterdir() if path.name not in PAGES[ROOT / "docs/commands.md"]
    ] == []
    assert [
        path.name for path in ROOT.glob("docs/*.md") if f"(docs/{path.name})" not in PAGES[ROOT / "README.md"]
    ] == []


def test_links_lead_somewhere():
    broken = []
    for page, text in PAGES.items():
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
            target = (page.parent / path).resolve() if path else page
            headings = re.findall(r"^#+ (.*)", PAGES.get(target, ""), re.MULTILINE)
            anchors = {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}
            if not target.exists() or (anchor and anchor not in anchors):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert broken == []
