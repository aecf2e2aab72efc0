import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks import accuracy
from ewars.analysis.backtest.run import backtest
from ewars.analysis.backtest.years import parse_years
from ewars.analysis.track_record import load_records
from ewars.app.calibrate import recalibrate
from ewars.core.errors import InputError
from ewars.core.progress import SILENT, Progress
from ewars.detectors.channel.backtest import replay_years
from ewars.detectors.channel.backtest_plan import groups_of
from ewars.ingest.opening import open_project
from tests.support.forecasts import applied, calibrated, changed_from, settings_of, simulated_panel
from tests.support.projects import DENGUE, assessed, dengue_rows, page_text, read_csv, write_project
from tests.support.quick import write_markdown

POOLED = DENGUE + "    model: pooled\n"
FORMAT_1 = Path(__file__).parents[1] / "backtest" / "formats" / "track-record-1.json"


@pytest.fixture(scope="module")
def replayed(tmp_path_factory):
    config = write_project(tmp_path_factory.mktemp("replayed"), POOLED)
    backtest(open_project(config), range(2018, 2020), config.parent / "out")
    return config.parent


@pytest.fixture
def config(replayed, tmp_path):
    return shutil.copytree(replayed, tmp_path / "project") / "ewars.yaml"


def trust(config, week=None):
    disease = assessed(config, week).diseases["dengue"]
    return str(disease.alarm_trust("1", disease.panel.last).sentence)


def replay(panel, settings, years, parents=None):
    return replay_years(panel, groups_of(panel, settings, ()), parents or {}, years, SILENT).replay


@pytest.mark.parametrize("dataset", accuracy.DATASETS, ids=lambda dataset: dataset.file)
def test_the_pooled_model_beats_persistence_on_real_dengue(shared, dataset):
    found = accuracy.replayed(dataset, shared / "data").record
    assert found.pooled.kappa.value >= max(found.persistence.kappa.value + 0.03, 0.72)
    assert found.pooled.brier.value < found.persistence.brier.value < found.classic.brier.value


@pytest.mark.parametrize("column", [262, 290, 313])
def test_no_later_week_changes_an_earlier_probability(column):
    panel = simulated_panel(4, rain_effect=0.12, followers=True)
    settings, parents = settings_of(indicators=["rain"]), dict.fromkeys(panel.districts, "North")
    one, other = (replay(own, settings, [2019, 2020], parents) for own in (panel, changed_from(panel, column)))
    kept = column - (panel.years < 2019).sum()
    assert not np.isnan(one.probability).any()
    np.testing.assert_array_equal(one.probability[..., :kept], other.probability[..., :kept])
    np.testing.assert_array_equal(one.alarm[..., :kept], other.alarm[..., :kept])
    assert not np.array_equal(one.probability[1, :, kept], other.probability[1, :, kept])


@pytest.mark.parametrize(("position", "model"), [(0, "classic"), (1, "pooled")])
def test_a_year_is_replayed_as_the_bulletin_would_have_shown_it(position, model):
    panel, settings = (
        simulated_panel(3),
        settings_of(model=model, indicators=["rain"], run_in_end="2019-W52", exclude=[2016]),
    )
    live, found = applied(panel, settings, calibrated(panel, settings)), replay(panel, settings, [2020])
    np.testing.assert_array_equal(found.probability[position], live.probability[:, panel.years == 2020])
    np.testing.assert_array_equal(found.alarm[position], live.alarm[:, panel.years == 2020])


def test_the_file_holds_what_the_scores_were_made_from(config):
    rows = read_csv(config.parent / "out" / "backtest.csv")
    assert ",".join(rows) == "disease,district,year,week,model,probability,alarm,signal,outbreak_period"
    assert rows.groupby("model").size().to_dict() == dict.fromkeys(
        ["above", "classic", "persistence", "pooled"], 3 * 104
    )
    saved = load_records(open_project(config)).forecasts["dengue"]
    for model, own in rows.dropna().groupby("model"):
        scores, chance = getattr(saved, model), own.alarm.mean() * own.signal.mean()
        chance += (1 - own.alarm.mean()) * (1 - own.signal.mean())
        assert scores.kappa.value == pytest.approx(((own.alarm == own.signal).mean() - chance) / (1 - chance), abs=1e-5)
        assert scores.brier.value == pytest.approx(((own.probability - own.signal) ** 2).mean(), abs=1e-5)
        assert scores.kappa.low < scores.kappa.value < scores.kappa.high
    persistence = rows[rows.model == "persistence"]
    assert persistence.alarm.equals(persistence.outbreak_period)
    assert (saved.persistence.warned.value, saved.above.warned.value) == (0, 1)


def test_the_record_stands_beside_an_alarm_and_on_its_page(config, sources):
    own = read_csv(config.parent / "out" / "backtest.csv").query("district == '1' and model == 'pooled' and alarm == 1")
    sentence = (
        f"In a replay of 2018 – 2019, {own.signal.sum():.0f} of the {len(own)} alarms here had an outbreak ahead."
    )
    rows = dengue_rows()
    rows.loc[(rows.district == "1") & (rows.year == 2020) & (rows.week > 45), "cases"] = 900
    disease = assessed(write_project(config.parent, POOLED, rows)).diseases["dengue"]
    assert sentence in str(disease.alarm_trust("1", disease.panel.last).sentence)
    pages = sources(config)
    assert str(disease.status("1", disease.panel.last).trust) in page_text(pages / "districts" / "1.md")
    assert f"it warned of {disease.backtest.pooled.warned.value:.0%} in advance." in page_text(
        pages / "track-record.md"
    )


def test_a_record_is_shown_only_for_its_own_settings_and_after_its_own_weeks(config, sources):
    assert trust(config, "2020-W05").startswith("In a replay of")
    assert not trust(config, "2020-W04").startswith("In a replay of")
    assert not (sources(config, "2020-W04") / "track-record.md").exists()
    config.write_text(DENGUE.replace("2018-W52", "2017-W52"))
    assert trust(config).startswith("In a replay of")
    config.write_text(POOLED + "    by_district: {1: {z: 1.5}}\n")
    assert trust(config).startswith("In testing here")
    warnings, progress = [], Progress()
    progress.warn = warnings.append
    write_markdown(assessed(config), config.parent / "pages", progress)
    assert "made with other settings" in warnings[0]
    assert not list(config.parent.glob("pages/docs/track-record*"))


def test_searched_settings_never_see_the_year_that_they_forecast(tmp_path):
    settings, rows = DENGUE + "    search: {tries: 30}\n", dengue_rows(["1", "2"], first=2012)
    later = rows.assign(cases=rows.cases.where(rows.year < 2018, rows.cases[::-1].to_numpy()))
    found = []
    for name, own in (("one", rows), ("other", later)):
        project = open_project(write_project(tmp_path / name, settings, own))
        recalibrate(project, auto=True, progress=SILENT)
        backtest(project, [2017], tmp_path / name)
        found.append(read_csv(tmp_path / name / "backtest.csv")[["probability", "alarm"]])
    pd.testing.assert_frame_equal(*found)
    assert backtest(project)["dengue"].levels.years == [2019, 2020]
    assert trust(project.file).startswith("In a replay of 2019")


def test_the_command_has_defaults_and_leaves_the_calibration_alone(config, run):
    (config.parent / "ewars-state" / "track-record.json").write_text("{")
    with pytest.raises(InputError, match="Run `ewars backtest`"):
        load_records(open_project(config))
    assert trust(config).startswith("In testing here")
    before = (config.parent / "ewars-state" / "calibration.json").read_bytes()
    result = run("backtest", "-c", config)
    assert (result.status, "Outbreaks warned of in advance" in result.output) == (0, True)
    assert set(read_csv(config.parent / "backtest" / "backtest.csv").year) == {2017, 2018, 2019, 2020}
    assert (config.parent / "ewars-state" / "calibration.json").read_bytes() == before
    assert "cannot be replayed in 2016." in run("backtest", "-c", config, "--years", "2016-2017").output


@pytest.mark.parametrize(
    ("settings", "options", "problem"),
    [
        (DENGUE, ["--years", "2020-2018"], "Write it like 2024 or 2015-2024"),
        (DENGUE, ["--years", "2030"], "can be replayed in 2017-2020, not 2030"),
        (DENGUE, ["--out", "counts.csv/x"], "counts.csv is a file"),
        (DENGUE + "    exclude: [{from: 2015, to: 2019}]\n", [], "has no year to replay"),
        (DENGUE.split("    method")[0] + "    method: none\n", [], "needs a disease with thresholds"),
    ],
)
def test_what_cannot_be_replayed_is_refused_and_the_record_kept(config, run, monkeypatch, settings, options, problem):
    monkeypatch.chdir(config.parent)
    config.write_text(settings)
    before = Path("ewars-state/track-record.json").read_bytes()
    result = run("backtest", *options)
    assert (result.status, problem in result.output) == (2, True)
    assert Path("ewars-state/track-record.json").read_bytes() == before


@given(st.text("0129-– x", max_size=11))
def test_any_years_are_read_or_refused(text):
    try:
        years = parse_years(text)
    except InputError as error:
        assert text in str(error)
    else:
        assert text.strip().startswith(str(years[0]))
        assert text.strip().endswith(str(years[-1]))


def test_a_format_1_record_opens_and_a_newer_one_is_kept(config, run):
    saved = Path(shutil.copy(FORMAT_1, config.parent / "ewars-state" / "track-record.json"))
    assert "a new outbreak followed 6 of the 6 such alarms" in trust(config)
    assert trust(config).endswith("such alarms here. An alarm came before 2 of the 2 outbreaks.")
    saved.write_text('{"format": 99}')
    assert "newer version" in run("backtest", "-c", config).output
    assert saved.read_text() == '{"format": 99}'
