import shutil

import numpy as np
import pandas as pd
import pytest

from benchmarks.season import SOUTHERN, holds, simulate, true_peak
from ewars.analysis.season.file import fits_path, load_fits
from ewars.analysis.season.fit import fit_seasons
from ewars.ingest.opening import open_project
from ewars.methods.season.hamiltonian import Pace
from tests.support.projects import page_text, read_csv
from tests.support.seasons import season_project, seasonal_rows

PROMISED = [
    *("disease", "district", "overdispersion", "r_hat", "ess"),
    *(name + end for name in ("peak_week", "ratio", "start_week") for end in ("", "_low", "_high")),
]


@pytest.fixture(scope="module")
def sweden(tmp_path_factory):
    """Blekinge and a southern county, a district without a season, and one with hardly a case."""
    rows = simulate("Blekinge")
    flat = rows.assign(district="Flat", cases=np.random.default_rng(1).poisson(3, len(rows)))
    rare = rows.assign(district="Rare", cases=(rows["week"] == 9).astype(int))
    all_rows = pd.concat([rows, simulate(SOUTHERN), flat, rare])
    project = open_project(season_project(tmp_path_factory.mktemp("sweden"), all_rows, "{starts_week: 6, draws: 1200}"))
    return project, fit_seasons(project)["campy"]


@pytest.mark.parametrize("county", ["Blekinge", SOUTHERN])
def test_the_peak_is_recovered(sweden, county):
    fit = sweden[1].places[county]
    assert (fit.verdict, fit.cases) == ("ok", 171 if county == "Blekinge" else 2302)
    assert fit.diagnosis.r_hat < 1.05
    assert holds(fit.usual.peak_week.low, fit.usual.peak_week.high, true_peak(county))
    assert 0.7 < fit.overdispersion < 1.3
    assert sum(fit.curve.value) == pytest.approx(fit.cases, rel=0.1)


def test_the_ratio_and_the_years_are_recovered(sweden):
    fit = sweden[1].places[SOUTHERN]
    assert fit.usual.ratio.low < 4.4 < fit.usual.ratio.high
    assert list(sweden[1].years) == list(range(1992, 1999))
    truths = [3.2, 3.8, 4.8, 2.6, 4.7, 8.7, 5.6]
    assert np.corrcoef([year.ratio.value for year in fit.years], truths)[0, 1] > 0.7


def test_a_series_without_a_season_says_so(sweden, sources):
    site = sources(sweden[0].file)
    rows = read_csv(site / "data/season.csv").set_index("district")
    assert rows.loc[["Flat", "Rare"], "status"].tolist() == ["no-season", "too-few"]
    assert rows.loc[["Flat", "Rare"], "peak_week"].isna().all()
    assert "Flat No clear season" in page_text(site / "seasons/campy/index.md")
    assert load_fits(fits_path(sweden[0])) == {"campy": sweden[1]}


def test_a_fit_that_stays_short_is_run_longer_and_marked(run, sources, tmp_path, monkeypatch):
    monkeypatch.setattr("ewars.methods.season.sampling.ATTEMPTS", (1, 2))
    config = season_project(tmp_path, simulate("Stockholm"), "{starts_week: 6, draws: 100}")
    result = run("season", "-c", config, "--out", tmp_path / "out")
    assert (result.status, "did not converge for Stockholm" in result.output) == (0, True)
    rows = read_csv(tmp_path / "out/season.csv")
    assert set(PROMISED) <= set(rows)
    assert rows[["district", "status", "draws"]].to_numpy().tolist() == [
        ["Stockholm", "not-converged", 200],
        ["all", "not-converged", 200],
    ]
    site = sources(config)
    for page in ("index", "model"):
        assert "unreliable Not converged: do not rely on it" in page_text(site / f"seasons/campy/{page}.md")


def test_a_cluster_gives_the_same_draws(sweden, tmp_path):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0", "processes": False}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, **local) as cluster:
        more = f"cluster: {cluster.scheduler_address}"
        config = season_project(tmp_path, simulate(SOUTHERN), "{starts_week: 6, draws: 1200}", more)
        fit = fit_seasons(open_project(config))["campy"]
        assert cluster.workers[0].state.executed_count
    assert fit.places[SOUTHERN] == sweden[1].places[SOUTHERN]


def test_a_joint_fit_is_saved_beside_the_same_separate_fits(run, sweden, tmp_path, monkeypatch):
    monkeypatch.setattr("ewars.methods.season.joint.fit.ATTEMPTS", ((1, Pace(3, 0.8)),))
    rows = pd.concat([simulate("Blekinge"), simulate(SOUTHERN)])
    more = f"districts: {{Blekinge: {{latitude: 56}}, {SOUTHERN}: {{latitude: 55}}, Silent: {{}}}}"
    config = season_project(tmp_path, rows, "{starts_week: 6, draws: 1200, joint: true, covariates: latitude}", more)
    result = run("season", "-c", config, "--out", tmp_path / "out")
    assert (result.status, "campy, fitted together" in result.output) == (0, True)
    fit = load_fits(tmp_path / "ewars-state/season.json")["campy"]
    assert fit.places["Blekinge"] == sweden[1].places["Blekinge"]
    found = read_csv(tmp_path / "out/season.csv").set_index("district")
    assert found["model"].to_dict() == {"Blekinge": "joint", SOUTHERN: "joint", "Silent": "separate", "all": "separate"}
    assert found.loc["Silent", "status"] == "too-few"
    for county in ("Blekinge", SOUTHERN):
        assert holds(*found.loc[county, ["peak_week_low", "peak_week_high"]], true_peak(county))
    assert read_csv(tmp_path / "out/season_effects.csv")["covariate"].tolist() == ["latitude"]


def test_a_newer_file_is_refused_and_kept(run, sweden, tmp_path):
    shutil.copytree(sweden[0].file.parent, tmp_path, dirs_exist_ok=True)
    (tmp_path / "ewars-state/season.json").write_text('{"format": 3}')
    result = run("season", "-c", tmp_path / "ewars.yaml")
    assert (result.status, "newer version" in result.output) == (2, True)
    assert (tmp_path / "ewars-state/season.json").read_text() == '{"format": 3}'


@pytest.mark.parametrize(
    ("season", "arguments", "said"),
    [
        ("", [], "no disease asks for the season analysis"),
        ("{}", ["--disease", "campi"], "Did you mean `campy`?"),
        ("{}", ["--week", "2015-W50"], "needs 2 years"),
        ("{period: 1990}", [], "needs 2 years"),
        ("{by: region}", [], "no district has a `parent`"),
        ("{outbreaks: [{weeks: 2016-W10, district: Nort}]}", [], "Did you mean `North`?"),
        ("{covariates: [latitude]}", [], "Add `joint: true`"),
        ("{joint: true, covariates: [rain, Rain]}", [], "names one of them twice"),
        ("{starts_week: 53}", [], "starts_week"),
    ],
)
def test_bad_input_is_explained(run, tmp_path, season, arguments, said):
    result = run("season", "-c", season_project(tmp_path, seasonal_rows({"North": 30}), season), *arguments)
    assert result.status == 2
    assert said in result.output


def test_a_file_in_the_place_of_out_is_refused_before_fitting(run, tmp_path):
    config = season_project(tmp_path, seasonal_rows({"North": 30}))
    result = run("season", "-c", config, "--out", tmp_path / "counts.csv/out")
    assert (result.status, result.output.startswith("--out:")) == (2, True)
