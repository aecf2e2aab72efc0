import re

import pytest

from ewars.core.language import FIELD, read_translations
from ewars.core.levels import Level
from tests.support.messages import LANGUAGES, TRANSLATIONS, messages
from tests.support.projects import DENGUE, page_text, write_project


def forms(text):
    return [text] if isinstance(text, str) else list(text)


@pytest.mark.parametrize("code", LANGUAGES)
def test_every_message_is_translated_with_its_fields_and_commands(code):
    known = {one.id: one.string for one in read_translations(TRANSLATIONS / f"{code}.po") if one.id}
    assert known.keys() == messages().keys(), "run `python -m tests.support.messages`"
    for english, translated in known.items():
        for source, text in zip(forms(english), forms(translated), strict=True):
            assert text, source
            for kept in (FIELD, re.compile(r"(?<!\w)/[a-z]+")):
                assert set(kept.findall(text)) == set(kept.findall(source)), source


@pytest.mark.parametrize("code", LANGUAGES)
def test_no_two_levels_share_a_word(code):
    catalogue = read_translations(TRANSLATIONS / f"{code}.po")
    assert len({catalogue[level.word.template].string for level in Level}) == len(Level)


def test_no_template_has_words_outside_a_message():
    bare = {}
    for path in TRANSLATIONS.parent.glob("[pm]*/**/*.*"):
        unseen = r"\A---.*?---|\{#.*?#\}|\{%.*?%\}|\{\{.*?\}\}|\{:.*?\}"
        text = re.sub(unseen, "", path.read_text(encoding="utf-8"), flags=re.DOTALL)
        text = re.sub(r"<(cite|style|code).*?</\1>|<[^>]*>|&\w+;|/\w+", "", text, flags=re.DOTALL)
        if words := set(re.findall(r"\b[a-z]{4,}\b", text)):
            bare[path.name] = words
    assert bare == {}


def test_a_bulletin_in_portuguese_has_its_words_numbers_and_dates(sources, tmp_path):
    site = sources(write_project(tmp_path, DENGUE + "language: pt-br\n"))
    assert "Semana 52 de 2020 23 de dez. de 2020 – 31 de dez. de 2020" in page_text(site / "index.md")
    assert re.search(r"Resposta de emergência 0,\d{4}", page_text(site / "districts/1.md"))


def test_a_user_starts_a_language_and_keeps_their_work_when_topping_it_up(run, sources, tmp_path):
    config = write_project(tmp_path, DENGUE + "language: sw\n")
    assert "ewars language sw" in run("build", "-c", config).output
    assert f"{len(messages()):,} messages left" in run("language", "sw", "-c", config).output
    path = tmp_path / "templates/translations/sw.po"
    edited = path.read_text("utf-8").replace(
        '"Find a district"\nmsgstr ""', '"Find a district"\nmsgstr "Tafuta wilaya"'
    )
    path.write_text(edited, encoding="utf-8-sig")
    assert f"{len(messages()) - 1:,} messages left" in run("language", "sw", "-c", config).output
    assert "Tafuta wilaya" in (sources(config) / "index.md").read_text("utf-8")


def test_a_copied_template_is_not_overwritten_and_a_broken_one_is_named(run, undrawn, tmp_path):
    config = write_project(tmp_path)
    assert run("template", "pages/help.md", "-c", config).status == 0
    (tmp_path / "templates/pages/help.md").write_text("fine\n{% if %}")
    assert run("template", "pages/help.md", "-c", config).status == 2
    assert run("template", "../../pyproject.toml", "-c", config).status == 2
    result = run("build", "-c", config)
    assert result.status == 2
    assert "help.md, line 2" in result.output


def test_a_template_still_works_under_its_released_name(run, sources, tmp_path):
    config = write_project(tmp_path)
    assert run("template", "pages/ewars/help.md", "-c", config).status == 0
    (tmp_path / "templates/pages/ewars/help.md").write_text('Our own help. {% include "ewars/models.md" %}')
    text = page_text(sources(config) / "help.md")
    assert "Our own help." in text and "Classic model" in text
