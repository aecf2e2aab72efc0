"""Less data never ends a level, silence never raises one, and no week is judged against itself."""

import numpy as np
import pytest

from tests.operation.data import CHOLERA, DENGUE, DUE, HEADER, MEASLES, RUNNING, events, rows, usual
from tests.operation.ministry import news
from tests.operation.model import before
from tests.support.projects import read_csv

WITH_RAIN = DENGUE.replace("ewars}", "ewars, indicators: [rainfall], run_in_end: 2024-W20}")


def rainy_years(*last):
    """Outbreaks follow wet spells. The `last` weeks are pairs of a count and the rain, either of which may be ''."""
    random, weeks = np.random.default_rng(3), 8 * 52
    rain = random.uniform(10, 40, weeks)
    cases = random.poisson(10, weeks)
    for start in range(20, weeks - 30, 47):
        rain[start : start + 6], cases[start + 2 : start + 11] = 150, 70
    values = [*zip(cases.tolist(), rain.round().tolist(), strict=True), *[(5, 20)] * 6, *last]
    return [f"{HEADER},rainfall", *rows("dengue", "Elm", [f"{count},{wet}" for count, wet in values])]


def levels(office, weeks):
    return office.rows()["level"].tolist()[-weeks:]


@pytest.mark.parametrize("rain", [20, 150])
def test_an_emergency_stands_when_only_weather_comes(ministry, rain):
    office, emergency = ministry(WITH_RAIN), [(90, 20)] * 4
    office.save("counts.csv", *rainy_years(*emergency, ("", ""), ("", ""), ("", "")))
    nurse, manager = office.person(1, "district", "Elm"), office.person(2, "country")
    nurse.says(f"dengue 90 {before(DUE, 3)}")
    assert [one.level for one in news(manager)] == ["Emergency response"]
    replies = [nurse.says(f"rain {rain} {before(DUE, ago)}") for ago in (2, 1, 0)]
    office.build("last")
    assert news(manager) == [] and all("Emergency response" in reply for reply in replies)
    assert "Emergency response" in office.page()


@pytest.mark.parametrize("count", ["", 5])
def test_missing_weather_raises_no_level(ministry, count):
    office = ministry(WITH_RAIN)
    office.save("counts.csv", *rainy_years((5, 300), (count, ""), (count, "")))
    office.build("last")
    assert office.rows()["alarm"].iloc[-3] == 1
    assert levels(office, 3) == ["none", *["none" if count else "no-data"] * 2]


def test_a_level_from_alarms_waits_two_weeks_for_missing_weather(ministry):
    office = ministry(WITH_RAIN)
    office.save("counts.csv", *rainy_years(*[(5, 300)] * 3, *[(5, "")] * 3))
    office.build()
    assert levels(office, 6) == ["none", "initial", "early", "early", "early", "none"]


@pytest.mark.parametrize("gap", [2, 3, 20])
def test_a_gap_ends_no_emergency_while_the_counts_stay_high(ministry, gap):
    office = ministry(DENGUE)
    office.save("counts.csv", HEADER, *rows("dengue", "Elm", [*usual(), *[90] * 4, *[None] * gap, 90, 90, 3, 90]))
    office.build()
    assert levels(office, 5) == ["no-data", "emergency", "emergency", "none", "initial"]


def test_an_export_that_lacks_published_weeks_changes_no_level(ministry):
    office = ministry(DENGUE)
    office.save("counts.csv", HEADER, *rows("dengue", "Elm", [*usual(), *[90] * 4]))
    manager = office.person(1, "country")
    for week in range(3, -1, -1):
        office.weekly(before(DUE, week))
    assert events(news(manager)) == [("raised", "Elm", DUE)]
    office.save("counts.csv", HEADER, *rows("dengue", "Elm", [*usual(), 90, None, 90, None]))
    assert "It is kept as it was" in office.weekly(None)
    assert levels(office, 1) == ["emergency"] and news(manager) == []


def test_a_count_that_goes_missing_withdraws_nothing(ministry):
    office = ministry(MEASLES)
    office.save("counts.csv", HEADER, *rows("measles", "Elm", [2, 30]), *rows("measles", "Oak", [1, 1]))
    manager = office.person(1, "country")
    office.build()
    office.save("counts.csv", HEADER, *rows("measles", "Elm", [2, None]), *rows("measles", "Oak", [1, 1]))
    office.build()
    assert events(news(manager)) == [("raised", "Elm", DUE)]
    assert "Epidemic Measles Elm" in office.page() and "a count is no longer in the data" in office.page()


def test_a_short_history_calls_no_week_calm_by_a_threshold_that_it_made(ministry):
    office = ministry(DENGUE)
    office.save("counts.csv", HEADER, *rows("dengue", "Elm", [*usual(66), *[120] * 10]))
    office.build()
    assert levels(office, 10) == ["initial", *["early"] * 9]


def test_the_last_weeks_have_a_channel_of_all_the_earlier_data(ministry):
    office, counts = ministry(DENGUE), [*usual(156, 6), *usual(156, 30), 50, 50, 50, 50]
    office.save("counts.csv", HEADER, *rows("dengue", "Elm", counts))
    found = []
    for split in ("", ", run_in_end: 2021-W40"):
        office.configure(DENGUE.replace("ewars}", f"ewars{split}}}"))
        office.calibrate()
        office.build()
        found.append(office.rows()[["phase", "limit"]].tail(4))
        assert levels(office, 1) == ["emergency"]
    assert found[0].equals(found[1]) and set(found[0]["phase"]) == {"live"}
    weeks = [before(DUE, ago)[-2:] for ago in range(len(counts) - 1, -1, -1)]
    means = [np.mean(counts[max(at - 3, 0) : at + 4]) for at in range(len(counts) - 4) if weeks[at] == "20"]
    assert found[0]["limit"].iloc[-1] == pytest.approx(np.mean(means) + 1.25 * np.std(means, ddof=1))


def test_the_last_weeks_do_not_set_their_own_percentiles(ministry):
    office = ministry(MEASLES.replace(", warning_value: 10, epidemic_value: 20", ""))
    office.save("counts.csv", HEADER, *rows("measles", "Elm", [*[1, 2, 3, 4] * 13, 90, 80, 70, 30]))
    office.build()
    assert office.rows().loc[("measles", "Elm", DUE), ["limit", "level"]].tolist() == [4, "epidemic"]
    assert read_csv(office.folder / "public/data/warning_values.csv")["epidemic_value"].item() == 72


def test_a_corrected_fall_is_a_rise_although_a_later_weeks_lower_alert_has_lost_its_count(ministry):
    office = ministry(MEASLES)

    def export(*counts, last=DUE):
        office.save("counts.csv", HEADER, *rows("measles", "Elm", counts, last), *rows("measles", "Oak", [1] * 5))
        office.build()

    export(2, 30, last=before(DUE, 3))
    manager = office.person(1, "country")
    export(2, 30, 3, 3, last=before(DUE))
    export(2, 30, 3, 3, 12)
    assert news(manager)[-1].level == "Warning"
    export(2, 30, None, None, None)
    assert news(manager) == []
    export(2, 30, 30, 30, None)
    assert [(told.event, told.level, told.week) for told in news(manager)] == [("raised", "Epidemic", DUE)]


def test_a_single_case_stands_again_while_the_zero_that_ended_it_is_undone(ministry):
    office = ministry(CHOLERA)
    office.save("counts.csv", HEADER, *rows("cholera", "Elm", [0, 0], before(DUE, 2)))
    office.build()
    nurse, manager = office.person(1, "district", "Elm"), office.person(2, "country")
    for text in (f"cholera 1 {before(DUE)}", f"cholera 0 {DUE}", "/undo", f"cholera 0 {DUE}"):
        nurse.says(text)
    assert events(news(manager)) == [
        *(("raised", "Elm", before(DUE)), ("ended", "Elm", DUE)),
        *(("resumed", "Elm", before(DUE)), ("ended", "Elm", DUE)),
    ]


def test_a_lost_count_is_still_pointed_out_beside_a_later_unfinished_one(ministry):
    office = ministry(MEASLES)
    office.save("counts.csv", HEADER, *rows("measles", "Elm", [2, 30]), *rows("measles", "Oak", [1, 1]))
    office.person(1, "country")
    office.build()
    office.save("counts.csv", HEADER, *rows("measles", "Elm", [2, None, 1], RUNNING), *rows("measles", "Oak", [1, 1]))
    office.build()
    assert "Epidemic Measles Elm" in office.page() and "a count is no longer in the data" in office.page()


def test_a_late_calm_week_ends_a_level_that_the_running_week_had_carried_on(ministry):
    office = ministry(MEASLES)

    def export(*counts):
        office.save("counts.csv", HEADER, *rows("measles", "Elm", [2, 30, *counts], RUNNING))
        office.build()

    export(None, None, None)
    manager = office.person(1, "country")
    export(None, None, None)
    export(None, None, 30)
    news(manager)
    export(1, 1, 3)
    assert [(told.event, told.was) for told in news(manager)] == [("ended", "Epidemic")]
