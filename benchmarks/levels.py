"""Scores the levels on four public dengue files and on simulated noise, with one configuration.

python -m benchmarks.levels [--data DIR] [--model classic|pooled|best]
"""

import argparse
import json
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.accuracy import DATASETS
from ewars.analysis.backtest.levels import LevelBacktest
from ewars.analysis.backtest.run import backtest
from ewars.core.levels import Level
from ewars.core.table import Panel
from ewars.core.weeks import Calendar
from ewars.detectors.level_record import LEVEL_MEASURES
from ewars.ingest.opening import open_project
from ewars.methods.runs import shifted, window_sum
from ewars.methods.scoring.levels import LevelScores, Ratio

COLOMBIA_YEARS = range(2012, 2016)
NOISE_MEANS, NOISE_SIZES = (0.1, 0.5, 1, 3, 10, 30, 100, 500), (None, 20, 5, 2, 1)
NOISE_DISTRICTS, NOISE_YEARS = 20, range(2015, 2019)


def replayed(folder: Path, settings: dict, years, model: str, **dengue) -> LevelBacktest:
    settings["diseases"] = {"dengue": {"method": "ewars", "rules": "graded", "model": model, **dengue}}
    (config := folder / "ewars.yaml").write_text(json.dumps(settings), encoding="utf-8")
    return backtest(open_project(config), years)["dengue"].levels


def colombia(folder: Path, data: Path, model: str) -> tuple[LevelBacktest, np.ndarray]:
    """The backtest, and which districts the rules were developed on: every other department, in alphabetical order."""
    file = data.absolute() / "dengue" / "colombia.zip"
    parents = pd.read_csv(file).groupby("district")["parent"].first()
    parents.rename_axis("code").to_csv(folder / "districts.csv")
    source = {"file": str(file), "disease": "dengue", "absent": "zero"}
    found = replayed(
        folder, {"calendar": "mmwr", "sources": [source], "districts": "districts.csv"}, COLOMBIA_YEARS, model
    )
    return found, parents[list(found.panel.districts)].isin(sorted(set(parents))[::2]).to_numpy()


def show(name: str, found: LevelBacktest, rows: np.ndarray | bool = True) -> None:
    panel, yardstick = found.panel, found.yardstick
    scored = np.isin(panel.years, found.years) & ~np.isnan(panel.cases + yardstick.usual) & np.c_[rows]
    for rules, levels in found.levels.items():
        raised = (levels > Level.NONE).astype(float)
        again = Ratio.of(window_sum(raised, -3, -1)[0] > 0, (raised == 1) & (shifted(raised, -1) != 1) & scored)
        ratios = (*vars(LevelScores.of(levels, yardstick, scored)).values(), again)
        cells = (f"{one.share:.1%} of {one.whole:,}" if one.whole else "none" for one in ratios)
        print(f"| {name} | {rules} |", " | ".join(cells), "|")


def noise(folder: Path, size: float | None, model: str) -> None:
    calendar, random = Calendar("iso"), np.random.default_rng(1)
    means = np.repeat(NOISE_MEANS, NOISE_DISTRICTS)[:, None]
    codes = [f"d{row}" for row in range(len(means))]
    panel = Panel.blank("dengue", calendar, codes, calendar.year_span(2010)[0], calendar.year_span(NOISE_YEARS[-1])[1])
    shape = panel.cases.shape
    cases = random.negative_binomial(size, size / (size + means), shape) if size else random.poisson(means, shape)
    panel.frame({"cases": cases}).to_csv(folder / "simulated.csv", index=False)
    found = replayed(folder, {"calendar": "iso", "sources": [{"file": "simulated.csv"}]}, NOISE_YEARS, model)
    for rules, levels in found.levels.items():
        by_mean = levels[found.panel.rows(codes)][:, np.isin(found.panel.years, NOISE_YEARS)].reshape(
            len(NOISE_MEANS), -1
        )
        raised, emergencies = np.mean(by_mean > Level.NONE, axis=1).max(), np.sum(by_mean == Level.EMERGENCY)
        print(f"| {size or 'Poisson'} | {rules} | {raised:.2%} | {emergencies:,} of {by_mean.size:,} |")


def main(data: Path, model: str) -> None:
    print("| data | rules |", " | ".join(map(str, LEVEL_MEASURES.values())), "| Raised again within 3 weeks |")
    with tempfile.TemporaryDirectory() as name:
        found, development = colombia(folder := Path(name), data, model)
        for part, rows in (("all", True), ("developed on", development), ("the others", ~development)):
            show(f"Colombia, {part}", found, rows)
        for dataset in DATASETS:
            settings = {"calendar": dataset.calendar, "sources": [dataset.source(data)]}
            found = replayed(folder, settings, None, model, indicators=dataset.indicators)
            show(f"{dataset.file}, {found.record.years if found.record else ''}", found)
        print("| simulated noise of size | rules | most weeks raised at any mean | emergency weeks |")
        for size in NOISE_SIZES:
            noise(folder, size, model)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--model", default="best")
    main(**vars(parser.parse_args()))
