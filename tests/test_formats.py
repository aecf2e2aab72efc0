"""What was saved in each released format opens whole, and gives what it gave then."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

from ewars import api
from ewars.core.errors import InputError
from ewars.store.marker import DatabaseMarker
from tests.support.projects import assessed, dengue_rows, page_text, read_csv, weekly_counts, write_project

FROZEN = Path(__file__).parent / "formats" / "project-1"


def test_format_1_serves_later_weeks_unchanged(sources, tmp_path):
    shutil.copytree(FROZEN / "state", tmp_path / "ewars-state")
    shutil.copy(FROZEN / "ewars.yaml", tmp_path)
    later = [weekly_counts({"1": [40] * 3}, 2021, disease=name) for name in ("dengue", "mumps")]
    pd.concat(later).assign(population=240_000, rainfall=70).to_csv(tmp_path / "counts.csv", index=False)
    site = sources(tmp_path / "ewars.yaml")

    last = read_csv(site / "data/weekly.csv").query("year == 2021 and week == 3").set_index("disease")
    assert last[["threshold", "level"]].to_numpy().tolist() == [[23, "early"], [30, "epidemic"]]
    assert last.loc["dengue", "probability"] == pytest.approx(0.633079, abs=1e-6)
    archived = page_text(site / "archive/2020-W52.md")
    assert "A simulated week." in archived
    assert "District 1 ✓ No alert Dengue 22 33 10% District 1 ✓ No alert Mumps 22 30 –" in archived
    for path in FROZEN.glob("state/**/*.json"):
        assert (tmp_path / "ewars-state" / path.relative_to(FROZEN / "state")).read_bytes() == path.read_bytes()


def test_format_2_serves_later_weeks_unchanged(tmp_path):
    frozen = FROZEN.with_name("project-2")
    shutil.copytree(frozen / "state", tmp_path / "ewars-state")
    later = [weekly_counts({"1": [90] * 3}, 2021, disease=name) for name in ("dengue", "mumps")]
    config = write_project(tmp_path, (frozen / "ewars.yaml").read_text(), pd.concat(later).assign(population=240_000))
    dengue, mumps = (own.status("1", own.panel.last) for own in assessed(config).diseases.values())
    assert (dengue.level.key, dengue.threshold, mumps.level.key, mumps.threshold) == ("emergency", 17, "epidemic", 62)
    assert dengue.usual == pytest.approx(7.288645, abs=1e-6) and dengue.probability > 0.95
    assert str(dengue.trust).endswith("2 of the 2 alerts of this level here came with at least twice the usual cases.")
    for path in frozen.glob("state/*.json"):
        assert (tmp_path / "ewars-state" / path.name).read_bytes() == path.read_bytes()


def test_the_case_models_the_archive_of_format_2_and_the_track_record_of_format_3_open(sources, tmp_path):
    frozen = FROZEN.with_name("project-3")
    shutil.copytree(frozen / "state", tmp_path / "ewars-state")
    rows = pd.concat([dengue_rows(districts=("1",)), weekly_counts({"1": [40] * 4}, 2021, population=240_000)])
    config = write_project(tmp_path, (frozen / "ewars.yaml").read_text(), rows)
    assert api.forecast(config, "2020-W52").query("scope == 'district'")["q50"].tolist() == [33, 28, 26, 25]
    site = sources(config)
    assert "Jan 28, 2021 25 16 to 36 7 to 57" in page_text(site / "archive/2020-W52.md")
    record = page_text(site / "track-record.md")
    assert "Districts 4 0.77 76% 92% 100" in record and "2020-W52 2021-W04 25 7 to 57 40" in record
    assert read_csv(site / "archive/2020-W52.1.csv")["deaths"].tolist() == [1]
    for path in frozen.glob("state/**/*.json"):
        assert (tmp_path / "ewars-state" / path.relative_to(frozen / "state")).read_bytes() == path.read_bytes()


def test_the_calibration_of_format_3_and_the_track_record_of_format_4_open(sources, tmp_path):
    frozen = FROZEN.with_name("project-4")
    shutil.copytree(frozen / "state", tmp_path / "ewars-state")
    later = weekly_counts({"1": [30, 38, 45]}, 2021, population=240_000)
    config = write_project(tmp_path, (frozen / "ewars.yaml").read_text(), later)
    disease = assessed(config).diseases["dengue"]
    status = disease.status("1", disease.panel.last)
    assert (status.level.key, status.threshold, status.usual, status.probability) == pytest.approx(
        ("early", 26, 11.538524, 0.979532)
    )
    assert "An epidemic of 100 or more extra cases came with 1 of 1." in str(status.trust)
    assert "Plain rule at the weeks of: Graded levels" in page_text(sources(config) / "track-record.md")
    for path in frozen.glob("state/*.json"):
        assert (tmp_path / "ewars-state" / path.name).read_bytes() == path.read_bytes()


def test_the_marker_of_format_1_still_guards_its_database(tmp_path):
    shutil.copy(FROZEN.with_name("bot-seen-1.json"), tmp_path / "bot-seen.json")
    with pytest.raises(InputError, match="but it has held 12"):
        DatabaseMarker(tmp_path / "bot.sqlite").refuse_older(11)
