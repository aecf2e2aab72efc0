"""A calibration and an archive that were saved in format 1 open whole, and give what they gave then."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

from tests.support.projects import page_text, read_csv, weekly_counts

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
