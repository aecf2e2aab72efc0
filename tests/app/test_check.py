import shutil

import pytest

from ewars import api
from tests.support.projects import AWKWARD_NAMES, assessed, dengue_rows, read_csv, write_project

SETTINGS = "calendar: %s\nsources: [{file: counts.csv, disease: dengue}]\ndiseases: {dengue: {method: none}}\n"


def project(folder, calendar="iso", districts=("01", "1")):
    rows = dengue_rows(districts, 2019, 2020, calendar)
    return write_project(folder, SETTINGS % calendar, rows.drop(index=5))


def test_check_names_the_findings_and_the_completeness(run, tmp_path):
    result = run("check", "-c", project(tmp_path))
    assert result.status == 0
    assert "counts.csv, row 6: After this row there is a gap: 01 has no count of dengue for 2019-W06" in result.output
    assert "99.5% complete" in result.output


@pytest.mark.parametrize(("calendar", "form"), [("iso", "weekly"), ("iso", "chap"), ("mmwr", "chap")])
def test_an_export_reads_back_as_the_same_counts(run, tmp_path, calendar, form):
    config = project(tmp_path, calendar, AWKWARD_NAMES)
    run("check", "-c", config, "--export", tmp_path / "before.csv")
    assert run("check", "-c", config, "--export", tmp_path / "out.csv", "--format", form).status == 0
    shutil.copy(tmp_path / "out.csv", tmp_path / "counts.csv")
    run("check", "-c", config, "--export", tmp_path / "after.csv")
    before, after = (
        read_csv(tmp_path / name).dropna(subset="cases").iloc[:, :6] for name in ("before.csv", "after.csv")
    )
    assert before.to_numpy().tolist() == after.to_numpy().tolist()
    assert "'=1+1" in set(before["district"])


def test_a_chap_file_has_every_period_and_sunday_weeks_as_ranges(run, tmp_path):
    result = run("check", "-c", project(tmp_path, "mmwr"), "--export", tmp_path / "chap.csv", "--format", "chap")
    chap = read_csv(tmp_path / "chap.csv")
    assert list(chap) == ["time_period", "location", "disease_cases", "population", "rainfall", "mean_temperature"]
    assert (len(chap), chap["time_period"][0]) == (2 * 105, "2018-12-30/2019-01-05")
    assert "`rainfall` has 1 empty" in result.output


def test_an_export_never_replaces_the_data(run, tmp_path):
    config = project(tmp_path)
    before = (tmp_path / "counts.csv").read_bytes()
    assert run("check", "-c", config, "--export", tmp_path / "counts.csv").status == 2
    assert (tmp_path / "counts.csv").read_bytes() == before


REAL = {
    "dengue/who_demo.xlsx": ("fixed52", "disease: dengue", 40, 48_782),
    "dengue/sri_lanka.csv": ("iso", "disease: dengue", 25, 125_579),
    "notifiable/germany_states.csv": ("iso", "disease: campylobacter", 16, 611_715),
    "linelist/puerto_rico_dengue.csv": ("iso", "disease: dengue, district: PR", 1, 52_987),
    "as_saved/survstat_salmonella_2020.csv": ("iso", "disease: salmonella, year: 2020, blank: zero", 411, 8_766),
    "as_saved/tabnet_santa_catarina_2023.csv": ("mmwr", "disease: dengue, year: 2023", 127, 110_691),
    "as_saved/chap_laos.csv": ("iso", "disease: dengue", 18, 15_656),
}


def exported(run, folder, file, calendar, source):
    (folder / "ewars.yaml").write_text(f"calendar: {calendar}\nsources: [{{file: '{file}', {source}}}]\n")
    assert run("check", "-c", folder / "ewars.yaml", "--export", folder / "out.csv").status == 0
    return read_csv(folder / "out.csv")


@pytest.mark.parametrize("name", REAL)
def test_real_files_give_their_known_totals(run, tmp_path, shared, name):
    calendar, source, districts, cases = REAL[name]
    table = exported(run, tmp_path, shared / "data" / name, calendar, source)
    assert (table["district"].nunique(), table["cases"].sum()) == (districts, cases)


def test_singapores_bulletin(run, tmp_path, shared):
    file = shared / "data/as_saved/singapore_bulletin.xlsx"
    years = exported(run, tmp_path, file, "mmwr", "disease: dengue, district: Singapore").groupby("year")["cases"]
    assert years.agg(["sum", "count"]).loc[[2013, 2014, 2020]].to_numpy().tolist() == [
        [22_101, 52],
        [18_306, 53],
        [20_416, 30],
    ]


def test_a_chap_file_has_valid_names_and_warns_of_codes_that_chap_changes(run, tmp_path):
    text = (
        "district,week,cases,Índice de Breteau,class,2m wind\n01,2023W1,<5,1,2,3\n7,2023W1,0,1,2,3\nNA,2023W1,9,1,2,3\n"
    )
    (tmp_path / "counts.csv").write_text(text, encoding="utf-8")
    (tmp_path / "ewars.yaml").write_text(SETTINGS % "iso")
    result = run("check", "-c", tmp_path / "ewars.yaml", "--export", tmp_path / "chap.csv", "--format", "chap")
    assert list(read_csv(tmp_path / "chap.csv"))[4:] == ["indice_de_breteau", "class_2", "x_2m_wind"]
    assert "CHAP would change the codes `01`, `7`, `NA`" in result.output
    assert "only known to be under 5" in result.output


def test_suppressed_weeks_are_assessed_and_never_shown_as_a_number(run, tmp_path, sources):
    counts = [*["<5", 6, "<5", 0] * 39, 30, "<5"]
    rows = "".join(f"A,{2021 + at // 52},{1 + at % 52},{count}\n" for at, count in enumerate(counts))
    (tmp_path / "counts.csv").write_text(f"district,year,week,cases\n{rows}")
    config = tmp_path / "ewars.yaml"
    config.write_text((SETTINGS % "iso").replace("none", "percentile"))
    run("check", "-c", config, "--export", tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text().splitlines()[-2:] == ["dengue,A,2024,1,30,", "dengue,A,2024,2,<5,"]
    for frame in (api.assess(config), read_csv(sources(config) / "data/weekly.csv")):
        assert 2 not in set(frame["cases"])
        assert frame["level"].tolist()[-2] == "epidemic"
        assert (frame["level"].tolist()[-1] != "no-data", frame["hidden"].tolist()[-1]) == (True, True)
    assessment = assessed(config)
    assert str(assessment.diseases["dengue"].status("A", assessment.week).cases_in_words) == "<5"
