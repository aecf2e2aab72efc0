"""The running week, and what a line list is known to cover."""

import pytest

from tests.operation.data import (
    CHOLERA,
    CHOLERA_LIST,
    DENGUE,
    DUE,
    HEADER,
    MEASLES,
    RUNNING,
    before,
    events,
    rows,
    usual,
)
from tests.operation.ministry import news

WITH_A_LIST = (
    "sources: [{file: counts.csv}, {file: list.csv, disease: mumps}]\n"
    "diseases: {cholera: {method: single-case}, mumps: {method: percentile}}\n"
)
LIST = "id,district,onset_date,report_date"


@pytest.mark.parametrize("week", ["last", DUE, None])
def test_a_case_in_the_running_week_holds_back_no_alert(ministry, week):
    office = ministry(WITH_A_LIST)
    office.save("counts.csv", HEADER, *rows("cholera", "Elm", [0, 0, 2]))
    office.save("list.csv", LIST, "1,Elm,2025-03-03,2025-03-05", "2,Elm,2025-05-19,2025-05-20")
    manager = office.person(1, "country")
    (office.project.state / "calibration.json").unlink()
    office.build(week)
    assert events(news(manager)) == [("raised", "Elm", DUE)]
    assert "Week 20 of 2025" in office.page() and "1 of 1 districts needs action" in office.page()
    assert (office.project.state / "calibration.json").is_file()


def test_a_low_count_so_far_ends_nothing_until_a_later_file_completes_it(ministry, clock):
    office = ministry(MEASLES)
    office.save("counts.csv", HEADER, *rows("measles", "Elm", [2, 3, 30]))
    manager = office.person(1, "country")
    office.build()
    assert events(news(manager)) == [("raised", "Elm", DUE)]

    office.save("counts.csv", HEADER, *rows("measles", "Elm", [2, 3, 30, 3], RUNNING))
    office.build()
    assert "The running week, 2025-W21, is unfinished" in office.page()
    assert office.rows("running_week.csv").loc[("measles", "Elm", RUNNING), ["level", "incomplete"]].tolist() == [
        "epidemic",
        1,
    ]
    assert "This week has not ended" in manager.says("/status")
    office.build(RUNNING)
    assert "This week has not ended" in office.page()

    clock.set("2025-05-28 09:00")
    office.build("last")
    assert office.rows().loc[("measles", "Elm", RUNNING), "level"] == "epidemic" and news(manager) == []
    office.save("counts.csv", HEADER, *rows("measles", "Elm", [2, 3, 30, 3], RUNNING))
    office.build("last")
    assert events(news(manager)) == [("ended", "Elm", RUNNING)]


def test_a_team_whose_week_ends_on_friday_can_say_that_its_rows_are_complete(ministry, clock):
    office = ministry(MEASLES.replace("counts.csv", "counts.csv, complete_until: last-row"))
    office.save("counts.csv", HEADER, *rows("measles", "Elm", [30, 3], RUNNING))
    clock.set("2025-05-26 09:00")
    office.build()
    assert office.rows().loc[("measles", "Elm", RUNNING), ["level", "incomplete"]].tolist() == ["none", 0]


def test_the_running_week_raises_a_level_once(ministry, clock):
    office = ministry(MEASLES)
    office.save("counts.csv", HEADER, *rows("measles", "Elm", [2, 3, 25], RUNNING))
    manager = office.person(1, "country")
    office.weekly()
    assert events(news(manager)) == [("raised", "Elm", RUNNING)]
    assert (
        "1 of 1 districts needs action" in office.page()
        and "Epidemic Measles Elm 2025-W21, unfinished" in office.page()
    )
    assert "There is no alert this week." in office.page(f"archive/{DUE}.html")
    assert "Epidemic: Measles in Elm" in (office.folder / "public/feed.xml").read_text("utf-8")
    clock.set("2025-05-28 09:00")
    office.save("counts.csv", HEADER, *rows("measles", "Elm", [2, 3, 40], RUNNING))
    office.weekly()
    assert news(manager) == []


def test_days_of_the_running_week_count_so_far(ministry):
    office = ministry(MEASLES.replace("counts.csv", "counts.csv, disease: measles"))
    days = [f"Elm,2025-05-{day:02d},{15 if day > 18 else 0}" for day in range(5, 21)]
    office.save("counts.csv", "district,date,cases", *days)
    office.build()
    assert office.rows("running_week.csv").loc[("measles", "Elm", RUNNING), ["cases", "level"]].tolist() == [
        30,
        "epidemic",
    ]


def test_a_case_sent_during_the_week_gives_way_to_the_files_final_count(ministry, clock):
    office = ministry(CHOLERA)
    office.save("counts.csv", HEADER, *rows("cholera", "Elm", [0, 0]))
    office.person(1, "district", "Elm").says(f"cholera 1 {RUNNING}")
    clock.set("2025-05-28 09:00")
    office.save("counts.csv", HEADER, *rows("cholera", "Elm", [0, 0, 4], RUNNING))
    assert "The files' count is used" in office.build()
    assert office.rows().loc[("cholera", "Elm", RUNNING), ["cases", "incomplete"]].tolist() == [4, 0]


@pytest.mark.parametrize("onset", ["2025-05-12", "2025-04-30", "2025-04-08", "1975-04-08", ""])
@pytest.mark.parametrize("earlier", [["1,Oak,2025-01-06,2025-01-08"], []])
def test_a_single_case_is_news_in_the_week_of_its_report(ministry, onset, earlier):
    office = ministry(CHOLERA_LIST + "districts: {Elm: {}, Oak: {}}\n")
    office.save("list.csv", LIST, *earlier, f"2,Elm,{onset},2025-05-15")
    manager = office.person(1, "country")
    for _ in range(2):
        office.build()
    assert events(news(manager)) == [("raised", "Elm", DUE)]
    assert office.rows().loc[("cholera", "Elm", DUE), ["level", "notified"]].tolist() == ["alert", 1]
    assert "1 of 2 districts needs action" in office.page() and "Alert Cholera Elm New" in office.page()


def test_a_late_case_without_a_date_of_report_is_news_when_it_appears(ministry, clock):
    office, cases = ministry(CHOLERA_LIST), ["id,district,onset_date", "1,Elm,2025-03-04"]
    office.save("list.csv", *cases)
    manager = office.person(1, "country")
    office.weekly()
    clock.set("2025-07-02 09:00")
    office.save("list.csv", *cases, "2,Elm,2025-05-13")
    office.weekly()
    assert events(news(manager)) == [("raised", "Elm", DUE)]
    assert "Late reports have raised 1 alert in an earlier week" in office.page()


def test_a_case_without_any_date_is_on_the_front_page(ministry):
    office = ministry(CHOLERA_LIST)
    office.save("list.csv", LIST, "1,Elm,2025-03-04,2025-03-05", "2,Elm,,")
    office.build()
    assert "A case of Cholera has no usable date" in office.page()


@pytest.mark.parametrize("week", [None, "last"])
def test_a_quiet_list_has_zeros_up_to_the_week_before_it_was_saved(ministry, clock, week):
    office = ministry(CHOLERA_LIST)
    office.save("list.csv", "id,district,onset_date", "1,Elm,2025-02-04", "2,Oak,2025-04-22")
    office.build(week)
    assert office.rows().loc["cholera", "Oak"]["level"].tolist()[-4:] == ["alert", "none", "none", "none"]
    clock.set("2025-05-28 09:00")
    office.build("last")
    assert office.rows().loc["cholera", "Oak"]["level"].tolist()[-2:] == ["none", "no-data"]


@pytest.mark.parametrize(
    ("onsets", "setting", "last"),
    [
        (["2023-02-07", "2023-02-21"], "", "2023-W08"),
        (["2023-02-07", "2023-02-21"], ", complete_until: saved", DUE),
        (["2023-02-07", "2023-02-21"], ", complete_until: 2023-W12", "2023-W12"),
        (["2025-04-22"], ", complete_until: last-row", "2025-W17"),
        ([f"2025-{month:02d}-{day:02d}" for month in (1, 2, 3, 4) for day in range(1, 29, 3)], "", "2025-W18"),
    ],
)
def test_the_date_of_a_file_counts_only_where_its_quiet_is_credible(ministry, onsets, setting, last):
    office = ministry(CHOLERA_LIST.replace("disease: cholera", "disease: cholera" + setting))
    office.save("list.csv", "id,district,onset_date", *(f"{at},Elm,{onset}" for at, onset in enumerate(onsets)))
    office.build()
    assert office.rows().index[-1] == ("cholera", "Elm", last)


def test_a_rise_that_is_over_when_its_weeks_arrive_is_still_told(ministry):
    office = ministry(MEASLES)
    office.save("counts.csv", HEADER, *rows("measles", "Elm", [2, 2, None, None, None]))
    manager = office.person(1, "country")
    office.build()
    office.save("counts.csv", HEADER, *rows("measles", "Elm", [2, 2, 12, 30, 1]))
    for _ in range(2):
        office.build()
    assert [(one.event, one.week, one.was) for one in news(manager)] == [("passed", "2025-W19", "Epidemic")]


def test_a_withdrawn_alert_that_is_over_does_not_leave_its_lower_level_standing(ministry):
    office = ministry(MEASLES)
    office.save("counts.csv", HEADER, *rows("measles", "Elm", [3] * 60 + [12, 12, 3, 3]))
    office.weekly()
    nurse, manager = office.person(1, "district", "Elm"), office.person(2, "country")
    for text in (f"measles 25 {before(DUE, 2)}", "yes", "/undo"):
        nurse.says(text)
    (withdrawn,) = [text for text in manager.reads().split("---") if "is withdrawn" in text]
    assert withdrawn.index("Warning") < withdrawn.index(DUE) < withdrawn.index("No alert")
    assert "What to do" not in withdrawn


def test_a_corrected_fall_is_a_rise_although_the_running_weeks_count_has_gone(ministry):
    office = ministry(DENGUE)
    past = [*usual(), *[90] * 6]

    def export(*counts, last=DUE):
        office.save("counts.csv", HEADER, *rows("dengue", "Elm", [*past, *counts], last))
        office.weekly()

    export(90)
    manager = office.person(1, "country")
    export(90)
    export(0)
    export(0, 90, last=RUNNING)
    lowest = news(manager)[-1].level
    export(90)
    assert lowest != "Emergency response"
    assert [(told.event, told.level) for told in news(manager)] == [("raised", "Emergency response")]
