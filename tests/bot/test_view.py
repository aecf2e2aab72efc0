"""The bot says what the next build will say."""

import random

import pandas as pd
import pytest
from filelock import FileLock

from ewars.app.calibrate import recalibrate
from ewars.core.progress import SILENT
from ewars.ingest.opening import open_project
from tests.support.bot import (
    DENGUE,
    NO_FILES,
    NOTIFIABLE,
    Office,
    last_week,
    notifiable_rows,
    recent_dengue,
    same_numbers,
)
from tests.support.projects import assessed


@pytest.mark.parametrize("model", ["classic", "pooled"])
def test_every_reply_agrees_with_a_build(tmp_path, model):
    settings = DENGUE.replace("ewars,", f"ewars, model: {model},").replace("Lakeside,", "Lakeside, population: 400000,")
    rows = recent_dengue()
    rows["population"] = rows["population"].where(rows["district"] != "2")
    office, draw = Office(tmp_path, settings, rows), random.Random(1)
    people = {code: office.person(10 + int(code), "district", code) for code in "123"}
    for step in range(10):
        code, ago = "123"[step % 3], draw.choice([0, 0, 1, 2]) if step else 0
        extra = draw.choice(["", "rain 90,5 temp 28", "population 390000"])
        text = f"dengue {draw.randrange(120)} {extra} {office.week(ago)}"
        person = people[code]
        reply = person.edits(person.last, text) if step > 6 else person.says(text)
        if "Please confirm" in reply:
            reply += person.presses("Yes")
        built = assessed(office.config).diseases["dengue"]
        status, say = built.status(code, last_week() - ago), office.project.language.say
        expected = [f"Dengue: {status.word}", f"Threshold: {status.threshold}", *map(str, status.notes)]
        expected += [say(status.action)] if status.action else []
        expected += [say(status.probability, "%")] if status.probability is not None else []
        assert [part for part in expected if part not in reply] == []
        expected += [say(part) for part in (status.reason, status.outlook, status.trust) if part]
        details = office.person(20 + step, "district", code).says(f"/status {office.week(ago)}")
        assert [part for part in expected if part not in details] == []
        own = office.handler._watcher.view.assess("dengue", None, built.panel.last)
        assert same_numbers(own.probability, built.probability) and same_numbers(own.threshold, built.threshold)


def test_reported_populations_agree_with_a_build(tmp_path):
    office = Office(tmp_path, NO_FILES.replace("Lakeside,", "Lakeside, population: 1000,"))
    nurse = office.person(12, "district", "2")
    nurse.says(f"dengue 1 {office.week(6)}")
    for ago, people in ((3, 1100), (1, 1200), (4, 1050), (0, 1210)):
        nurse.says(f"dengue 1 population {people} {office.week(ago)}")
        built = assessed(office.config).table.panels["dengue"]
        own = office.handler._watcher.view.assess("dengue", None, built.last).panel
        assert same_numbers(own.population_in_force, built.population_in_force)
    assert built.population_in_force[1].tolist() == [1000, 1000, 1050, 1100, 1100, 1200, 1210]


def test_a_project_without_files_takes_reports_and_shows_no_calm(tmp_path):
    office = Office(tmp_path, NO_FILES)
    reply = office.person(11, "district", "1").says("dengue 12")
    assert "? Dengue: Not assessed" in reply and "✓" not in reply
    assert "Still to send: Cholera, rainfall, and temperature" in reply
    office.person(12, "district", "2").says("cholera 1 rain 3")
    table = assessed(office.config).table
    assert [panel.districts for panel in table.panels.values()] == [("1", "2", "3")] * 2
    assert same_numbers(table.panels["dengue"].cases[:, -1], [12, float("nan"), float("nan")])


def test_new_files_settings_and_calibrations_need_no_restart(tmp_path):
    settings = NOTIFIABLE.replace(", warning_value: 10, epidemic_value: 20", "")
    office = Office(tmp_path, settings)
    nurse = office.person(11, "district", "1")
    assert "Cases: No report · Epidemic value: 3" in nurse.says("/status measles")
    rows = notifiable_rows(ago=0)
    office.write_rows(rows.assign(cases=rows["cases"] * 10))
    assert "Cases: 0 · Epidemic value: 3\n" in nurse.says("/status measles")
    recalibrate(open_project(office.config), auto=False, progress=SILENT)
    assert "Cases: 0 · Epidemic value: 30" in nurse.says("/status measles")
    office.config.write_text(NOTIFIABLE + "  plague: {method: single-case}\n", encoding="utf-8")
    assert "Warning value: 10" in nurse.says("measles 1 plague 0")


def test_a_build_uses_the_calibration_that_the_bot_has_made(tmp_path):
    office = Office(tmp_path)
    nurse = office.person(11, "district", "1")
    office.config.write_text(NOTIFIABLE.replace(", warning_value: 10, epidemic_value: 20", ""), encoding="utf-8")
    assert "Epidemic value: 3" in nurse.says("/status measles")
    saved = (office.project.state / "calibration.json").read_bytes()
    for ago in range(12):
        nurse.says(f"measles 9 {office.week(ago)}")
        nurse.says("yes")
    assert office.build().diseases["measles"].status("1", last_week()).thresholds[-1][1] == 3
    assert (office.project.state / "calibration.json").read_bytes() == saved


def test_broken_files_cost_no_report(office, nurse):
    office.write_rows(pd.DataFrame({"nonsense": [1]}))
    assert "cannot be read at the moment" in nurse.says("measles 1")
    office.write_rows(notifiable_rows())
    reply = nurse.says("cholera 0")
    assert "cannot be read" not in reply and len(office.stored()) == 2


def test_the_bot_works_while_the_project_is_locked(office, nurse):
    with FileLock(office.project.state / "lock", timeout=0):
        office.config.write_text(NOTIFIABLE.replace("warning_value: 10", "warning_value: 11"), encoding="utf-8")
        office.restart()
        assert "Warning value: 11" in nurse.says("measles 1")


def test_fetched_weather_is_not_asked_for(tmp_path, monkeypatch):
    monkeypatch.setattr("ewars_bot.view.fetched_indicators", lambda *_: {"rainfall"})
    nurse = Office(tmp_path, NO_FILES).person(11, "district", "1")
    nurse.says("/report")
    assert "temperature:" in nurse.presses("Zero for all the rest")
