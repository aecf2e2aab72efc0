"""What `ewars init` shows, asks and remembers, tried through the commands that it prints."""

import shlex
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest

from ewars.app.init.flags import command_line, flags_of
from ewars.gather import gather
from ewars.ingest.opening import open_project
from tests.ingest.test_layouts import LAYOUTS
from tests.support.tables import CLEAN, save, values


@pytest.fixture(autouse=True)
def in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def offered(result):
    return [shlex.split(line)[1:] for line in result.output.splitlines() if line.startswith("    ewars init ")]


def answered(run, files, *answers, flags=()):
    """Runs, at each question, the offered command that ends in the next answer."""
    for name, content in files.items():
        save(Path(name), content)
    result = run("init", *files, *flags)
    for answer in answers:
        assert (result.status, Path("ewars.yaml").exists()) == (2, False)
        (words,) = [words for words in offered(result) if set(shlex.split(answer)) <= set(words)]
        result = run(*words)
    assert result.status == 0, result.output
    return result


def table():
    return gather(open_project(Path("ewars.yaml")))


def totals():
    return {key: np.nansum(panel.national_cases()) for key, panel in table().panels.items()}


def rows(header, *series):
    """A row for each count of each series, whose form has `{w}` for the week and `{n}` for the count."""
    lines = (form.format(w=w, n=n) for form, counts in series for w, n in enumerate(counts, 1))
    return "\n".join([header, *lines]) + "\n"


def dated(form, first, counts, step=7):
    days = (date.fromisoformat(first) + timedelta(step * at) for at in range(len(counts)))
    return "".join(form.format(d=day, n=n) + "\n" for day, n in zip(days, counts, strict=True))


QUESTIONS = {
    "running totals by the day": (
        "date,district,cases\n" + dated("{d},A,{n}", "2023-01-02", [3, 5, 9, 14, 13, 20, 26, 31, 33, 40, 44, 50], 3),
        ["--cumulative"],
        50,
    ),
    "patients beside cases": (
        rows("area,week,AGE 0-4,AGE 5-64,AGE 65,SUMA_X,TOTAL VISITS", ("A,2023W{w},1,{n},2,1{n},900", [3, 0, 5])),
        ["SUMA_X"],
        38,
    ),
    "a total of all patients": (rows("area,week,eti,total patients", ("A,2023W{w},{n},900", [3, 0])), ["eti"], 3),
    "two kinds under each week": (
        "District,2023W1,,2023W2,\n,Suspected,Confirmed,Suspected,Confirmed\nA,5,1,6,2\nB,7,3,0,0\n",
        ["Suspected"],
        18,
    ),
    "deaths among categories": (
        "period,orgunit,categoryOptionCombo,value\n2023W1,A,Cases <5,4\n2023W1,A,Cases >5,3\n2023W1,A,Deaths,1\n",
        [],
        7,
    ),
    "deaths among classes": (
        rows("area,week,status,n", ("A,2023W{w},Confirmed,{n}", [5, 0]), ("A,2023W{w},Deaths,{n}", [1, 0])),
        [],
        5,
    ),
    "a sheet of deaths": (
        {name: [["district", "2023W1", "2023W2"], ["A", n, 0]] for name, n in (("Cases", 9), ("Deaths", 1))},
        ["--ignore-sheet"],
        9,
    ),
    "suspected beside cases": (rows("area,week,cases,confirmed", ("A,2023W{w},9,{n}", [3, 0])), ["confirmed"], 3),
    "a code among diseases": (
        rows("area,week,oficina,dengue,dengue y zika", ("A,2023W{w},14,{n},0", [3, 0, 5, 1, 2])),
        ["--ignore"],
        11,
    ),
    "a coded status": (
        "id,onset,area,ESTATUS_CASO\n1,2023-01-02,A,1\n2,2023-01-03,A,3\n3,2023-01-04,A,2\n4,2023-01-04,A,3\n",
        ["ESTATUS_CASO=3"],
        2,
    ),
    "rates among counts": (
        rows("area,week,what,value", ("A,2023W{w},n,{n}", [3, 0, 5]), ("A,2023W{w},per head,{n}.5", [3, 0, 5])),
        ["what=n"],
        8,
    ),
    "equal counts of two events": (
        "date,area,began,cases\n" + dated("{d},A,2022-02-01,{n}\n{d},A,2022-11-15,{n}", "2023-01-02", [5, 0, 5]),
        ["--add-up"],
        20,
    ),
    "versions in any order": (
        "area,date,as of,cases\nA,2023-01-02,2023-01-16,9\nA,2023-01-02,2023-01-09,6\nA,2023-01-09,2023-01-16,0\n",
        ["--latest"],
        9,
    ),
    "versions by onset": (
        "area,onset,report,cases\n"
        + dated("A,{d},2023-03-06,6\nA,{d},2023-03-13,9\nA,{d},2023-03-20,{n}", "2023-01-02", [10, 10, 12]),
        ["--latest"],
        32,
    ),
    "severities": (
        "area,disease,week,cases\nA,Dengue sin signos de alarma,2023W1,5\nA,DENGUE GRAVE,2023W1,5\n",
        ["merge"],
        10,
    ),
    "another script": (
        rows("год,неделя,возраст,район,число", *((f"2023,{{w}},{age},Б,{{n}}", [60, 0]) for age in ("1-3", "4-6"))),
        ["week=неделя", "число", "district=район", "--add-up"],
        120,
    ),
    "no header": (
        "A,2023,1,60\nA,2023,2,0\nB,2023,1,70\nB,2023,2,0\n",
        ["0", "'week=column 3'", "'column 4'", "'district=column 1'"],
        130,
    ),
    "a week named in another language": ("Wiki ya 7 (2023)\ndistrict,cases\nA,4\nB,0\n", ["week=A1"], 4),
    "a season": ("Season 2022-2023\ndistrict,W51,W52,W1\nA,1,0,3\n", ["2022"], 4),
    "a week 53 of no calendar": ("area,year,week,cases\nA,2023,52,4\nA,2023,53,3\n", ["merge"], 7),
    "a year among weeks": (
        "area,date,cases\nA,2020-01-01,700\nA,2021-01-01,800\n" + dated("A,{d},{n}", "2023-01-02", [3, 0, 5, 1, 2]),
        ["skip"],
        11,
    ),
    "a row for week 99": ("area,year,week,cases\nA,2023,1,4\nA,2023,2,0\nA,2023,99,4\n", ["week=99"], 4),
    "stars": (rows("area,week,cases", ("A,2023W{w},{n}", [7, "*", 0, 5])), ["'*' 5"], 14),
}


@pytest.mark.parametrize("name", QUESTIONS)
def test_an_offered_command_gives_the_right_total(run, name):
    content, answers, total = QUESTIONS[name]
    answered(run, {"it's dengue.csv": content}, *answers)
    assert totals()["dengue"] == total
    assert "shape:" in Path("ewars.yaml").read_text(encoding="utf-8")


def test_unlike_things_are_never_added_so_one_answer_is_left_and_taken(run):
    measures = [(f"A,2023W{{w}},{name},{{n}}", own) for name, own in (("found", [4, 0]), ("tests", [90, 80]))]
    save(Path("flu.csv"), rows("area,week,what,value", *measures))
    result = run("init", "flu.csv")
    assert "`what` tells the rows apart" in result.output
    assert "Taken without asking: only those with `found`." in result.output
    assert "flu.csv adds up to 174, and 4 cases are kept." in result.output
    assert totals() == {"flu": 4}


def test_each_answer_says_what_it_gives(run):
    save(Path("flu.csv"), "area,week,cases\nA,2023W1,4\nA,2023W1,3\nA,2023W2,0\n")
    assert "That gives 7 cases of flu; 1 district; 2023-W01 to 2023-W02" in run("init", "flu.csv").output


def test_running_totals_and_deaths_are_never_offered_as_new_cases(run):
    text = "area,week,nuevos,suma,muertos\nA,2023W1,2,2,0\nA,2023W2,3,5,1\nA,2023W3,1,6,0\nA,2023W4,4,10,0\n"
    save(Path("a.csv"), text.replace("suma", "corrido"))
    cases = [words[3:] for words in offered(run("init", "a.csv")) if "--cases" in words]
    assert cases == [["nuevos"], ["corrido", "--cumulative"], ["COLUMN"]]


def test_among_several_files_an_answer_goes_to_its_own(run):
    files = {
        "cholera.csv": rows("area,week,cases", ("A,2023W{w},{n}", range(0, 40, 4))),
        "measles.csv": rows("area,week,cases,status", ("A,2023W{w},{n},ok", [5, 0, 1])),
    }
    answered(run, files, "cholera.csv:cumulative=true", flags=["--where", "status=ok"])
    assert totals() == {"cholera": 36, "measles": 6}


def test_flags_are_quoted_for_the_shell():
    words = flags_of({"where": {"Age >=5": ["a b"]}, "suppressed": ["-9", "*"], "cumulative": False})
    assert shlex.split(command_line(words, windows=False)) == words
    assert command_line(words, windows=True) == '--where "Age >=5=a b" --suppressed=-9 --suppressed "*" --no-cumulative'


def test_it_shows_the_columns_some_counts_and_the_course(run):
    text = "province,area,week,cases,note\nP,A,2022W52,8,x\nP,A,2023W1,0,y\nP,A,2023W3,4,z\n"
    output = " ".join(answered(run, {"lassa_fever.csv": text}).output.split())
    for part in ("province the district's region", "note not used", "row 4 lassa fever A 2023-W03 4"):
        assert part in output
    assert "By year: 2022: 8; 2023: 4. Largest week: 2022-W52, with 8. █▁ ▅" in output


@pytest.mark.parametrize(
    ("text", "calendar", "reason"),
    [
        ("id,area,onset,week\n1,A,2025-12-28,202553\n2,A,2026-01-04,202601\n", "mmwr", "beside the dates"),
        ("area,week,cases\nA,2020W52,0\nA,2020W53,1\n", "iso", "nothing in the data says"),
    ],
)
def test_the_calendar_is_told_only_by_what_tells_it(run, text, calendar, reason):
    assert reason in answered(run, {"dengue.csv": text}).output
    assert table().calendar.name == calendar


def test_saturdays_under_a_start_heading_may_end_the_weeks(run):
    answered(run, {"flu.csv": "area,start,cases\n" + dated("A,{d},{n}", "2024-01-06", [4, 0, 5])}, "week_dates=end")
    assert values(table()) == {("A", 2024, 1): 4, ("A", 2024, 2): 0, ("A", 2024, 3): 5}


@pytest.mark.parametrize("name", LAYOUTS)
def test_every_layout_is_remembered(run, name):
    file = "counts.xlsx" if isinstance(LAYOUTS[name], dict) else "counts.csv"
    answers = ["districts"] * (name in ("districts under regions", "measures under districts"))
    answered(run, {file: LAYOUTS[name]}, *answers, flags=["--disease", "dengue", "--calendar", "iso"])
    assert open_project(Path("ewars.yaml")).settings.sources[0].shape
    assert values(table()) == CLEAN


LONG = "district,date,cases,note\nA,02/01/2023,4,x\nA,16/01/2023,0,x\n"
WIDE = "district,2023-W01,2023-W02,Total\nA,4,0,4\n"
DISEASES = "district,week,Malaria,Dengue\nA,2023W1,4,0\n"
CHANGES = {
    "a renamed count": (LONG, LONG.replace("cases", "deaths"), "no column `cases`"),
    "a new column": (LONG, LONG.replace("note\n", "note,status\n").replace(",x", ",x,3"), "new column `status`"),
    "a lost column": (LONG, "date,cases\n02/01/2023,4\n", "`district`"),
    "turned on its side": (WIDE, "week,A,B\n2023-W01,4,1\n", "no longer has the `shape:`"),
    "dates the other way round": (
        LONG,
        LONG + "".join(f"A,02/{d}/2023,1,x\n" for d in (13, 20, 27)),
        "date_order: mdy",
    ),
    "a garbled week": (WIDE, WIDE.replace("Total", "2023-X03"), "new column `2023-X03`"),
    "a code among diseases": (DISEASES, "district,week,Malaria,Dengue,oficina\nA,2023W1,4,0,14\n", "`oficina`"),
    "running totals": (LONG, LONG + dated("A,{d:%d/%m/%Y},{n},x", "2023-01-23", range(3, 140, 3)), "cumulative: true"),
    "a national row": (WIDE, WIDE + "B,130,241,371\nC,152,27,179\nMarenia,286,268,554\n", "`Marenia`"),
}


@pytest.mark.parametrize("name", CHANGES)
def test_a_changed_export_stops_and_says_what_changed(run, name):
    before, after, words = CHANGES[name]
    answered(run, {"dengue.csv": before})
    save(Path("dengue.csv"), after)
    result = run("check")
    assert (result.status, words in result.output) == (2, True), result.output


def sheet(*counts, heading="cases"):
    return [["district", "week", heading], *(["A", week, n] for week, n in enumerate(counts, 1))]


def bulletin(year, week):
    return f'"Week {week}, {year}"\nArea,Dengue,\n,Current week,Cum {year}\nA,3,9\nB,0,1\n'


GROWTH = {
    "dates that alone are ambiguous": ({"dengue.csv": LONG}, {"dengue.csv": LONG.replace("16/", "09/")}, 4),
    "columns in another order": ({"dengue.csv": LONG}, {"dengue.csv": "cases,date,district\n5,02/01/2023,B\n"}, 5),
    "a week and a district": ({"dengue.csv": WIDE}, {"dengue.csv": "district,2023-W01,2023-W03\nA,4,0\nB,1,2\n"}, 7),
    "a disease": ({"a.csv": DISEASES}, {"a.csv": "district,week,Malaria,Dengue,Measles\nA,2023W1,4,2,1\n"}, 2),
    "a year's sheet": (
        {"dengue.xlsx": {"Read me": [["By the districts"]], "2022": sheet(4, 0)}},
        {"dengue.xlsx": {"Read me": [["By the districts"]], "2022": sheet(4, 0), "2023": sheet(3), "2024": sheet()}},
        7,
    ),
    "a file": ({f"t_2022_{w}.csv": bulletin(2022, w) for w in (51, 52)}, {"t_2023_1.csv": bulletin(2023, 1)}, 9),
    "rows in two encodings": (
        {"dengue.csv": WIDE.replace("A,", "Río,").encode() + "Río,4,0,4\n".encode("cp1252")},
        {"dengue.csv": WIDE},
        4,
    ),
    "a change to UTF-8": (
        {"dengue.csv": WIDE.replace("A,", "Río,").encode("cp1252")},
        {"dengue.csv": WIDE.replace("A,", "Río,")},
        4,
    ),
}


@pytest.mark.parametrize("name", GROWTH)
def test_ordinary_growth_stops_nothing(run, name):
    before, after, total = GROWTH[name]
    answered(run, before)
    assert open_project(Path("ewars.yaml")).settings.sources[0].shape
    for file, content in after.items():
        save(Path(file), content)
    assert totals()["dengue"] == total
    assert set(table().districts) <= {"A", "B", "Río"}


def test_a_new_sheet_of_another_shape_is_not_skipped(run):
    answered(run, {"dengue.xlsx": {"2022": sheet(4, 0)}})
    save(Path("dengue.xlsx"), {"2022": sheet(4, 0), "2023": sheet(3, heading="visits")})
    result = run("check")
    assert (result.status, 'sheet "2023"' in result.output, "`visits`" in result.output) == (2, True, True)


def test_only_a_sheet_with_numbers_is_left_out_for_good(run):
    sheets = {"2022": sheet(4, 0), "2023": sheet(), "Sums": [["district", "year", "cases"], ["A", 2022, 4]]}
    assert "Taking `Sums`; --ignore-sheet" in answered(run, {"dengue.xlsx": sheets}).output
    save(Path("dengue.xlsx"), sheets | {"2023": sheet(3)})
    assert totals() == {"dengue": 7}
