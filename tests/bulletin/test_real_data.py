"""Bulletins from other people's real files, and from the shipped examples."""

import shutil

import numpy as np
import pytest
from openpyxl import load_workbook

from ewars.core.resources import shipped
from tests.support.projects import page_text, read_csv


def project(folder, data, settings):
    shutil.copyfile(data, folder / "counts.csv")
    (folder / "ewars.yaml").write_text(settings, encoding="utf-8")
    return folder / "ewars.yaml"


@pytest.mark.parametrize(
    ("name", "calendar", "districts"), [("sri_lanka", "iso", 25), ("san_juan_iquitos", "fixed52", 2)]
)
def test_dengue_files(shared, sources, tmp_path, name, calendar, districts):
    data = shared / f"data/dengue/{name}.csv"
    settings = f"calendar: {calendar}\nsources: [{{file: counts.csv, disease: dengue}}]\n"
    settings += "diseases: {dengue: {method: ewars, indicators: [rain_mm, temp_mean_c]}}\n"
    weekly = read_csv(sources(project(tmp_path, data, settings)) / "data/weekly.csv")
    assert weekly["cases"].sum() == read_csv(data)["cases"].sum()
    assert weekly.dropna(subset=["limit"])["district"].nunique() == districts
    assert weekly.dropna(subset=["cases"])["probability"].notna().mean() > 0.8


def test_germany_with_all_three_groups(shared, sources, tmp_path):
    settings = (
        "sources: [{file: counts.csv}]\npreset: bih\ndiseases: {campylobacter: {baseline: {from: 2011, to: 2014}}}\n"
    )
    site = sources(project(tmp_path, shared / "data/notifiable/germany_states.csv", settings))
    weekly, values = read_csv(site / "data/weekly.csv"), read_csv(site / "data/warning_values.csv")
    levels = weekly.groupby("disease")["level"].agg(set)
    assert weekly.query("disease == 'campylobacter'")["cases"].sum() == 611_715
    assert levels["chickenpox"] == {"none"}
    assert levels["measles"] == {"none", "alert"}
    assert levels["campylobacter"] == {"none", "warning", "epidemic"}
    baseline = weekly.query("disease == 'campylobacter' and year <= 2014").groupby("district")["cases"]
    expected = baseline.agg(lambda cases: np.percentile(cases, 95, method="weibull"))
    found = values.query("disease == 'campylobacter'").set_index("district")["p95"]
    assert found.to_dict() == pytest.approx(expected.to_dict())
    assert "Alert Measles Hessen" in page_text(site / "index.md")


def test_the_annexes_of_the_bih_report(sources, tmp_path):
    shutil.copyfile(shipped("config") / "bih_annexes.yaml", tmp_path / "ewars.yaml")
    site = sources(tmp_path / "ewars.yaml")
    text = page_text(site / "warning-values/index.md")
    assert "Salmonella Warning value ≥2† **† ≥8† NA*† NA*† ≥1† Epidemic value ≥3† **† ≥10† ≥3† ≥2† ≥2†" in text
    assert "Scabies ≥5† ≥2† ≥2† ≥3† ≥2† ≥2† ≥2†" in text
    book = load_workbook(site / "data/warning_values.xlsx")
    assert book.sheetnames == ["Federation of BiH", "Republika Srpska and Brčko", "Scores"]
    assert ("Salmonella", "Warning value", 2, "**†", 8, "NA*†", "NA*†", 1) in list(book.worksheets[0].values)
