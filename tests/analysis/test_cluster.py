import json

import pytest

from ewars.detectors.channel import searching
from tests.support.projects import DENGUE, write_project

SETTINGS = DENGUE + "    model: best\n    search: {tries: 40}\n"


def results(run, folder, settings):
    config = write_project(folder, settings)
    assert run("calibrate", "--auto", "-c", config).status == 0
    assert run("backtest", "--years", "2018-2019", "-c", config).status == 0
    fit = json.loads((folder / "ewars-state" / "calibration.json").read_text())["diseases"]["dengue"][0]["fit"]
    return fit, *((folder / name).read_text() for name in ("backtest/backtest.csv", "ewars-state/track-record.json"))


def test_a_cluster_gives_the_results_of_one_process(tmp_path, run, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(searching, "_WEEKS_A_TASK", 1)
    alone = results(run, tmp_path / "alone", SETTINGS)
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None, "local_directory": str(tmp_path)}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        assert results(run, tmp_path / "spread", f"cluster: {cluster.scheduler_address}\n{SETTINGS}") == alone
        assert cluster.scheduler.n_tasks >= 5
