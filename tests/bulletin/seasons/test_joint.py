import json
import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from ewars.analysis.season.effects import effect_sentences
from ewars.methods.season.joint.shared import Change, Effect
from ewars.methods.season.summary import Interval
from tests.support.projects import page_text, read_csv

FROZEN = Path(__file__).parents[2] / "season" / "format_2"
"""A simulated project, and its joint fit as format 2 first saved it. Never make them again."""


def frozen(folder, **changes):
    """A copy, in which each of `changes` maps a file's stem to the texts to replace in it."""
    shutil.copytree(FROZEN, folder, dirs_exist_ok=True)
    (folder / "state").rename(folder / "ewars-state")
    for stem, texts in changes.items():
        path = next(folder.rglob(f"{stem}.*"))
        for old, new in texts.items():
            text = path.read_text(encoding="utf-8")
            assert old in text
            path.write_text(text.replace(old, new), encoding="utf-8")
    return folder / "ewars.yaml"


def test_format_2_opens_and_is_shown(tmp_path, sources):
    site = sources(frozen(tmp_path))
    rows = read_csv(site / "data/season.csv").set_index("district")
    assert rows.loc["c", ["model", "status", "separate_status"]].tolist() == ["joint", "ok", "ok"]
    assert rows.loc["g", ["status", "separate_status"]].tolist() == ["too-few", "too-few"]
    text, own = page_text(site / "seasons/campy/joint.md"), rows.loc["a"]
    both = [f"{own[f'{how}peak_week']:.1f} ({own[f'{how}peak_week_low']:.1f} –" for how in ("separate_", "")]
    assert re.search(r"a {} [\d.]+\) {}".format(*map(re.escape, both)), text)
    effect = read_csv(site / "data/season_effects.csv").set_index("covariate").loc["latitude"]
    assert f"no clear shift for each degree north (95% interval: {-effect['peak_weeks_low']:.2f} weeks earlier" in text
    assert "These are associations" in text and "in a year when rain is" in text
    assert rows.loc["c", ["peak_week", "separate_peak_week"]].tolist() == pytest.approx([1.5, 3.3], abs=0.06)
    assert f"around week {round(rows.loc['c', 'peak_week'])}" in page_text(site / "districts/c.md")


def test_the_map_of_peaks_runs_over_new_year(tmp_path, sources):
    source = (sources(frozen(tmp_path)) / "seasons/campy/joint.md").read_text(encoding="utf-8")
    peaks, ratios = re.findall(r'<p class="keys">(.*)</p>', source)
    weeks = [*map(int, re.findall(r"\b\d+\b", re.sub("<[^>]*>", " ", peaks)))]
    assert weeks[0] > 45 > 10 > weeks[-1]
    assert "Not shown" in ratios


def test_a_fit_that_has_not_converged_states_no_effect(tmp_path, sources):
    shared = json.loads((FROZEN / "state/season.json").read_text())["diseases"]["campy"]["joint"]["shared"]
    change = {f'"shared":{{"diagnosis":{{"r_hat":{shared["diagnosis"]["r_hat"]}': '"shared":{"diagnosis":{"r_hat":1.2'}
    site = sources(frozen(tmp_path, season=change))
    text = page_text(site / "seasons/campy/joint.md")
    assert "Not converged" in text and "degree north" not in text
    assert set(read_csv(site / "data/season_effects.csv")["status"]) == {"not-converged"}


@pytest.mark.parametrize("change", [{",300": ",900"}, {",300": ",high"}, {"altitude": "height"}])
def test_a_changed_covariate_hides_the_fit(tmp_path, sources, change):
    site = sources(frozen(tmp_path, districts=change))
    assert "the covariates behind it have changed" in page_text(site / "seasons/campy/index.md")


def test_a_fit_follows_a_district_and_a_disease_to_their_new_names(tmp_path, sources):
    renamed = {"campy: {": "campylobacter: {aliases: [campy], ", "district: a}": "district: z}"}
    site = sources(frozen(tmp_path, ewars=renamed, districts={"\na,,": "\nz,a,"}, areas={'"a"': '"z"'}))
    rows = read_csv(site / "data/season.csv").set_index("district")
    assert rows.loc["z", ["disease", "model", "status"]].tolist() == ["campylobacter", "joint", "ok"]
    assert (site / "seasons/campylobacter/places/z.md").is_file()


def test_an_effect_is_worded_by_its_interval():
    change = Change(Interval(-0.4, -0.6, -0.1), Interval(0.9, 0.8, 0.95), Interval(1.02, 0.9, 1.1))
    assert [*map(str, effect_sentences(Effect("altitude", False, 100, change), "altitude"))] == [
        "The peak comes 0.40 weeks earlier where altitude is higher by 100 (95% interval: 0.10 to 0.60).",
        "The high-to-low ratio falls by 10.0% where altitude is higher by 100 (95% interval: 5.0% to 20.0%).",
        "The sharpness of the peak shows no clear change where altitude is higher by 100 "
        "(95% interval: 10.0% less to 10.0% more).",
    ]
    later = Effect("latitude", False, 1, replace(change, peak_weeks=Interval(0.4, 0.1, 0.6)))
    assert str(effect_sentences(later, "")[0]).startswith("The peak comes 0.40 weeks later for each degree north (95%")
