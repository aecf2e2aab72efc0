"""A build's cache and its shortcuts give the same files as the long way."""

import os
import re
import shutil
import time

import markdown
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ewars.app.build import build
from ewars.bulletin import long_csv
from ewars.bulletin.channel import workbook
from ewars.bulletin.charts import drawing
from ewars.bulletin.mkdocs import run as mkdocs_run
from ewars.bulletin.mkdocs.raw_html import RawHtml
from ewars.bulletin.pages import reference
from ewars.core import cache
from ewars.core.language import language
from ewars.ingest.opening import open_project
from tests.support.clock import Clock
from tests.support.projects import DENGUE, assessed, dengue_rows, page_text, write_project
from tests.support.quick import write_markdown


def contents(site):
    return {path.relative_to(site): path.read_bytes() for path in site.rglob("*") if path.is_file()}


@pytest.fixture
def clock():
    """The archive has the time at which an edition was made."""
    with Clock("2025-05-21 09:00").in_charge():
        yield


def calls(monkeypatch, module, name):
    """The arguments of each call of a function, which still does its work."""
    made, function = [], getattr(module, name)
    monkeypatch.setattr(module, name, lambda *given: (made.append(given), function(*given))[1])
    return made


def test_only_what_changed_is_made_again_and_a_damaged_cache_changes_nothing(tmp_path, monkeypatch, clock):
    drawn, books = calls(monkeypatch, drawing, "svg"), calls(monkeypatch, workbook, "write_workbook")
    rows = dengue_rows()

    def built():
        drawn.clear(), books.clear()
        shutil.rmtree(tmp_path / "public", ignore_errors=True)
        build(open_project(write_project(tmp_path, DENGUE, rows)), tmp_path / "public")
        return len(drawn), len(books), contents(tmp_path / "public")

    pictures, _, first = built()
    assert built() == (0, 0, first)
    rows.loc[rows.index[-2], "cases"] += 1
    again, remade, corrected = built()
    assert 0 < again < pictures and remade == 1 and corrected != first
    for at, entry in enumerate(sorted(tmp_path.glob(".ewars-cache/*/*"))):
        entry.write_bytes([b"", entry.read_bytes()[:-1], entry.read_bytes()[:-1] + b"\0\1"][at % 3])
    assert built() == (pictures, 1, corrected)


def test_the_cache_keeps_no_count_that_the_site_has_since_hidden(tmp_path, clock, monkeypatch):
    monkeypatch.setattr(drawing, "svg", lambda _, columns: repr(columns))
    build(open_project(write_project(tmp_path, DENGUE, dengue_rows())), tmp_path / "public")
    for entry in tmp_path.glob(".ewars-cache/*/*"):
        os.utime(entry, (time.time() - 60,) * 2)
    build(open_project(write_project(tmp_path, DENGUE + "hide_counts_below: 9\n", dengue_rows())), tmp_path / "public")
    kept = {entry.read_bytes()[32:] for entry in tmp_path.glob(".ewars-cache/data/*")}
    assert kept and kept <= set(contents(tmp_path / "public").values())


def test_a_compiled_template_follows_the_settings_and_the_translations(tmp_path):
    (pages := tmp_path / "templates/pages").mkdir(parents=True)
    (pages / "help.md").write_text('{{ msg("Cases") }} {{ 2|count }}')
    (words := tmp_path / "templates/translations").mkdir()
    for word, below, shown in (("Uno", 0, "Uno 2"), ("Uno", 3, "Uno <3"), ("Dos", 3, "Dos <3")):
        (words / "es.po").write_text(f'msgid "Cases"\nmsgstr "{word}"\n')
        language.cache_clear()
        config = write_project(tmp_path, f"{DENGUE}language: es\nhide_counts_below: {below}\n", dengue_rows())
        with cache.caching(config):
            assert page_text(write_markdown(assessed(config), tmp_path / word / str(below)) / "help.md") == shown


def test_only_the_years_from_a_corrected_count_on_are_written_again(tmp_path, monkeypatch, undrawn, clock):
    written, rows = calls(monkeypatch, long_csv, "write_csv"), dengue_rows()
    monkeypatch.setattr(reference, "MOST_ROWS", 60)
    build(open_project(write_project(tmp_path, DENGUE + "hide_counts_below: 3\n", rows)), tmp_path / "kept")
    rows.loc[rows.index[-2], "cases"] += 5
    project = open_project(write_project(tmp_path, DENGUE + "hide_counts_below: 3\n", rows))
    written.clear()
    build(project, tmp_path / "kept")
    assert sorted(path.name for path, *_ in written) == ["weekly-2020.csv.gz", "weekly.csv"]
    shutil.rmtree(tmp_path / ".ewars-cache")
    build(project, tmp_path / "clean")
    assert contents(tmp_path / "kept") == contents(tmp_path / "clean")


def test_pages_built_in_batches_are_the_same(tmp_path, monkeypatch, undrawn, clock):
    project = open_project(write_project(tmp_path, DENGUE, dengue_rows()))
    build(project, tmp_path / "together", markdown=tmp_path / "one source")
    monkeypatch.setattr(mkdocs_run, "PAGES_A_RUN", 2)
    build(project, tmp_path / "apart")
    assert contents(tmp_path / "apart") == contents(tmp_path / "together")
    build(project, tmp_path / "apart", markdown=tmp_path / "batched source")
    assert contents(tmp_path / "batched source") == contents(tmp_path / "one source")


LINES = [
    *("", "", "# Title", "some *words*", "- an item", "    indented", "```\n<p>code</p>\n```", "<span>*inline*</span>"),
    *("<p>a *b*</p>", "<p class='x'>a</p> and *more*", "<div>\n\n*raw*\n<div>\n# no</div>\n</div>"),
    *("<details><summary>a</summary>\n<table>\n</table>\n</details>", "<!--\n<p>a</p>\n-->", "<nav>\n<p>a</p>\n</nav>"),
]


@pytest.mark.parametrize("ending", ["", "<div>\n*open*"])
@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(LINES), max_size=8))
def test_html_that_goes_past_the_parser_comes_out_the_same(ending, lines):
    def parsed(*more):
        text = "\n".join([*lines, ending])
        return re.sub(r"\s+", "", markdown.markdown(text, extensions=["fenced_code", "attr_list", *more]))

    assert parsed(RawHtml()) == parsed()
