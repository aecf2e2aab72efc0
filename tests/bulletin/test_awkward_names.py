"""Users' text stays text in every page, chart, path and spreadsheet."""

import json
from xml.etree import ElementTree

import pandas as pd
import pytest
from openpyxl import load_workbook

from ewars.app.build import build
from ewars.core.addresses import district_page
from ewars.ingest.opening import open_project
from tests.support.browser import PHONE, check_page, one_page_of_each_kind, visitor
from tests.support.projects import AWKWARD_NAMES, dengue_rows, page_text, read_csv, square, write_project

SCRIPT, FORMULA = AWKWARD_NAMES[:2]
NAMES = AWKWARD_NAMES[:4]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("awkward") / "project"
    rows = dengue_rows(NAMES, first=2017).rename(columns={"rainfall": "<i>rain</i>"})
    rows = pd.concat([rows.assign(disease="dengue"), rows[rows["district"] == FORMULA].assign(disease=FORMULA)])
    dengue = {"name": AWKWARD_NAMES[5], "indicators": ["<i>rain</i>"], "alarm_threshold": 0.000001}
    settings = {
        "title": SCRIPT,
        "publisher": SCRIPT,
        "calendar": "fixed52",
        "map": "areas.geojson",
        "sources": [{"file": "counts.csv"}],
        "districts": {name: {"parent": f"{NAMES[at % 2]} region"} for at, name in enumerate(NAMES)},
        "diseases": {"dengue": dengue | {"actions": {"emergency": SCRIPT}}, FORMULA: {"method": "percentile"}},
    }
    config = write_project(folder, json.dumps(settings), rows)
    areas = [square(at, name=name) for at, name in enumerate(NAMES)]
    (folder / "areas.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": areas}))
    build(open_project(config), folder / "public")
    return folder / "public"


def test_no_page_runs_or_formats_a_name(site, browser):
    with visitor(browser, base := f"{site.as_uri()}/", PHONE) as page:
        for path in one_page_of_each_kind(site):
            check_page(page, base, site, path)
            assert page.locator("article :is(script, em, b), article i:not(.keys i)").count() == 0, path
        for name in NAMES:
            page.goto(base + district_page(name))
            assert page.locator("h1").inner_text() == name
            assert page.title() == f"{name} - {SCRIPT}"
        page.goto(base + "index.html")
        page.get_by_label("Find a district").fill("<scr")
        assert page.locator(".finder a").inner_text() == SCRIPT


def test_the_front_page_shows_each_name_as_typed(site):
    text = page_text(site / "index.html")
    assert [name for name in [*NAMES, AWKWARD_NAMES[5]] if name not in text] == []


def test_no_name_becomes_a_path(site):
    assert [path.name for path in site.parent.parent.iterdir()] == ["project"]
    assert len(list(site.glob("districts/*.html"))) == len(NAMES) + 1


def test_no_name_becomes_markup_in_a_chart_or_the_feed(site):
    for path in [*site.rglob("*.svg"), site / "feed.xml"]:
        assert not [part for part in ElementTree.parse(path).iter() if part.tag.endswith(("}script", "}i"))], path


def test_no_name_becomes_a_formula(site):
    for path in site.rglob("*.csv"):
        assert FORMULA not in set(read_csv(path).to_numpy().ravel()), path
    assert f"'{FORMULA}" in set(read_csv(site / "data/weekly.csv")["district"])
    for path in site.rglob("*.xlsx"):
        cells = [cell for sheet in load_workbook(path) for row in sheet for cell in row]
        assert {cell.data_type for cell in cells if FORMULA in str(cell.value)} == {"s"}, path
