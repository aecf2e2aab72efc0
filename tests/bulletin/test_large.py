"""A site of thousands of districts, tried on a few by lowering the limits."""

import pandas as pd
import pytest

from ewars.app.build import build
from ewars.bulletin import overview, site
from ewars.bulletin.mkdocs import run
from ewars.bulletin.pages import districts, reference
from ewars.core import background
from ewars.ingest.opening import open_project
from tests.support.browser import PHONE, check_page, served, visitor
from tests.support.projects import DENGUE, dengue_rows, page_text, read_csv, write_project

CODES = [str(code) for code in range(1, 7)]
REGIONS = "districts:\n" + "".join(f"  {code}: {{parent: {'North' if code < '4' else 'South'}}}\n" for code in CODES)


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    project = open_project(write_project(tmp_path_factory.mktemp("large"), DENGUE + REGIONS, dengue_rows(CODES)))
    with pytest.MonkeyPatch.context() as patch:
        for module, limit in ((site, "LARGE"), (districts, "MOST_IN_ONE_LIST"), (overview, "MOST_ROWS")):
            patch.setattr(module, limit, 5)
        patch.setattr(run, "PAGES_A_RUN", 4)
        patch.setattr(background, "MOST_WORKERS", 1)
        patch.setattr(reference, "MOST_ROWS", 60)
        build(project, project.site_folder)
    return project.site_folder


def test_lists_go_by_region_and_every_district_has_a_page_with_its_numbers(large):
    assert "North ■ Emergency response 1 of 3" in page_text(large / "districts/index.html")
    assert all("Threshold" in page_text(large / f"districts/{code}.html") for code in CODES)


def test_an_alert_has_a_picture_and_the_browser_draws_the_rest(large, browser):
    assert "<img" in (large / "districts/1.html").read_text("utf-8")
    with served(large.parent) as server, visitor(browser, base := f"{server}public/", PHONE) as page:
        check_page(page, base, large, "districts/5.html")
        assert page.locator("figure[data-chart] svg path").count() > 10
        assert page.locator("article img").count() == 0
    with visitor(browser, base := f"{large.as_uri()}/") as page:
        check_page(page, base, large, "districts/6.html")


def test_weekly_csv_has_the_latest_weeks_and_the_yearly_files_have_all(large):
    recent, years = read_csv(large / "data/weekly.csv"), sorted(large.glob("data/weekly-*.csv.gz"))
    assert (len(recent), recent["week"].min(), recent["year"].min()) == (60, 43, 2020)
    assert pd.concat(map(read_csv, years))["cases"].sum() == dengue_rows(CODES)["cases"].sum()
    assert "since 2020-W43" in page_text(large / "downloads.html")


def test_the_browser_draws_each_level_on_its_own_line_and_no_white_ground_in_the_dark(large, browser):
    with visitor(browser, base := f"{large.as_uri()}/", color_scheme="dark") as page:
        check_page(page, base, large, "districts/1.html")
        chart = page.locator("figure[aria-label*='response level'] svg")
        last = chart.locator(".mark-symbol.role-mark path").last.bounding_box()
        label = chart.get_by_text("Emergency response").bounding_box()
        assert last["y"] + last["height"] / 2 == pytest.approx(label["y"] + label["height"] / 2, abs=4)
        assert chart.evaluate("svg => getComputedStyle(svg).backgroundColor") == "rgba(0, 0, 0, 0)"
