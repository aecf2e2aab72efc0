"""A method that only does what docs/architecture.md asks gets pages, the bot, the terminal and the backtest."""

from pathlib import Path

import pytest

from ewars.detectors import DETECTORS
from ewars.settings.methods import METHODS
from tests.detectors.doubling import DoublingDetector, DoublingSettings
from tests.support.bot import Office, recent_dengue
from tests.support.projects import page_text, read_csv

SETTINGS = "sources: [{file: counts.csv, disease: dengue}]\ndiseases: {dengue: {method: doubling, times: 3}}\n"


@pytest.fixture
def office(tmp_path, monkeypatch):
    monkeypatch.setitem(METHODS, "doubling", DoublingSettings)
    monkeypatch.setitem(DETECTORS, "doubling", DoublingDetector())
    return Office(tmp_path, SETTINGS, recent_dengue().assign(cases=10))


def test_the_manual_shows_this_very_example():
    code = Path(__file__).with_name("doubling.py").read_text("utf-8")
    assert code[code.index("class ") :] in (Path(__file__).parents[2] / "docs/architecture.md").read_text("utf-8")


def test_it_alerts_and_has_a_chart_in_the_bot_and_on_its_page(office, sources, charted):
    nurse = office.person(11, "district", "1")
    assert "New alert: Dengue in District 1" in nurse.says("dengue 30")
    nurse.says("/chart")
    assert nurse.letters[0].picture.startswith(b"\x89PNG")

    charted.clear()
    page = sources(office.config) / "districts/1.md"
    assert "Warning Cases 30 Threshold 30" in page_text(page) and "<figure" in page.read_text("utf-8")
    assert any(columns.get("threshold") == [30] * 52 and columns["level"][-1] for columns in charted)


def test_it_is_calibrated_and_backtested(office, run):
    assert "dengue is calibrated. In its last week: 3 no alert." in run("calibrate", "-c", office.config).output
    assert run("backtest", "-c", office.config).status == 0
    replayed = read_csv(office.config.parent / "backtest/levels.csv").query("rules == 'doubling'")
    assert len(replayed) > 300 and set(replayed["level"]) == {"none"}
