import json
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import load_workbook

from ewars.core.privacy import SmallCounts
from tests.support.projects import DENGUE, dengue_rows, page_text, read_csv, weekly_counts, write_project

SECRET, BELOW = 7777, 8000
"""Far above any real small count, so that it can be searched for in every file."""
SETTINGS = DENGUE.replace(", disease: dengue", "") + (
    f"  mumps: {{method: percentile}}\n  cholera: {{method: single-case}}\nhide_counts_below: {BELOW}\n"
)


def test_a_hidden_count_and_its_rate_are_nowhere_in_the_site(sources, tmp_path, charted):
    rows = dengue_rows().assign(population=1_000_000)
    rows["cases"] = rows["cases"] * 1000 + 10_000
    rows.loc[(rows["district"] == "2") & (rows["year"] == 2020) & rows["week"].isin([30, 50, 52]), "cases"] = SECRET
    rows = pd.concat(rows.assign(disease=name) for name in ("dengue", "mumps", "cholera"))
    site = sources(write_project(tmp_path, SETTINGS, rows))

    texts = {
        path.name: path.read_text("utf-8")
        for path in site.rglob("*")
        if path.suffix in (".md", ".csv", ".json", ".xml")
    }
    texts["charts"] = json.dumps(charted)
    for book in site.rglob("*.xlsx"):
        texts[book.name] = repr([list(sheet.values) for sheet in load_workbook(book)])
    assert charted
    assert [name for name, text in texts.items() if re.search(r"(?<![\w.])7[,.]?777(?!\w)", text)] == []

    hidden = read_csv(site / "data/weekly.csv").query("hidden == 1")
    assert len(hidden) == 9
    assert hidden[["cases", "rate"]].isna().all(axis=None)
    assert "no-data" not in set(hidden["level"])
    assert "Cases <8,000" in page_text(site / "districts/2.md")
    others = rows.query("disease == 'dengue' and year == 2020 and week == 52 and district != '2'")["cases"].sum()
    assert f"Dengue This week has {others:,} cases besides the hidden small counts" in page_text(site / "index.md")


@pytest.fixture
def sparse(sources, tmp_path, charted):
    """Builds a site of small simulated counts, with these hidden ones in place, and returns it with its charts."""

    def build(name, hidden, hide=5):
        charted.clear()
        counts = np.random.default_rng(5).poisson(7, 260)
        counts[[30, 140, 257]] = hidden
        rows = pd.concat(
            weekly_counts({"a": counts.tolist()}, disease=key, population=52_341) for key in ("dengue", "mumps")
        )
        settings = "calendar: fixed52\nsources: [{file: counts.csv}]\n" + f"hide_counts_below: {hide}\n"
        settings += "diseases: {dengue: {method: ewars, model: pooled}, mumps: {method: percentile}}\n"
        return sources(write_project(tmp_path / name, settings, rows)), charted.copy()

    return build


def test_no_decimal_gives_a_hidden_count_back(sparse):
    site, charts = sparse("hidden", 3)
    weekly, true = read_csv(site / "data/weekly.csv"), read_csv(sparse("open", 3, hide=0)[0] / "data/weekly.csv")
    assert weekly[["threshold", "level"]].equals(true[["threshold", "level"]])

    dengue = weekly.query("disease == 'dengue'")
    assert (dengue["limit"] * 52.341).to_numpy() == pytest.approx(dengue["threshold"] - 1)
    assert set(dengue["probability"].dropna()) <= {0.01, 0.99, *(step / 20 for step in range(1, 20))}
    assert weekly.query("hidden == 1")[["probability", "outbreak_week"]].isna().all(axis=None)
    drawn = [value for columns in charts if "probability" in columns for value in columns.get("limit", ())]
    assert drawn and all(value == int(value) for value in drawn if value is not None)
    assert read_csv(site / "data/warning_values.csv")[["p90", "p95"]].map(lambda v: v % 1 == 0).all(axis=None)

    (sheet,) = load_workbook(site / "data/workbook.xlsx")
    column = [cell.value for cell in sheet[5]].index("Channel limit")
    limits = np.array([row[column] for row in sheet.iter_rows(min_row=6, values_only=True)], dtype=float) * 52.341
    assert limits == pytest.approx(limits.round())


def test_a_flag_beside_a_small_threshold_does_not_pin_a_count_down(sources, tmp_path):
    settings = "calendar: fixed52\nsources: [{file: counts.csv, disease: dengue}]\nhide_counts_below: 5\n"
    sites = [
        sources(
            write_project(
                tmp_path / str(last),
                settings + "diseases: {dengue: {min_cases: 4}}",
                weekly_counts({"a": [0] * 259 + [last]}),
            )
        )
        for last in (1, 4)
    ]
    for name in ("index.md", "districts/a.md", "data/weekly.csv", "data/evaluation.csv", "archive/2019-W52.1.csv"):
        assert (sites[0] / name).read_text("utf-8") == (sites[1] / name).read_text("utf-8"), name


@given(st.lists(st.integers(0, 12), min_size=1, max_size=30), st.randoms(use_true_random=False))
def test_no_editions_sum_depends_on_what_a_hidden_count_is(counts, chance):
    small, others = SmallCounts(5), [chance.randint(1, 4) if 0 < count < 5 else count for count in counts]
    for last in range(1, len(counts) + 1):
        for first in (0, max(last - 4, 0)):
            shown = small.total(counts[first:last])
            assert shown == small.total(others[first:last])
            assert abs(shown - sum(counts[first:last])) <= 3 * small.hidden(counts[first:last]).sum() + 2


def test_without_thresholds_the_whole_site_is_the_same_whatever_the_hidden_counts(sources, tmp_path, charted):
    counts = np.random.default_rng(1).poisson([[0.4], [3], [25]], (3, 130)).astype(float)
    counts[1, 70] = np.nan
    settings = "calendar: fixed52\nsources: [{file: counts.csv, disease: mumps}]\nhide_counts_below: 5\n"
    settings += "districts: {a: {parent: N}, b: {parent: N}, c: {parent: S}}\ndiseases: {mumps: {method: none}}\n"

    def published(hidden):
        charted.clear()
        own = np.where((counts > 0) & (counts < 5), hidden, counts)
        site = sources(
            write_project(tmp_path / str(hidden), settings, weekly_counts(dict(zip("abc", own, strict=True))))
        )
        files = (path for path in site.rglob("*") if path.suffix in (".md", ".csv"))
        return {path.relative_to(site): path.read_text("utf-8") for path in files}, json.dumps(charted)

    assert published(1) == published(4)
