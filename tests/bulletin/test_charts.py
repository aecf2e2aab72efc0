import re
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import altair as alt
import numpy as np
import pytest

from ewars.bulletin.charts import cases, kinds, places, seasons, specification
from ewars.bulletin.charts.district import district_chart
from ewars.bulletin.charts.drawing import svg, svg_of
from ewars.bulletin.charts.plots import plot_of
from ewars.core.cache import caching
from ewars.core.language import language
from ewars.core.privacy import SmallCounts
from ewars.core.weeks import Calendar
from ewars.methods.season.summary import Curve, Interval
from tests.support.projects import assessed, weekly_counts, write_project

ENGLISH, SMALL, VALUES = language("en"), SmallCounts(5), np.array([9.0, 3, 20])
DATES, ROWS = Calendar("iso").starts([6000, 6001, 6002]), np.tile(VALUES, (3, 1))
COMPARED = seasons.comparison_chart([seasons.Compared("<b>", np.arange(52) > 40, 52, Interval(52, 50, 2))], ENGLISH)
FITTED = seasons.fit_chart(DATES, VALUES, Curve(*[(5, None, 7)] * 3), ENGLISH, SMALL)
CHARTS = {
    "<b>": COMPARED,
    "Fitted curve": FITTED,
    "9-week mean": seasons.usual_year_chart(np.arange(52.0), 26, 53, ENGLISH),
    "Female": cases.age_chart(["0–4", "5–9", "10+"], ROWS, ENGLISH, rates=True, by_sex=True),
    "Share of cases": cases.delay_chart(np.arange(4), VALUES / 32, ENGLISH),
    "90% interval": cases.nowcast_chart(DATES, VALUES, VALUES > 9, ROWS, ENGLISH, SMALL),
    "Small count, hidden": places.heat_map(["a", "b", "c"], DATES, ROWS, ROWS / 4, ENGLISH, SMALL),
}


def drawn(picture):
    """The size of a picture, and each text and line in it with its place."""

    def pieces(element, x, y):
        for right, down in re.findall(r"translate\(([^,]+),([^)]+)\)", element.get("transform", "")):
            x, y = x + float(right), y + float(down)
        if element.get("class") not in ("background", "foreground") and (element.get("d") or element.get("font-size")):
            yield element.get("d") or "".join(element.itertext()), round(x, 2), round(y, 2)
        for child in element:
            yield from pieces(child, x, y)

    root = ElementTree.fromstring(picture)
    return (float(root.get("width")), float(root.get("height"))), sorted(pieces(root, 0, 0))


@pytest.fixture(scope="module")
def district(tmp_path_factory):
    rows = weekly_counts({"a": [5 * (1 + week % 3) for week in range(60)]})
    config = "calendar: fixed52\nsources: [{file: counts.csv, disease: mumps}]\ndiseases: {mumps: {method: ears}}\n"
    mumps = assessed(write_project(tmp_path_factory.mktemp("mumps"), config, rows)).diseases["mumps"]
    return district_chart(mumps.panel, "a", replace(mumps.chart_data("a"), levels=np.full(60, 2)), ENGLISH, SMALL)


@pytest.mark.parametrize("label", CHARTS)
def test_a_chart_draws_with_its_texts(label):
    chart = CHARTS[label]
    texts = {text for text, *_ in drawn(svg(chart.design, chart.plain_columns()))[1]}
    assert {label, *chart.design.title, *(entry.label for entry in chart.design.legend)} <= texts


def test_an_interval_over_new_year_is_two_lines_and_a_small_count_is_a_gap():
    assert COMPARED.plain_columns()["from"] == [52, 41.5, 50, 0.5]
    assert FITTED.plain_columns()["cases"] == [9, None, 20]


def test_every_kind_is_valid_vega_lite(district):
    others = [kinds.Probability("p"), kinds.Response(((1, "a"),)), kinds.ShareReported("s"), kinds.SmallCurve()]
    others += [kinds.Reliability("f", "o"), replace(district.design.kind, probability="p", fan=True, incomplete=True)]
    designs = [*(chart.design for chart in CHARTS.values()), *(replace(FITTED.design, kind=kind) for kind in others)]
    assert (
        {type(design.kind) for design in designs} == set(kinds.Kind.__subclasses__()) == {*plot_of.registry} - {object}
    )
    for design in designs:
        whole = specification.whole(design)
        (alt.VConcatChart if "vconcat" in whole else alt.LayerChart).validate(whole)


@pytest.mark.parametrize(("wide", "width"), [(False, 463), (True, 958)])
def test_a_picture_of_three_parts_is_the_chart_that_the_browser_and_the_bot_draw(district, wide, width):
    design, columns = district.design.widened() if wide else district.design, district.plain_columns()
    size, pieces = drawn(svg(design, columns))
    assert (size, pieces) == drawn(svg_of(specification.whole(design), columns))
    assert size[0] == width and len(pieces) > 70


def test_a_design_that_is_in_the_cache_is_drawn_without_altair(tmp_path):
    chart = places.small_curve(VALUES, VALUES)
    with caching(tmp_path / "ewars.yaml"):
        specification.whole(chart.design)
    script = """
import pathlib, sys, numpy, ewars.app.build
from ewars.bulletin.charts import places, specification
with ewars.core.cache.caching(pathlib.Path(sys.argv[1])):
    specification.whole(places.small_curve(numpy.ones(3), numpy.ones(3)).design)
sys.exit(" ".join({"altair", "jax", "joblib", "statsmodels", "telegram"} & set(sys.modules)) or None)
"""
    done = subprocess.run([sys.executable, "-c", script, tmp_path / "ewars.yaml"], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
