import json
import re

import pandas as pd
from openpyxl import load_workbook

from ewars.bulletin.charts.gallery import Gallery
from tests.support.projects import DENGUE, dengue_rows, page_text, read_csv, write_project

SECRET, BELOW = 7777, 8000
"""Far above any real small count, so that it can be searched for in every file."""
SETTINGS = DENGUE.replace(", disease: dengue", "") + (
    f"  mumps: {{method: percentile}}\n  cholera: {{method: single-case}}\nhide_counts_below: {BELOW}\n"
)


def test_a_hidden_count_and_its_rate_are_nowhere_in_the_site(sources, tmp_path, monkeypatch):
    charts = []
    monkeypatch.setattr(Gallery, "draw", lambda self, _: charts.extend(self._pictures.values()))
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
    texts["charts"] = json.dumps([columns for _, _, columns in charts])
    for book in site.rglob("*.xlsx"):
        texts[book.name] = repr([list(sheet.values) for sheet in load_workbook(book)])
    assert charts
    assert [name for name, text in texts.items() if re.search(r"(?<![\w.])7[,.]?777(?!\w)", text)] == []

    hidden = read_csv(site / "data/weekly.csv").query("hidden == 1")
    assert len(hidden) == 9
    assert hidden[["cases", "rate"]].isna().all(axis=None)
    assert "no-data" not in set(hidden["level"])
    assert "Cases <8,000" in page_text(site / "districts/2.md")
    others = rows.query("disease == 'dengue' and year == 2020 and week == 52 and district != '2'")["cases"].sum()
    assert f"Dengue: {others:,} cases besides the hidden small counts" in page_text(site / "index.md")
