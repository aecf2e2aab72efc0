"""A zero that nobody typed stands only where the weeks before it allow. All counts are simulated."""

from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ewars.ingest.clean.unlikely_zeros import unlikely
from tests.support.tables import finding, read_files, warnings

ABSENT = "disease: dengue, absent: zero"


def rows(head="district,year,week,cases", **series):
    """From 2021 on, in years of 52 weeks. None has no row."""
    lines = (
        f"{name},{2021 + at // 52},{at % 52 + 1},{count}"
        for name, counts in series.items()
        for at, count in enumerate(counts)
        if count is not None
    )
    return "\n".join([head, *lines])


def counts(table, district="Ash", variable="cases"):
    (panel,) = table.panels.values()
    return [None if np.isnan(own) else own for own in getattr(panel, variable)[panel.row_of[district]]]


@pytest.mark.parametrize(
    ("cell", "source", "seen"),
    [(None, "absent: zero", "there is no row"), ("", "blank: zero", "is empty"), ("-", "dash: zero", "is a dash")],
)
def test_after_weeks_of_80_an_assumed_zero_is_unknown_and_in_a_small_series_it_stands(read, cell, source, seen):
    table = read(rows(Ash=[80, 95, 82, cell], Elm=[4, 9, 6, cell], Oak=[1, 2, 1, 3]), f"disease: dengue, {source}")
    assert (counts(table), counts(table, "Elm")) == ([80, 95, 82, None], [4, 9, 6, 0])
    said = str(finding(table, "unlikely-zero"))
    assert "in Ash, 2021-W04" in said and seen in said and "type a 0" in said and "gap" not in warnings(table)


def test_a_typed_zero_stands_and_ends_the_doubt(read):
    table = read(rows(Ash=[80, 95, 82, None, 0, None], Oak=[1] * 6), ABSENT)
    assert counts(table) == [80, 95, 82, None, 0, 0]


def test_a_zero_typed_for_one_age_group_speaks_for_the_week(read):
    text = "district,year,week,age,cases\n" + "\n".join(
        f"{name},2021,{week},{age},{count}"
        for name, last in (("Ash", ("", 0)), ("Elm", ("", "")), ("Oak", (1, 1)))
        for week, both in enumerate([(40, 45), (50, 42), (41, 39), last], 1)
        for age, count in zip(("0-4", "5+"), both, strict=True)
    )
    table = read(text, "disease: dengue, blank: zero")
    assert (counts(table)[-1], counts(table, "Elm")[-1]) == (0, None)


@pytest.mark.parametrize(
    ("before", "unknown"),
    [
        ([80, 90, 40, 14, 3], 0),  # an outbreak that fades
        ([0, 0, 0, 0, 90], 0),  # a backlog, or one bad meal
        ([0, 0, 5, 40, 90], 4),  # one that has just taken off: 40, 30, 22.5, 16.9
        ([2, 1, 80, 90, 80], 6),  # 80, 60, 45, 33.8, 25.3, 19
        ([80] * 52, 52),  # no outbreak, but a district that always has cases
    ],
)
def test_the_end_of_an_outbreak_is_not_unknown_for_ever(read, before, unknown):
    table = read(rows(Ash=before, Oak=[1] * (len(before) + 60)), ABSENT)
    assert counts(table)[len(before) :] == [None] * unknown + [0] * (60 - unknown)


def test_a_week_that_is_missing_from_the_export_is_unknown_even_where_counts_are_small(read):
    series = {f"D{number}": [3, 2, 4, None, 3] for number in range(10)}
    assert counts(read(rows(**series), ABSENT), "D0") == [3, 2, 4, None, 3]


def test_so_is_a_region_that_is_missing_but_one_districts_silence_casts_no_doubt_on_others(read):
    series = {f"D{number}": [3, 2, 4, None] for number in range(10)} | {"Ash": [80, 90, 80, None], "Elm": [1, 0, 1]}
    parents = {name: "North" if name[0] == "D" else "South" for name in series} | {"Oak": "West"}
    listed = ", ".join(f"{name}: {{parent: {parent}}}" for name, parent in parents.items())
    table = read(rows(**series, Oak=[1] * 4), ABSENT, f"districts: {{{listed}}}")
    assert [counts(table, name)[-1] for name in ("D0", "Ash", "Elm")] == [None, None, 0]


def test_a_retired_district_owes_no_count(read):
    table = read(rows(Ash=[80, 95, 82], Oak=[1] * 5), ABSENT, "districts: {Ash: {retired: 2021-W04}, Oak: {}}")
    assert "unlikely-zero" not in warnings(table)


def test_the_weeks_before_may_come_from_another_source_whose_count_then_stands(tmp_path):
    files = {"old.csv": rows(Ash=[80, 95, 82, 77]), "new.csv": rows(Ash=[None] * 5 + [70], Oak=[None] * 3 + [1] * 3)}
    sources = f"sources: [{{file: old.csv, disease: dengue}}, {{file: new.csv, {ABSENT}}}]"
    assert counts(read_files(tmp_path, files, sources)) == [80, 95, 82, 77, None, 70]


def test_deaths_are_doubted_by_their_own_series_and_with_their_cases(read):
    series = {"Ash": ["80,1", "95,", "82,2", ","], "Elm": ["300,30", "320,41", "310,35", "305,"]}
    table = read(rows("district,year,week,cases,deaths", **series), "disease: cholera, blank: zero")
    assert (counts(table, "Ash", "deaths"), counts(table, "Elm", "deaths")) == ([1, 0, 2, None], [30, 41, 35, None])


def test_a_district_that_drops_out_of_a_line_list_is_not_calm(read):
    days = [date(2021, 1, 5) + timedelta(weeks=week) for week in range(6)]
    cases = [f"Ash,{day},{day + timedelta(7)}" for day in days[:3] for _ in range(30)]
    cases += [f"Oak,{day},{day}" for day in days]
    table = read("\n".join(["district,onset_date,report_date", *cases]), "disease: cholera, complete_until: last-row")
    # In the fourth week Ash still sent in cases, so it was keeping the list.
    assert counts(table) == [30, 30, 30, 0, None, None]


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.sampled_from([np.nan, -1, -1, 0, 3, 20, 200]), min_size=1, max_size=70), st.integers(1, 70))
def test_a_doubt_depends_on_no_later_week_and_falls_on_no_typed_count(series, weeks):
    assumed = np.array([series]) == -1
    values = np.where(assumed, 0, series)
    whole = unlikely(values, assumed)
    assert not (whole & ~assumed).any()
    assert np.array_equal(unlikely(values[:, :weeks], assumed[:, :weeks]), whole[:, :weeks])


def test_colombias_small_municipalities_keep_their_zeros(shared, tmp_path):
    source = f"{{file: '{shared / 'data/dengue/colombia.zip'}', {ABSENT}}}"
    cases = read_files(tmp_path, {}, f"calendar: mmwr\nsources: [{source}]").panels["dengue"].cases
    assert np.nansum(cases) == 695_810 and (cases == 0).sum() > 370_000 and np.isnan(cases).sum() < 10


@pytest.mark.parametrize(
    ("heading", "period", "week"),
    [("time_period", "2026-S05", 6), ("semana", "2026-S05", 5), ("period", "2026FriW1", 2)],
)
def test_a_week_from_another_day_goes_to_the_iso_week_with_most_of_its_days(read, heading, period, week):
    """CHAP's 2026-S05 is 1 to 7 February, and DHIS2's 2026FriW1 is 2 to 8 January."""
    panel = read(f"{heading},location,disease_cases\n{period},Ash,4\n").panels["dengue"]
    assert (panel.week_numbers.tolist(), panel.cases.tolist()) == ([week], [[4]])


def test_init_takes_chaps_weeks_from_sunday_for_mmwr_weeks(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lines = [f"2023-S{week:02},{name},{week % 4 + 3}" for name in ("Ash", "Elm") for week in range(1, 20)]
    (tmp_path / "chap.csv").write_text("\n".join(["time_period,location,disease_cases", *lines]))
    said = run("init", "chap.csv", "--disease", "dengue").output
    assert "Calendar: mmwr" in said and "2023-W01 to 2023-W19" in said
