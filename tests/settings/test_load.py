import pytest

from ewars.core.errors import InputError
from ewars.core.resources import shipped
from ewars.core.weeks import Week
from ewars.ingest.opening import open_project
from tests.support.projects import DENGUE


def opened(folder, text):
    (folder / "ewars.yaml").write_text(text, encoding="utf-8")
    return open_project(folder / "ewars.yaml")


def problems(folder, text):
    with pytest.raises(InputError) as error:
        opened(folder, text)
    return str(error.value)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("    alarm_treshold: 0.2", "Did you mean `alarm_threshold`?"),
        ("    model: clasic", "Did you mean `classic`?"),
        ("    z: 1,5", "`z`"),
        ("    alarm_threshold: 12", "`alarm_threshold`"),
        ("    spline: [rainfal]", "Did you mean `rainfall`?"),
        ("    baseline: 2015", "It belongs to `method: percentile`."),
        ("    exclude: [2016-W53]", "2016 has no week 53 in the fixed 52-week calendar"),
        ("    by_district: {1: {zz: 2}}", "`zz` is not a setting"),
        ("    by_district: {1: {method: none}}", "set for the whole disease"),
        ("    actions: {erly: Spray}", "Did you mean `early`?"),
        ("z: 2", "Indent it under its disease"),
        ("timezone: America/Sao Paolo", "Did you mean `America/Sao_Paulo`?"),
        ("calendar: iso", "already set on line 1"),
        ("url: javascript:alert(1)", "not a web address"),
        ("language: tlh", "no translation"),
    ],
)
def test_a_mistake_names_its_line_and_what_to_do(tmp_path, line, said):
    text = problems(tmp_path, f"{DENGUE}{line}\n")
    assert "ewars.yaml, line 9" in text
    assert said in text


def test_all_mistakes_are_given_at_once(tmp_path):
    text = problems(tmp_path, DENGUE + "    z: high\n    windo: 3\ntitel: x\n")
    assert [f"line {line}" in text for line in (9, 10, 11)] == [True] * 3


def test_codes_stay_as_typed(tmp_path):
    settings = opened(tmp_path, "districts: {010: {}, NO: {name: NA}, 01: {}, 1: {}}\n").settings
    assert list(settings.districts) == ["010", "NO", "01", "1"]
    assert settings.districts["NO"].name == "NA"


def test_the_defaults_are_the_guides(tmp_path):
    dengue = opened(tmp_path, DENGUE.replace("2018-W52", "201852")).disease("dengue")
    assert (dengue.run_in_end, dengue.model, dengue.z, dengue.alarm_threshold) == (
        Week(2018, 52),
        "classic",
        1.25,
        0.12,
    )
    assert (dengue.outbreak_period, dengue.alarm_window, dengue.outbreak_window) == (3, 3, 4)
    assert (dengue.prediction_distance, dengue.outbreak_cutoff, dengue.season_length) == (2, 0.75, 52)


def test_the_preset_gives_methods_that_the_settings_can_change(tmp_path):
    project = opened(tmp_path, "preset: bih\ndiseases: {rabies: {method: none}, cholera: {name: Cólera}}\n")
    names = ["Varicella", "cholera", "yellow_fever", "non-typhoid salmonella", "rabies", "SARAMPION"]
    methods = ["none", "single-case", "single-case", "percentile", "none", "single-case"]
    assert [project.disease(name).method for name in names] == methods


def test_a_preset_can_be_the_users_own_file(tmp_path):
    (tmp_path / "groups.yaml").write_text("single-case: [mumps]\notherwise: none\n")
    project = opened(tmp_path, "preset: groups.yaml\n")
    assert [project.disease(name).method for name in ("mumps", "cholera")] == ["single-case", "none"]


def test_the_commented_settings_of_the_who_example_are_valid(tmp_path):
    lines = (shipped("config") / "who_workbook.yaml").read_text(encoding="utf-8").splitlines()
    live = [line.replace("    # ", "    ", 1) if line.startswith("    # ") and ":" in line else line for line in lines]
    assert opened(tmp_path, "\n".join(live)).disease("dengue").for_district("15").z == 1.5


def test_bad_settings_end_with_status_2_and_no_traceback(tmp_path, run):
    result = run("build", "-c", tmp_path / "absent.yaml")
    assert result.status == 2
    assert "ewars init" in result.output


def test_a_bare_season_asks_for_the_analysis(tmp_path):
    project = opened(tmp_path, "diseases:\n  a:\n    season:\n    by_district: {1: {z: 2}}\n  b:\n    z:\n")
    assert [project.disease(key).season is not None for key in "ab"] == [True, False]
