import io
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ewars.gather import gather
from ewars.ingest.opening import open_project
from ewars.ingest.questions import as_yaml
from ewars.settings.document import parse_document
from tests.support.projects import AWKWARD_NAMES, dengue_rows
from tests.support.tables import save, values


@pytest.fixture
def init(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def init(files, *flags):
        for name, content in files.items():
            save(tmp_path / name, content)
        return run("init", *files, *flags)

    return init


def opened():
    return open_project(Path("ewars.yaml"))


def test_the_guides_layout_builds_at_once(init, run, undrawn):
    result = init({"data.csv": dengue_rows().to_csv(index=False)})
    assert "Calendar: fixed52" in result.output
    dengue = opened().settings.diseases["dengue"]
    assert (dengue.method, dengue.model, dengue.indicators) == ("ewars", "best", ("rainfall", "temperature"))
    assert run("build").status == 0
    assert Path("public/quality.html").is_file()


@pytest.mark.parametrize(("every", "warned"), [(1, True), (5, False)])
def test_a_single_case_disease_that_has_cases_in_most_weeks_is_pointed_out(init, every, warned):
    rows = "".join(f"A,2023W{week},{int(week % every == 0)}\n" for week in range(1, 53))
    output = " ".join(init({"a.csv": f"district,week,Cholera\n{rows}"}).output.split())
    assert ("in 1 district most weeks have cases" in output) == warned
    assert opened().settings.diseases["cholera"].method == "single-case"


def test_diseases_get_their_methods(init):
    init({"a.csv": "district,week,Sarampión,Chickenpox,Hepatitis A,Chikungunya Fever\nA,2023W1,1,2,3,4\n"})
    project = opened()
    assert {project.disease_name(key): own.method for key, own in project.settings.diseases.items()} == {
        "Sarampión": "single-case",
        "Chickenpox": "farrington",
        "Hepatitis A": "farrington",
        "Chikungunya Fever": "ewars",
    }
    assert [panel.cases.item() for panel in gather(project).panels.values()] == [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("text", "flags", "total"),
    [
        ("district,date,cases\nA,02/01/2023,5\nA,09/01/2023,5\n", ["--date-order", "dmy"], 10),
        ("district,week,cases\nA,1,5\n", ["--year", "2023"], 5),
        ("district,week,suspected,confirmed\nA,2023W1,5,2\n", ["--cases", "confirmed"], 2),
        ("district,week,cases\nA,2023W1,5\nA,2023W1,2\n", ["--duplicates", "sum"], 7),
        ("district,2023W1,2023W2,2023W3\nA,1,,2\nB,,3,1\n", ["--blank", "zero"], 7),
        ("district,week,cases\nA,2023W1,12.000\n", ["--decimal", "point"], 12),
        ("district,year,week\nA,2023,1\nA,2023,2\n", ["--rows", "cases"], 2),
    ],
)
def test_without_a_terminal_a_doubt_about_a_count_names_its_flag(init, text, flags, total):
    refused = init({"a.csv": text})
    assert (refused.status, flags[0] in refused.output, Path("ewars.yaml").exists()) == (2, True, False)
    assert init({"a.csv": text}, *flags).status == 0
    assert sum(values(gather(opened())).values()) == total


def test_with_a_terminal_it_asks_until_it_has_an_answer(init, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("23\n2023\nIsle\n7\n2\nmmwr\nzika\n"))
    monkeypatch.setattr("ewars.app.cli.commands.init._has_terminal", lambda: True)
    result = init({"a.csv": "week,cases\n1,5\n1,2\n"})
    assert "1. They are added up. That gives 7 cases" in result.output
    table = gather(opened())
    assert (values(table, disease="zika"), table.calendar.name) == ({("Isle", 2023, 1): 2}, "mmwr")


@pytest.mark.parametrize(
    ("rows", "calendar"),
    [
        ("2014W53", "mmwr"),
        ("2015W53", "iso"),
        ("2023SunW5", "mmwr"),
        ("2023-01-30", "iso"),
        ("2020W52 2021W1", "fixed52"),
    ],
)
def test_the_calendar_is_told_from_the_data(init, rows, calendar):
    init({"a.csv": "district,week,cases\n" + "".join(f"A,{week},1\n" for week in rows.split())})
    assert opened().calendar.name == calendar


def test_yearly_files_become_one_source_beside_a_population_file(init):
    files = {f"zika_{year}.csv": f"district,week,wagonjwa\nA,1,{year - 2020}\n" for year in (2021, 2022)}
    assert init(files | {"people.csv": "district,population\nA,900\n"}, "--cases", "wagonjwa").status == 0
    assert [source.file for source in opened().settings.sources] == ["zika_????.csv", "people.csv"]
    table = gather(opened())
    assert (values(table, disease="zika"), table.panels["zika"].population.max()) == (
        {("A", 2021, 1): 1, ("A", 2022, 1): 2},
        900,
    )


def test_settings_are_replaced_only_when_asked(init):
    files = {"a.csv": "district,week,cases\nA,2023W1,5\n", "ewars.yaml": "title: Mine\n"}
    save(Path("ewars.yaml"), files.pop("ewars.yaml"))
    assert (init(files).status, opened().title) == (2, "Mine")
    assert (init(files, "--force").status, opened().settings.title) == (0, None)


def test_users_text_stays_text(init):
    names = [*AWKWARD_NAMES, "a: b # c", "null"]
    rows = [["disease", "week", "cases"], *([name.replace("null", "No"), "2023W1", 1] for name in names)]
    assert init({"[a] #1.xlsx": {"it's #1": rows}}, "--district", "x\ntitle: y").status == 0
    table = gather(opened())
    assert (opened().settings.title, table.districts) == (None, ("x\ntitle: y",))
    assert all(panel.cases.item() == 1 for panel in table.panels.values())


@given(st.text(min_size=1))
def test_any_text_comes_back_from_yaml_as_it_was(text):
    assert parse_document(f"a: {as_yaml(text)}", "x").content == {"a": text}


def test_real_exports_need_no_flag(run, tmp_path, shared):
    for file in sorted((shared / "data/as_saved").iterdir()):
        config = tmp_path / f"{file.stem}.yaml"
        assert run("init", file, "-c", config).status == 0
        assert all(panel.counted_span for panel in gather(open_project(config)).panels.values())


def test_it_says_why_it_chose_each_method_and_takes_a_map(init):
    rows = "".join(f"{name},a,2020,{week},0\n" for name in ("Cólera", "Nipah") for week in range(1, 30))
    output = init({"c.csv": f"disease,district,year,week,cases\n{rows}", "areas.geojson": "{}"}).output
    assert "One case is an alert (`method: single-case`): colera." in output
    assert "nipah. Why: no district averages a case a week" in output
    assert "with 29 weeks of counts, the short-baseline check serves" in output
    assert opened().settings.map.file == "areas.geojson"
