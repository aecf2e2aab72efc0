"""Scores the levels on public data and on simulated counts, with one configuration.

python -m benchmarks.levels [dengue|measles|noise|forecast] [--data DIR] [--model classic|pooled|best]
"""

import argparse
import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.accuracy import DATASETS
from ewars.analysis.backtest.cases import replay_cases
from ewars.analysis.backtest.levels import LevelBacktest, in_words
from ewars.analysis.backtest.run import backtest
from ewars.core.levels import Level
from ewars.core.progress import SILENT
from ewars.core.table import Panel
from ewars.core.weeks import Calendar
from ewars.detectors.channel.channels import Channels
from ewars.detectors.channel.fit import Parameters
from ewars.detectors.channel.series import denominators
from ewars.detectors.level_record import LEVEL_MEASURES
from ewars.ingest.opening import open_project
from ewars.methods.channel.limits import DEFAULT_Z, upper_limit
from ewars.methods.channel.outbreaks import cases_for_outbreak
from ewars.methods.holding import standing_levels

COLOMBIA_YEARS = range(2012, 2016)
NOISE_MEANS, NOISE_SIZES = (0.1, 0.5, 1, 3, 10, 30, 100, 500), (None, 20, 5, 2, 1)
NOISE_DISTRICTS, NOISE_YEARS = 20, range(2015, 2019)
GROWTH = 1.25


def replayed(folder: Path, settings: dict, years, model: str, **own) -> LevelBacktest:
    settings["diseases"] = {"x": {"method": "ewars", "rules": "graded", "model": model, "forecast": False, **own}}
    settings["sources"][0]["disease"] = "x"
    (config := folder / "ewars.yaml").write_text(json.dumps(settings), encoding="utf-8")
    return backtest(open_project(config), years)["x"].levels


def public_dengue(folder: Path, data: Path, model: str) -> Iterator[tuple[str, LevelBacktest]]:
    file = data.absolute() / "dengue" / "colombia.zip"
    pd.read_csv(file).groupby("district")["parent"].first().rename_axis("code").to_csv(folder / "districts.csv")
    settings = {"calendar": "mmwr", "sources": [{"file": str(file), "absent": "zero"}], "districts": "districts.csv"}
    yield "Colombia", replayed(folder, settings, COLOMBIA_YEARS, model)
    for dataset in DATASETS:
        settings = {"calendar": dataset.calendar, "sources": [dataset.source(data)]}
        yield dataset.file, replayed(folder, settings, None, model, indicators=dataset.indicators)


def show(name: str, found: LevelBacktest) -> None:
    print(f"{name}, {found.record.years}\n| rules |", " | ".join(map(str, LEVEL_MEASURES.values())), "|")
    for rules, scores in found.record.columns():
        print(f"| {rules} |", " | ".join(in_words(scores, measure) for measure in LEVEL_MEASURES), "|")
    for rules, rival in found.record.equal_share.items():
        print(f"{rules}: starts less the plain rule's, at a stretch of {rival.stretch}: {rival.lead}")


def dengue(folder: Path, data: Path, model: str) -> None:
    for name, found in public_dengue(folder, data, model):
        show(name, found)


def measles(folder: Path, data: Path, model: str) -> None:
    source = {"file": str(data.absolute() / "notifiable" / "niger_measles.csv")}
    show("Niger", replayed(folder, {"calendar": "fixed52", "sources": [source]}, None, model))


def noise(folder: Path, _: Path, model: str) -> None:
    print("| simulated noise of size | yearly growth | rules | most weeks raised at any mean | emergency weeks |")
    for size, growth in [*((size, 1) for size in NOISE_SIZES), (20, GROWTH)]:
        calendar, random = Calendar("iso"), np.random.default_rng(1)
        codes = [f"d{row}" for row in range(len(NOISE_MEANS) * NOISE_DISTRICTS)]
        panel = Panel.blank("x", calendar, codes, calendar.year_span(2010)[0], calendar.year_span(NOISE_YEARS[-1])[1])
        means = np.repeat(NOISE_MEANS, NOISE_DISTRICTS)[:, None] * growth ** ((panel.weeks - panel.first) / 52)
        cases = random.negative_binomial(size, size / (size + means)) if size else random.poisson(means)
        panel.frame({"cases": cases}).drop(columns="disease").to_csv(folder / "simulated.csv", index=False)
        found = replayed(folder, {"calendar": "iso", "sources": [{"file": "simulated.csv"}]}, NOISE_YEARS, model)
        for rules, levels in found.levels.items():
            by_mean = levels[found.panel.rows(codes)][:, np.isin(found.panel.years, NOISE_YEARS)]
            by_mean = by_mean.reshape(len(NOISE_MEANS), -1)
            raised, emergencies = np.mean(by_mean > Level.NONE, axis=1).max(), np.sum(by_mean == Level.EMERGENCY)
            print(f"| {size or 'Poisson'} | {growth} | {rules} | {raised:.2%} | {emergencies:,} of {by_mean.size:,} |")


def forecast(folder: Path, data: Path, model: str) -> None:
    """A trial: `initial` from the chance that the count two weeks ahead reaches today's threshold."""
    for name, found in public_dengue(folder, data, model):
        project, panel, card = _with_forecast(folder), found.panel, found.scorecard
        settings, chance = project.disease("x"), np.zeros(panel.cases.shape)
        for year, made in replay_cases(project, panel, found.years, SILENT).years.items():
            channels = Channels.of(panel, Parameters.of(settings), panel.years < year)
            limit = upper_limit(channels.mean, channels.sd, DEFAULT_Z, panel.week_numbers)
            threshold = cases_for_outbreak(limit, denominators(panel, panel.has_population), 1)[:, made.columns]
            chance[:, made.columns] = made.counts[: len(panel.districts), :, 1].chance_of_reaching(threshold)
        graded = found.replayed["graded"]
        reached, stands = (np.where(chance >= least, Level.INITIAL, Level.NONE).astype(np.int8) for least in (0.4, 0.3))
        trials = {"alone": standing_levels(reached, stands), "beside the counts": np.maximum(graded, reached)}
        for way, levels in {"graded": graded, **trials}.items():
            scores = card.scores(levels)
            cells = (in_words(scores, measure) for measure in ("raised", "raised_at_start", "near_rise"))
            print(f"| {name} | {way} |", " | ".join(cells), "|")


def _with_forecast(folder: Path):
    config = folder / "ewars.yaml"
    config.write_text(config.read_text(encoding="utf-8").replace('"forecast": false', '"forecast": true'), "utf-8")
    return open_project(config)


if __name__ == "__main__":
    parts = {one.__name__: one for one in (dengue, measles, noise, forecast)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("part", choices=parts, nargs="?", default="dengue")
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--model", default="best")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        parts[given.part](Path(name), given.data, given.model)
