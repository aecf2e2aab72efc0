"""Every case is accounted for, and each guess has its rival tried. All the data is simulated."""

import shlex
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest

from ewars.app.cli.terminal import wrapped
from ewars.ingest.books import Books
from ewars.ingest.opening import open_project
from tests.app.test_init_questions import answered, dated, offered, rows, table, totals
from tests.ingest.test_doubts import dbf
from tests.support.tables import finding, save, values, warnings


@pytest.fixture(autouse=True)
def in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def poisson(mean, *shape):
    return np.random.default_rng(7).poisson(mean, shape)


def long(series, header="area,year,week,cases"):
    return rows(header, *((f"{name},2024,{{w}},{{n}}", own) for name, own in series.items()))


def span():
    (panel,) = table().panels.values()
    return tuple(str(panel.calendar.week(week)) for week in panel.counted_span)


def settings_for(text, source=""):
    save(Path("a.csv"), text)
    save(Path("ewars.yaml"), f"sources: [{{file: a.csv, disease: flu, {source}}}]")


def test_the_books_name_each_part_that_is_left_out(run):
    text = "area,week,cases,kind\nA,2024W1,5,a\nA,2024W1,5,a\nB,2024W1,-2,a\nB,2024W2,<5,a\nC,2024W2,40,b\n"
    settings_for(text + "Total,2024W1,5,a\nA,unknown,3,a\n", "unless: {kind: b}")
    assert run("check").output.splitlines()[:7] == [
        "a.csv adds up to 56, and 7 cases are kept.",
        "  40 left out: rows that the settings rule out, deleted rows and averages.",
        "  5 left out: rows that are there more than once, or earlier versions.",
        "  5 left out: totals of other rows or columns.",
        "  3 left out: no week or date.",
        "  2 added: estimates for the counts that the file hides.",
        "  2 added: negative or fractional counts.",
    ]


def test_a_step_that_loses_cases_in_silence_stops_the_check(run, monkeypatch):
    settings_for(long({"A": poisson(20, 8)}))
    monkeypatch.setattr("ewars.ingest.sources.over_groups", lambda readings: readings[readings.week % 2 == 0])
    result = run("check")
    assert (result.status, "left out: unexplained." in result.output) == (2, True)
    assert not Books(found=100, kept=95).much_is_lost


def test_many_dates_in_the_future_stop_until_they_are_accepted(run):
    text = "area,week,cases\nA,2024W1,30\nA,2024W2,0\nA,2124W3,30\n"
    settings_for(text)
    assert (run("check").status, finding(table(), "losses").severity) == (2, "warning")
    Path("ewars.yaml").unlink()
    answered(run, {"flu.csv": text}, "accept=losses")
    assert run("check").status == 0


@pytest.mark.parametrize("country", [True, False])
def test_regions_in_alphabetical_order_among_more_places_than_weeks(run, country):
    counts = poisson(6, 48, 40)
    series = {f"{at * 37 % 101:03} town": own for at, own in enumerate(counts)}
    series |= {f"{at * 13:03} coast": counts[at::6].sum(axis=0) for at in range(6)}
    series |= {"050 land": counts.sum(axis=0)} if country else {}
    answered(run, {"flu.csv": long(dict(sorted(series.items())))})
    assert (totals(), len(table().districts)) == ({"flu": counts.sum()}, 48)


def test_a_multiple_whose_rows_cannot_be_told_stops_init_and_check(run):
    first, second = poisson(30, 2, 30)
    # Two ways to divide the same cases, of which neither lies inside the other.
    other = poisson(25, 30)[::-1]
    text = long({"A": first, "B": second, "Town": other, "Land": first + second - other})
    save(Path("flu.csv"), text)
    assert "counted 2 times" in run("init", "flu.csv").output
    settings_for(text)
    assert (run("check").status, finding(table(), "multiple").urgent) == (2, True)
    settings_for(text, "totals: [Town, Land]")
    assert run("check").status == 0


def national_table(mean, weeks):
    """Its regions leave two islands out, so nothing is an exact multiple."""
    counts = np.random.default_rng(3).poisson(mean * np.geomspace(0.2, 3, 32)[:, None], (32, weeks))
    regions = {f"Coast {at}": counts[2 + 6 * at : 8 + 6 * at].sum(axis=0) for at in range(5)}
    return counts, regions | {f"Town {at * 11 % 32:02}": own for at, own in enumerate(counts)}


@pytest.mark.parametrize(("mean", "weeks", "order"), [(9, 6, list), (0.3, 52, sorted)])
def test_regions_that_stand_first_or_are_small_under_a_total(run, mean, weeks, order):
    counts, series = national_table(mean, weeks)
    answered(run, {"flu.csv": long(dict(order(series.items())) | {"Total": counts.sum(axis=0)})})
    assert (totals(), "wrong-total" in warnings(table())) == ({"flu": counts.sum()}, False)


def test_about_twice_the_stated_total_stops_where_one_week_proves_no_region(run):
    counts, series = national_table(9, 1)
    settings_for(long(dict(sorted(series.items())) | {"Total": counts.sum(axis=0)}))
    result = run("check")
    assert (result.status, "counted 2 times" in result.output) == (2, True)


def test_independent_districts_and_even_counts_are_no_multiple(run):
    for counts in (poisson(30, 4, 50), 2 * poisson(30, 4, 50)):
        settings_for(long(dict(zip("ABCD", counts, strict=True))))
        assert run("check").status == 0


def test_flags_beside_the_counts_and_a_heading_that_names_the_calendar(run):
    lines = "".join(
        f"{area},2024,{week},{n or ''},{'' if n else '-'}\n" for area in "AB" for week, n in enumerate([3, 0, 7], 1)
    )
    header = 'Area,MMWR Year,MMWR Week,"Pertussis, Current week","Pertussis, Current week, flag"\n'
    answered(run, {"t.csv": header + lines})
    assert (table().calendar.name, table().panels["pertussis"].cases.tolist()) == ("mmwr", [[3, 0, 7]] * 2)
    assert list(table().panels) == ["pertussis"]


def test_a_block_for_both_sexes_is_known_in_any_language(run):
    men, women = poisson(40, 2, 6, 3)
    blocks = (
        f"性別,{name}\n\nDistrict,2024W1,2024W2,2024W3\n"
        + "".join(f"D{at},{a},{b},{c}\n" for at, (a, b, c) in enumerate(own))
        for name, own in (("男", men), ("総数", men + women), ("女", women))
    )
    answered(run, {"flu.csv": "\n".join(blocks)})
    assert totals() == {"flu": (men + women).sum()}
    first, _, last = Path("flu.csv").read_text("utf-8").split("\n\n性別")
    save(Path("flu.csv"), f"{first}\n\n性別{last}")
    result = run("check")
    assert (result.status, "not the sum of the others" in result.output) == (2, True)


def listed(days, header="id,district,date of onset"):
    return header + "\n" + "".join(f"{at},A,{day}\n" for at, day in enumerate(days))


def test_a_spreadsheet_that_exchanged_day_and_month_is_asked_about_and_then_watched(run):
    days = [date(2024, 5, 6) + timedelta(at) for at in range(0, 42, 2)]
    cells = [date(2024, day.day, day.month) if day.day <= 12 else f"{day:%d/%m/%Y}" for day in days]
    sheet = [["id", "district", "date of onset"], *([at, "A", cell] for at, cell in enumerate(cells))]
    answered(run, {"cholera.xlsx": {"a": sheet}}, "dates=swapped")
    assert (totals(), span()) == ({"cholera": 21}, ("2024-W19", "2024-W24"))
    save(Path("cholera.xlsx"), {"a": [sheet[0], *([at, "A", day] for at, day in enumerate(days))]})
    assert "`dates: swapped` no longer fits" in run("check").output


@pytest.mark.parametrize(
    ("days", "answers", "weeks"),
    [
        # The Ethiopian year 2017 began on 11 September 2024, and the Nepali year 2081 on 13 April 2024.
        (["28/12/2016", "05/13/2016", "01/01/2017", "30/02/2017"], ["dates=ethiopian"], ("2024-W36", "2024-W45")),
        (["2081-01-01", "2081-01-03", "2081-02-32"], [], ("2024-W15", "2024-W24")),
        (["2567-01-08", "2567-01-09", "2567-02-29"], ["dates=buddhist"], ("2024-W02", "2024-W09")),
    ],
)
def test_dates_of_another_calendar(run, days, answers, weeks):
    answered(run, {"measles.csv": listed(days)}, *answers)
    assert (totals(), span()) == ({"measles": len(days)}, weeks)


def test_ethiopian_weeks_show_by_their_rhythm_though_every_date_could_be_gregorian(run):
    days = [f"{day % 30 + 1:02}/{day // 30 + 5:02}/2016" for day in range(5, 90, 7)]
    text = "district,date,cases\n" + "".join(f"A,{day},{at % 3}\n" for at, day in enumerate(days))
    answered(run, {"measles.csv": text}, "dates=ethiopian")
    assert span() == ("2024-W03", "2024-W15")


@pytest.mark.parametrize(("marks", "calendar", "first"), [("end", "iso", 5), ("start", "mmwr", 6)])
def test_sundays_may_start_or_end_their_weeks(run, marks, calendar, first):
    answered(run, {"flu.csv": "area,week,cases\n" + dated("A,{d},{n}", "2024-02-04", [4, 0, 5])}, f"week_dates={marks}")
    assert (table().calendar.name, values(table())[("A", 2024, first)]) == (calendar, 4)


def test_forms_that_were_sent_twice_and_a_village_that_is_no_id(run):
    forms = [f"A,2024-03-{at % 9 + 1:02},{20 + at},uuid:{at:06x},Village {at % 5}" for at in range(20)]
    header = "_id,district,onset,age,_uuid,village\n"
    answered(
        run, {"cholera.csv": header + "".join(f"{at},{row}\n" for at, row in enumerate(forms + forms[:3]))}, "id=_uuid"
    )
    assert totals() == {"cholera": 20}


def test_an_id_that_several_patients_share(run):
    text = "id,district,onset,age\n" + "".join(f"H{at // 2},A,2024-03-{at // 2 + 1:02},{at}\n" for at in range(12))
    answered(run, {"cholera.csv": text}, "sum")
    assert totals() == {"cholera": 12}


def test_codes_with_a_check_digit_and_a_disease_s_code(run):
    fields = [("NU_NOTIFIC", "C", 7), ("ID_AGRAVO", "C", 4), ("DT_SIN_PRI", "D", 8), ("DT_NOTIFIC", "D", 8)]
    fields += [("ID_MUNICIP", "C", 6), ("ID_MN_RESI", "C", 7)]
    codes = ["880010", "8800107", "880020", "8800203"] * 3
    records = [(" ", f"{at:07}", "A90", "20240305", "20240307", "880010", code) for at, code in enumerate(codes)]
    answered(run, {"s.dbf": dbf(fields, records)}, "code_digits=6")
    assert (totals(), table().districts) == ({"dengue": 12}, ("880010", "880020"))


def test_a_week_with_more_deaths_than_cases_is_a_finding_and_deaths_may_alert(run):
    text = "area,week,cases,deaths\nA,2024W1,30,1\nA,2024W2,0,28\nA,2024W3,25,0\n"
    output = answered(run, {"dengue.csv": text}).output
    assert finding(table(), "deaths-above-cases").places[0].row == 3
    assert "--set alert_on_death=true" in output
    assert not open_project(Path("ewars.yaml")).disease("dengue").alert_on_death
    answered(run, {"dengue.csv": text}, flags=["--force", "--set", "alert_on_death=true"])
    assert open_project(Path("ewars.yaml")).disease("dengue").alert_on_death


@pytest.mark.parametrize("flags", [[], ["--rows", "cases"]])
def test_the_finest_column_of_dates_dates_a_list(run, flags):
    days = [date(2024, 1, 20) + timedelta(at // 2 * 3) for at in range(20)]
    text = "year,month,when,when_month\n" + "".join(f"2024,{d.month},{d:%d/%m/%Y},{d:%Y-%m-01}\n" for d in days)
    answered(run, {"lassa.csv": text}, flags=[*flags, "--disease", "lassa"])
    assert (totals(), span()) == ({"lassa": 20}, ("2024-W03", "2024-W07"))


def test_a_list_with_only_months_is_asked_for_its_dates(run):
    save(Path("a.csv"), "year,month\n2024,1\n2024,1\n")
    result = run("init", "a.csv", "--rows", "cases")
    assert (result.status, "onset=COLUMN" in result.output) == (2, True)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("spot,date,cases,Region", "{name},{{d}},{{n}},North"),
        ("theme,kind,spot,date,metric_value", "infections,Area,{name},{{d}},{{n}}"),
        ("spot,date,cases", "{code},{{d}},{{n}}"),
    ],
)
def test_the_column_that_tells_the_rows_apart_is_the_first_offer_for_the_district(run, header, row):
    series = (
        dated(row.format(name=name, code=at + 1), "2024-01-01", poisson(3 + at, 6)) for at, name in enumerate("XYZ")
    )
    save(Path("flu.csv"), header + "\n" + "".join(series))
    first = offered(run("init", "flu.csv"))[0]
    assert (first[2:], run(*first).status, len(table().districts)) == (["--column", "district=spot"], 0, 3)


def test_a_column_of_cases_and_one_of_deaths_for_each_district(run):
    cases, deaths = (poisson(mean, 2, 12).cumsum(axis=1) for mean in (20, 2))
    lines = (
        f"{date(2024, 1, 1) + timedelta(7 * at)},{7 * at}," + ",".join(map(str, own))
        for at, own in enumerate(np.vstack([cases, deaths]).T)
    )
    answered(
        run,
        {"cholera.csv": "Date,Day,Cases_Alta,Cases_Baja,Deaths_Alta,Deaths_Baja\n" + "\n".join(lines)},
        "--cumulative",
    )
    panel = table().panels["cholera"]
    assert (panel.districts, panel.cases.sum(), panel.deaths.sum()) == (
        ("Alta", "Baja"),
        cases[:, -1].sum(),
        deaths[:, -1].sum(),
    )


def test_rows_of_shares_and_of_recent_weeks_are_no_diseases(run):
    cases, deaths = poisson(20, 12).cumsum(), poisson(2, 12).cumsum()
    series = {
        "Cumulative Ebola cases": cases,
        "Cumulative Ebola deaths": deaths,
        "Ebola cases in the past 3 weeks": poisson(50, 12),
        "Percentage of Ebola cases that are confirmed": poisson(60, 12),
    }
    answered(
        run,
        {"t.csv": rows("indicator,area,week,value", *((f"{k},A,2024W{{w}},{{n}}", v) for k, v in series.items()))},
        "--cumulative",
    )
    assert (totals(), table().panels["ebola"].deaths.sum()) == ({"ebola": cases[-1]}, deaths[-1])
    assert open_project(Path("ewars.yaml")).disease("ebola").method == "single-case"


@pytest.mark.parametrize(("answer", "incomplete"), [("zero", [0, 0, 0]), ("missing", [0, 1, 0])])
def test_an_absent_day_loses_no_week(run, answer, incomplete):
    lines = dated("A,{d},{n}", "2024-01-01", [2, 0, 1] * 7, step=1).splitlines(keepends=True)
    answered(run, {"ebola.csv": "area,date,cases\n" + "".join(lines[:10] + lines[11:])}, answer)
    assert (totals(), table().panels["ebola"].is_incomplete.tolist()) == ({"ebola": 21}, [incomplete])


def test_uneven_periods_keep_every_case(run):
    edges = [date(2024, 1, 1) + timedelta(days) for days in (0, 7, 16, 21, 35, 42, 45)]
    lines = (f"A,{first},{last},{n}\n" for first, last, n in zip(edges, edges[1:], [4, 9, 0, 11, 6, 2], strict=False))
    answered(run, {"ebola.csv": "area,start,end,cases\n" + "".join(lines)}, flags=["--calendar", "iso"])
    panel = table().panels["ebola"]
    assert (panel.cases.tolist(), panel.is_incomplete.tolist()) == ([[4, 9, 0, 5, 6, 6, 2]], [[0] * 6 + [1]])


def test_a_table_without_a_header_whose_columns_are_weeks(run):
    counts = poisson(9, 3, 60)
    text = "".join(
        f"{name},{','.join(map(str, own))}\n" for name, own in zip(("Alta", "Baja", "Cima"), counts, strict=True)
    )
    answered(run, {"mumps_2023.csv": text}, "first_week=2023-W01")
    assert (table().panels["mumps"].cases.tolist(), span()) == (counts.tolist(), ("2023-W01", "2024-W08"))


def test_running_totals_are_asked_about_before_the_rows_that_repeat_them(run):
    so_far = poisson(30, 2, 10).cumsum(axis=1)
    lines = [
        f"{name},2024,{week},{week},{n}"
        for name, own in zip("AB", so_far, strict=True)
        for week, n in enumerate(own, 1)
    ]
    save(Path("dengue.csv"), "\n".join(["area,year,week,EW,cases", *lines, f"B,2024,10,11,{so_far[1, -1]}"]))
    first = offered(run("init", "dengue.csv"))[0]
    assert (first[2:], run(*first).status, totals()) == (["--cumulative"], 0, {"dengue": so_far[:, -1].sum()})


def test_a_lone_running_total_makes_no_peak(run):
    seasons = [f"A,{year},{week},{3 * (week - 39)}" for year in (2022, 2023) for week in range(40, 53)]
    settings_for("\n".join(["area,year,week,cases", *seasons, "A,2023,15,35"]), "cumulative: true")
    assert (totals(), finding(table(), "lone-total").count) == ({"flu": 78}, 1)


def test_bars_in_a_note_are_no_separator(run):
    answered(run, {"flu.csv": "area,week,cases,note\nA,2024W1,3,x|y|z\nA,2024W2,4,x|y|z\n"})
    assert totals() == {"flu": 7}


@pytest.mark.parametrize("odd", ["flu_2023.csv", "budget.csv"])
def test_one_file_of_another_layout_can_be_left_out(run, odd):
    files = {f"flu_{year}.csv": f"area,week,cases\nA,{year}W1,4\nA,{year}W2,0\n" for year in (2021, 2022)}
    for name, text in (files | {odd: "item;price\nnets;40\nfuel;15\n"}).items():
        save(Path(name), text)
    (words,) = [words for words in offered(run("init", ".")) if "ignore" in shlex.join(words)]
    assert (run(*words).status, run("check").status, totals()) == (0, 0, {"flu": 8})


def test_an_unknown_place_in_another_language(run):
    answered(
        run,
        {"flu.csv": "area,week,cases\nA,2024W1,3\nไม่ระบุ,2024W1,2\nXY,2024W1,4\n"},
        flags=["--set", "unknown_places=XY"],
    )
    assert (table().districts, table().panels["flu"].unplaced.tolist()) == (("A",), [6])


@pytest.mark.parametrize(
    "text",
    [
        "area,week,incidence\nA,2024W1,3.2\nA,2024W2,1.7\n",
        "area,2024W1,2024W2,2024W3\nA,3.2,1.7,0.4\nB,1.1,2.5,0.9\n",
        ",first,second\n40,4.38,1.21\n41,7.20,7.51\n42,9.11,0.35\n",
    ],
)
def test_a_file_of_rates_is_called_that(run, text):
    save(Path("flu.csv"), text)
    result = run("init", "flu.csv")
    assert (result.status, "rates or averages" in result.output) == (2, True), result.output


@pytest.mark.parametrize(
    ("given", "words"), [("datse=nepali", "`dates`"), ("dates", "write it as"), ("dates=mayan", "mayan")]
)
def test_a_wrong_setting_is_named(run, given, words):
    save(Path("flu.csv"), "area,week,cases\nA,2024W1,3\n")
    result = run("init", "flu.csv", "--set", given)
    assert (result.status, words in result.output, Path("ewars.yaml").exists()) == (2, True, False)


def test_a_terminal_breaks_lines_between_words_and_never_in_a_command():
    text = "  Running totals give 789 cases in 2023-W10.\n    ewars init cholera.csv --cumulative"
    assert wrapped(text, 22).splitlines() == [
        "  Running totals give",
        "  789 cases in",
        "  2023-W10.",
        text.split("\n")[1],
    ]
