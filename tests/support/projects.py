"""Small simulated projects, and ways to run and read them."""

import html
import re
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from ewars.analysis.assessment import assess
from ewars.analysis.calibration.refresh import refresh_calibration
from ewars.app.demo.country import DISTRICTS
from ewars.app.demo.dengue import Ending, simulate_dengue
from ewars.core.weeks import Calendar
from ewars.gather import gather
from ewars.ingest.opening import open_project

EWARS = [sys.executable, "-m", "ewars"]
AWKWARD_NAMES = ["<script>alert(1)</script>", "=1+1", "../x", "a|b *c*", "San_José <b>", "{{ 7*7 }} [x](y) \"q\" 'r'"]

DENGUE = """\
calendar: fixed52
sources:
  - {file: counts.csv, disease: dengue}
diseases:
  dengue:
    method: ewars
    indicators: [rainfall, temperature]
    run_in_end: 2018-W52
"""


def dengue_rows(districts=("1", "2", "3"), first=2015, last=2020, calendar="fixed52", spell=8, seed=1):
    """Simulated weeks in the guide's layout. The first district ends in an outbreak that began `spell` weeks ago."""
    calendar = Calendar(calendar)
    years, weeks = calendar.years_and_weeks(np.arange(calendar.year_span(first)[0], calendar.year_span(last)[1] + 1))
    frames = [
        simulate_dengue(
            DISTRICTS[at % len(DISTRICTS)], weeks, seed + at, Ending(None if at else spell), apart=(45, 85)
        ).assign(district=code, year=years, week=weeks)
        for at, code in enumerate(districts)
    ]
    columns = ["district", "year", "week", "cases", "population", "rainfall", "temperature"]
    return pd.concat(frames, ignore_index=True)[columns].astype({"cases": "Int64", "population": "Int64"})


def weekly_counts(series, first=2015, **columns):
    """Rows in the fixed 52-week calendar from each district's list of counts, in which None is a week not reported."""
    rows = [
        {"district": code, "year": first + at // 52, "week": at % 52 + 1, "cases": count, **columns}
        for code, counts in series.items()
        for at, count in enumerate(counts)
        if count is not None
    ]
    return pd.DataFrame(rows)


def square(position, **properties):
    """A GeoJSON feature, in a row of squares."""
    ring = [[position + x, y] for x, y in ((0, 0), (1, 0), (1, 1), (0, 1), (0, 0))]
    return {"type": "Feature", "properties": properties, "geometry": {"type": "Polygon", "coordinates": [ring]}}


def write_project(folder, settings=DENGUE, rows=None):
    """Writes ewars.yaml and counts.csv, and returns the path of the first."""
    folder.mkdir(parents=True, exist_ok=True)
    (dengue_rows() if rows is None else rows).to_csv(folder / "counts.csv", index=False)
    (folder / "ewars.yaml").write_text(settings, encoding="utf-8")
    return folder / "ewars.yaml"


def assessed(config, week=None):
    """All that a build works out, without the site. `week` is text such as 2020-W10."""
    project = open_project(config)
    table = gather(project, week and project.week_index(week, "week"))
    return assess(project, table, refresh_calibration(project, table))


def read_csv(path):
    return pd.read_csv(path, dtype={"district": str}, keep_default_na=False, na_values=[""])


def page_text(path: Path):
    """The words of a built page, without the theme around them, or of a Markdown source."""
    source = path.read_text(encoding="utf-8")
    body = re.search(r"<article.*</article>", source, re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body[0] if body else source)).split())


@dataclass
class Result:
    status: int
    output: str
