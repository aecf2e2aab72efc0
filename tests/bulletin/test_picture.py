"""The totals, comparisons and ranking of the front page and the diseases' pages, on simulated counts."""

import json
import re

import numpy as np
import pytest
from scipy.stats import binomtest

from ewars.analysis.totals import DiseaseTotals
from ewars.core.privacy import NOTHING_HIDDEN
from ewars.core.table import Panel
from ewars.core.weeks import Calendar
from ewars.methods.fatality import Fatality
from tests.support.projects import page_text, square, weekly_counts, write_project

SETTINGS = "calendar: fixed52\nsources: [{file: counts.csv, disease: mumps}]\ndiseases: {mumps: {method: farrington}}\n"


def years(*weekly, this_year):
    return [count for own in weekly for count in [own] * 52] + this_year


def built(sources, folder, series, more=""):
    return sources(write_project(folder, SETTINGS + more, weekly_counts(series)))


def test_the_year_so_far_stands_beside_last_year_and_the_median_year(sources, tmp_path):
    site = built(
        sources, tmp_path, {"a": years(10, 50, 20, this_year=[30] * 10), "b": years(1, 5, 2, this_year=[3] * 10)}
    )
    for page in ("index", "diseases/mumps", "print"):
        assert "This week has 33 cases. Year to date 330 Last year 220 Usual 220" in page_text(site / f"{page}.md")


def test_a_silent_district_is_left_out_of_the_earlier_years_too(sources, tmp_path):
    series = {"a": years(10, 10, this_year=[10] * 10), "b": years(100, 100, this_year=[100] * 4)}
    text = page_text(built(sources, tmp_path, series) / "index.md")
    assert "That is from 1 of 2 districts. Year to date 500 Last year 500 Usual 500" in text
    assert "This year lacks 6 weekly reports" in text


def test_a_year_that_lacks_a_large_district_is_not_compared(sources, tmp_path):
    series = {"a": years(10, this_year=[10] * 10), "new": years(None, this_year=[100] * 10)}
    assert "Last year 1" not in page_text(built(sources, tmp_path, series) / "index.md")


def test_totals_give_no_hidden_count_away(sources, tmp_path):
    def pages(count):
        series = {"a": years(40, 40, this_year=[41] * 3), "b": years(0, 0, this_year=[0, count, 0])}
        site = built(sources, tmp_path / str(count), series, "hide_counts_below: 5\n")
        return [(site / name).read_text("utf-8") for name in ("index.md", "diseases/mumps.md")]

    assert pages(1) == pages(4)


def test_each_alert_is_given_once_and_old_ones_crowd_out_no_new_one(sources, tmp_path):
    quiet = years(10, 10, 10, this_year=[10] * 5)
    series = {f"old{at}": [*quiet, 60, 60, 60 + at] for at in range(12)} | {"fresh": [*quiet, 10, 10, 30]}
    site = built(sources, tmp_path, series)
    text = page_text(site / "index.md")
    assert re.findall(r"Mumps (old\d+|fresh)", text) == [*(f"old{at}" for at in range(11, 1, -1)), "fresh"]
    assert "old11 on alert for 3 weeks Investigate" in text and "and 2 more" in text
    assert "fresh New Verify the data" in text and "30 cases, 3 times the usual 10. ↗ Up from 10 last week." in text
    assert len(re.findall(r"Mumps (old\d+|fresh)", page_text(site / "alerts.md"))) == 13


def test_the_map_tells_apart_districts_that_all_have_an_alert(sources, tmp_path):
    codes, quiet = "abcde", years(10, 10, 10, this_year=[10] * 5)
    areas = {"type": "FeatureCollection", "features": [square(at, code=code) for at, code in enumerate(codes)]}
    (tmp_path / "areas.geojson").write_text(json.dumps(areas))
    series = {code: [*quiet, *[50 * at] * 4] for at, code in enumerate(codes, start=1)}
    page = (built(sources, tmp_path, series, "map: areas.geojson\n") / "diseases/mumps.md").read_text("utf-8")
    assert len(set(re.findall(r'<path d="[^"]+" fill="([^"]+)"', page))) == 5
    assert "beyond the usual" in page and "Heat map" in page


def test_a_card_names_both_warning_values_and_the_annex_only_its_own_signs(sources, tmp_path):
    settings = SETTINGS.replace("farrington", "percentile, warning_value: 8, epidemic_value: 9")
    site = sources(write_project(tmp_path, settings, weekly_counts({"a": [2] * 60 + [12]})))
    assert "Warning value 8 Epidemic value 9 Cases have reached the epidemic value of 9." in page_text(
        site / "districts/a.md"
    )
    annex = page_text(site / "warning-values/index.md")
    assert "† Fixed by hand." in annex and "NA*" not in annex


@pytest.mark.parametrize(("deaths", "cases"), [(0, 40), (3, 250), (5, 5)])
def test_case_fatality_has_scipys_exact_interval_from_the_weeks_that_reported_both(deaths, cases):
    found = Fatality.of(np.array([deaths, np.nan]), np.array([cases, 999.0]))
    assert (found.share, found.low, found.high) == pytest.approx(
        (deaths / cases, *binomtest(deaths, cases).proportion_ci())
    )


def test_the_small_curve_has_a_gap_where_the_main_district_is_unknown():
    def curve(main, other):
        panel = Panel.blank("mumps", Calendar("iso"), ["main", "other"], 2600, 2605)
        panel.cases[:] = [[80] * 5 + [main], [1] * 5 + [other]]
        return DiseaseTotals(panel, NOTHING_HIDDEN).of().bare_curve[-1]

    assert np.isnan(curve(np.nan, 0))
    assert (curve(80, np.nan), curve(np.nan, 150), curve(0, 0)) == (80, 150, 0)
