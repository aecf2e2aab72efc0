"""A build's shortcuts give the same files as the long way."""

import re
from dataclasses import replace

import markdown
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ewars.app.build import build
from ewars.bulletin import long_csv
from ewars.bulletin.charts import drawing
from ewars.bulletin.charts.district import district_chart
from ewars.bulletin.charts.frames import Frames
from ewars.bulletin.charts.style import widened
from ewars.bulletin.mkdocs import run as mkdocs_run
from ewars.bulletin.mkdocs.shortcuts import Shortcuts
from ewars.bulletin.pages import reference
from ewars.core.language import language
from ewars.core.privacy import NOTHING_HIDDEN
from ewars.ingest.opening import open_project
from tests.support.clock import Clock
from tests.support.projects import DENGUE, assessed, dengue_rows, weekly_counts, write_project


def contents(site):
    return {path.relative_to(site): path.read_bytes() for path in site.rglob("*") if path.is_file()}


@pytest.fixture
def clock():
    """The archive has the time at which an edition was made."""
    with Clock("2025-05-21 09:00").in_charge():
        yield


def test_only_the_changed_charts_are_drawn_again(tmp_path, monkeypatch, clock):
    drawn, svg, rows = [], drawing.svg, dengue_rows()
    monkeypatch.setattr(drawing, "svg", lambda *given: (drawn.append(given), svg(*given))[1])

    def built(out):
        drawn.clear()
        build(open_project(write_project(tmp_path, DENGUE, rows)), tmp_path / out)
        return len(drawn), contents(tmp_path / out)

    built("kept")
    rows.loc[rows.index[-2], "cases"] += 1
    (again, kept), (whole, clean) = built("kept"), built("clean")
    assert 0 < again < whole and kept == clean


def test_only_the_years_from_a_corrected_count_on_are_written_again(tmp_path, monkeypatch, undrawn, clock):
    written, write_csv, rows = [], long_csv.write_csv, dengue_rows()
    monkeypatch.setattr(long_csv, "write_csv", lambda path, *rest: (written.append(path.name), write_csv(path, *rest)))
    monkeypatch.setattr(reference, "MOST_ROWS", 60)
    build(open_project(write_project(tmp_path, DENGUE + "hide_counts_below: 3\n", rows)), tmp_path / "kept")
    rows.loc[rows.index[-2], "cases"] += 5
    project = open_project(write_project(tmp_path, DENGUE + "hide_counts_below: 3\n", rows))
    written.clear()
    build(project, tmp_path / "kept")
    assert sorted(written) == ["weekly-2020.csv.gz", "weekly.csv"]
    build(project, tmp_path / "clean")
    assert contents(tmp_path / "kept") == contents(tmp_path / "clean")


@pytest.mark.parametrize("panels", [1, 2])
def test_a_picture_in_an_earlier_frame_is_the_picture_drawn_whole(tmp_path, panels):
    sizes = {"a": 3, "b": 5, "c": 70, "d": 4_000_000, "e": 5_000_000}
    rows = weekly_counts({code: [size * (1 + week % 3) for week in range(60)] for code, size in sizes.items()})
    config = "calendar: fixed52\nsources: [{file: counts.csv, disease: mumps}]\ndiseases: {mumps: {method: ears}}\n"
    mumps, charts = assessed(write_project(tmp_path, config, rows)).diseases["mumps"], []
    for code, weeks in [*((code, slice(8, 60)) for code in sizes), ("a", slice(0, 52))]:
        data = replace(mumps.chart_data(code), levels=np.ones(60, int) if panels == 2 else None)
        charts.append(district_chart(mumps.panel, code, data, language("en"), NOTHING_HIDDEN, weeks))
    for specification in (charts[0].specification, widened(charts[0].specification)):
        frames = Frames()
        for columns in (chart.plain_columns() for chart in charts):
            assert drawing.svg(specification, columns, frames) == drawing.svg(specification, columns)
        assert 2 < len(frames._known) < len(charts)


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
    def parsed(text):
        return markdown.markdown(text, extensions=["fenced_code", "attr_list"])

    def compact(html):
        return re.sub(r"\s+", "", html)

    text, shortcuts = "\n".join([*lines, ending]), Shortcuts(bool)
    assert compact(shortcuts.on_page_content(parsed(shortcuts.on_page_markdown(text)))) == compact(parsed(text))
