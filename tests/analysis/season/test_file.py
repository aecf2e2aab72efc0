import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from ewars.analysis.season.current import FitState, standing
from ewars.analysis.season.file import load_fits
from ewars.core.errors import InputError
from tests.support.projects import page_text, read_csv
from tests.support.seasons import opened, season_project, seasonal_rows

FROZEN = Path(__file__).parents[2] / "season" / "format_1"
"""Simulated counts, and their fit as the first release saved it. Never make them again."""
ROWS = read_csv(FROZEN / "counts.csv")


def with_fit(folder, rows=ROWS, season="{starts_week: 1}", **more):
    (folder / "ewars-state").mkdir(exist_ok=True)
    shutil.copy(FROZEN / "season.json", folder / "ewars-state")
    return season_project(folder, rows, season, **more)


def test_format_1_opens_and_is_shown(tmp_path, sources):
    site = sources(with_fit(tmp_path))
    assert read_csv(site / "data/season.csv")["peak_week"].round().tolist() == [30, 30]
    assert read_csv(site / "data/season_years.csv")["year"].tolist() == [2015, 2016, 2017] * 2
    assert "A usual year 30 (" in page_text(site / "seasons/campy/places/north.md")
    tables = page_text(site / "seasons/campy/model.md")
    for title in ("Peak week", "High to low", "Twice the base from week", "T + τ", "K · exp κ", "Θ + θ"):
        assert f"## {title} Place 2015 2016 2017" in tables


@pytest.mark.parametrize(
    ("change", "week", "expected"),
    [
        ({}, None, FitState.CURRENT),
        ({"season": "{starts_week: 1, seed: 1, population: later.csv}"}, None, FitState.CURRENT),
        ({"rows": ROWS.assign(cases=ROWS["cases"] + (ROWS["week"] == 9))}, None, FitState.CURRENT),
        ({"rows": pd.concat([ROWS, ROWS.assign(year=ROWS["year"] + 3)])}, None, FitState.OLD),
        ({"season": "{starts_week: 2}"}, None, FitState.OTHER_SETTINGS),
        ({"calendar": "iso"}, None, FitState.OTHER_SETTINGS),
        ({}, "2017-W51", FitState.LATER),
        ({"rows": ROWS.assign(cases=ROWS["cases"] * 2)}, None, FitState.REVISED),
        ({"rows": ROWS.iloc[1:]}, None, FitState.REVISED),
    ],
)
def test_when_a_fit_is_current(tmp_path, change, week, expected):
    project, _, places = opened(with_fit(tmp_path, **change), week)
    assert standing(project, places, load_fits(FROZEN / "season.json")["campy"]) is expected


def test_an_earlier_bulletin_does_not_show_a_later_fit(tmp_path, sources):
    site = sources(with_fit(tmp_path), "2017-W40")
    assert "it uses weeks after this bulletin" in page_text(site / "seasons/campy/index.md")
    assert not (site / "data/season.csv").exists()


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [('"format":1', '"format":3', "newer version"), ('"last":"2017', '"last":"2018', "damaged"), ("{", "[", "damaged")],
)
def test_an_unusable_file_is_refused_but_stops_no_bulletin(tmp_path, sources, old, new, said):
    config, path = with_fit(tmp_path), tmp_path / "ewars-state/season.json"
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError, match=said):
        load_fits(path)
    assert "From the 9-week mean" in page_text(sources(config) / "seasons/campy/index.md")


def test_fitting_needs_neither_jax_nor_numpyro(tmp_path):
    script = "import sys; sys.modules.update(jax=None, numpyro=None); from ewars import cli; cli.main()"
    config = season_project(tmp_path, seasonal_rows({"North": 30}, years=2), "{draws: 1200}")
    done = subprocess.run([sys.executable, "-c", script, "season", "-c", config], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert load_fits(tmp_path / "ewars-state/season.json")["campy"].places["North"].verdict == "ok"
