from dataclasses import replace

import numpy as np
import pytest

from ewars.core.errors import InputError
from ewars.ingest.opening import open_project
from tests.support.forecasts import applied, calibrated, changed_from, settings_of, simulated_panel
from tests.support.projects import DENGUE, assessed, dengue_rows, page_text, write_project

FEW = {"tries": 60}


def searched(panel, **given):
    settings = settings_of(**{"model": "classic", "indicators": ["rain", "noise"], "search": FEW} | given)
    return applied(panel, settings, calibrated(panel, settings, 2020, auto=True))


def tries_of(result):
    return [one for code in result.panel.districts for one in result.fit(code).search.best]


def test_pure_noise_looks_good_in_tuning_and_is_found_out():
    result = searched(simulated_panel(30, 8), search={"tries": 200}, run_in_end="2017-W52")
    tuning, held_out = result.tuning_and_held_out
    assert tuning > 0.1
    assert held_out == pytest.approx(0, abs=0.05)
    assert np.nanmean(result.evaluation.confusion.kappa) == pytest.approx(0, abs=0.05)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_real_indicator_is_found_and_holds_up(seed):
    """Outbreaks are rare, so it takes many held-out years: a district that has none scores zero for one false alarm."""
    panel = simulated_panel(12, 24, seed)
    leading = np.roll(np.log1p(panel.cases), -4, axis=1)
    panel = replace(panel, indicators=panel.indicators | {"rain": leading})
    result = searched(panel, search={"tries": 100, "seed": seed}, run_in_end="2008-W52")
    assert all("rain" in result.fit(code).parameters.indicators for code in panel.districts)
    all_districts = result.evaluation.confusion.total().kappa.item()
    assert all_districts > 0.5
    assert result.tuning_and_held_out[1] == pytest.approx(all_districts, abs=0.2)


def test_the_choice_depends_on_the_seed_and_the_run_in_alone():
    panel = simulated_panel(3)
    first = tries_of(searched(panel))
    assert first == tries_of(searched(changed_from(panel, (panel.years < 2019).sum())))
    assert first != tries_of(searched(panel, search=FEW | {"seed": 2}))


def test_settings_are_pinned_bounded_or_free():
    given = {"z": 1.25, "alarm_window": {"from": 12, "to": 14}, "outbreak_cutoff": [0.3, 0.4], "spline": ["noise"]}
    found = tries_of(searched(simulated_panel(), search={"tries": 200, "keep": "rain"}, **given))
    assert {one.z for one in found} == {1.25}
    assert {one.alarm_window for one in found} == {12, 13, 14}
    assert all(0.3 <= one.outbreak_cutoff <= 0.4 for one in found)
    assert {(one.indicators, one.spline) for one in found} == {(("rain",), ()), (("rain", "noise"), ("noise",))}
    assert len({one.prediction_distance for one in found}) > 3


def test_the_search_tries_the_guides_distance_of_zero():
    assert 0 in {one.prediction_distance for one in tries_of(searched(simulated_panel()))}


def test_the_pooled_models_target_moves_only_within_a_given_range():
    result = searched(simulated_panel(), model="pooled", prediction_distance=[2, 9])
    found = tries_of(result)
    assert {(one.z, one.outbreak_period, one.outbreak_window) for one in found} == {(1.25, 3, 4)}
    assert len({one.prediction_distance for one in found}) > 3
    assert not np.isnan(result.probability).any()
    assert result.tuning_and_held_out[1] < 0.2 < result.evaluation.confusion.total().kappa


def test_without_a_search_a_range_gives_the_value_nearest_the_default(tmp_path):
    config = write_project(
        tmp_path, DENGUE + "    z: {from: 1.5, to: 2}\n    by_district: {2: {alarm_window: [1, 9]}}\n"
    )
    parameters = assessed(config).diseases["dengue"].fit("2").parameters
    assert (parameters.z, parameters.alarm_window) == (1.5, 3)


@pytest.mark.parametrize(
    ("line", "problem"),
    [
        ("z: {from: 2, to: 1}", "is above `to`"),
        ("z: {from: 1}", "both ends"),
        ("z: [1, 2, 3]", "both ends"),
        ("z: {form: 1, to: 2}", "Did you mean `from`"),
        ("z: [1, 11]", "less than or equal to 10"),
        ("z: nan", "must be a number"),
        ("outbreak_period: [1, 2.5]", "must be a whole number"),
        ("search: {keep: [rainfal]}", "Did you mean `rainfall`"),
        ("search: {tries: 0}", "`tries` cannot be `0`"),
    ],
)
def test_a_bad_range_is_refused_with_its_line(tmp_path, line, problem):
    (config := tmp_path / "ewars.yaml").write_text(f"{DENGUE}    {line}\n")
    with pytest.raises(InputError, match=f"line 9.*{problem}"):
        open_project(config)


def test_the_command_prints_and_the_page_shows_both_kappas(tmp_path, run, sources):
    config = write_project(
        tmp_path, DENGUE + "    search: {tries: 60}\n    alarm_window: [2, 8]\n", dengue_rows(first=2011)
    )
    output = run("calibrate", "--auto", "-c", config).output
    assert "Tuning" in output
    assert "also chose what counts as an outbreak" in output
    saved = (tmp_path / "ewars-state" / "calibration.json").read_bytes()
    disease = assessed(config).diseases["dengue"]
    assert (tmp_path / "ewars-state" / "calibration.json").read_bytes() == saved
    best, page = disease.fit("1").search.best, page_text(sources(config) / "calibration" / "dengue" / "1.md")
    assert f"{best[0].kappa:.2f} on the run-in years that chose it, and {disease.held_out_kappa('1'):.2f} in" in page
    assert (
        "Kappa on the run-in " + " ".join(f"{kappa:.2f}" for kappa in sorted(one.kappa for one in best)[::-1]) in page
    )
    assert "also chose what counts as an outbreak" in page
