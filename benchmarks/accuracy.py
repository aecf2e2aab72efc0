"""Backtests the models on three public dengue files, with default settings.

python -m benchmarks.accuracy [--data DIR] [--development]
"""

import argparse
import json
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ewars.core.language import language
from ewars.core.progress import SILENT
from ewars.core.table import Panel
from ewars.detectors.channel.backtest import Backtest, replay_years
from ewars.detectors.channel.backtest_plan import groups_of
from ewars.detectors.channel.replay import MODELS
from ewars.detectors.channel.words import MEASURES
from ewars.gather import gather
from ewars.ingest.opening import open_project
from ewars.methods.channel.response import alarms
from ewars.methods.scoring.confusion import Confusion
from ewars.settings.methods.channel import EwarsSettings


@dataclass(frozen=True)
class Dataset:
    file: str
    calendar: str
    cases: str
    indicators: tuple[str, ...]
    test_years: tuple[int, ...]
    development_years: tuple[int, ...]
    """The model's design was chosen on these."""

    def source(self, data: Path) -> dict:
        file = data.absolute() / "dengue" / self.file
        return {"file": str(file), "disease": "dengue", "columns": {"cases": self.cases}}


WEATHER = ("rain_mm", "temp_mean_c")
DATASETS = (
    Dataset(
        "who_demo.xlsx", "fixed52", "weekly_hospitalised_cases", ("rainsum", "meantemperature"), (2013,), (2011, 2012)
    ),
    Dataset("sri_lanka.csv", "iso", "cases", WEATHER, (2012, 2013), (2011, 2014)),
    Dataset("san_juan_iquitos.csv", "fixed52", "cases", WEATHER, tuple(range(2005, 2013)), tuple(range(1995, 2005))),
)


def open_dataset(dataset: Dataset, data: Path) -> tuple[Panel, EwarsSettings]:
    settings = {
        "calendar": dataset.calendar,
        "sources": [dataset.source(data)],
        "diseases": {"dengue": {"indicators": dataset.indicators}},
    }
    with tempfile.TemporaryDirectory() as folder:
        (config := Path(folder) / "ewars.yaml").write_text(json.dumps(settings), encoding="utf-8")
        project = open_project(config)
        return gather(project).panels["dengue"], project.disease("dengue")


def replayed(dataset: Dataset, data: Path, *, development: bool = False, **changes: object) -> Backtest:
    panel, settings = open_dataset(dataset, data)
    years = dataset.development_years if development else dataset.test_years
    return replay_years(panel, groups_of(panel, settings.model_copy(update=changes), ()), {}, years, SILENT)


def main(data: Path, development: bool) -> None:
    say = language("en").say
    print("| data | model |", " | ".join(name for name, _, _ in MEASURES), "| kappa's interval |")
    for dataset in DATASETS:
        result = replayed(dataset, data, development=development)
        found, weeks = result.record, result.replay
        for model in MODELS:
            scores = getattr(found, model)
            cells = [say(getattr(scores, name).value, form) for name, _, form in MEASURES]
            print(
                f"| {dataset.file} | {model} |",
                " | ".join(cells),
                f"| {scores.kappa.low:.2f} to {scores.kappa.high:.2f} |",
            )
        print(f"  {found.pooled.outbreaks} outbreaks; pooled kappa {found.pooled.kappa.value:.3f}")
        alone = replayed(dataset, data, development=development, indicators=()).record
        print(f"  without indicators: {alone.pooled.kappa.value:.3f}")
        _, pooled, persistence, _ = Confusion.of(weeks.alarm, weeks.signal).kappa
        print(f"  behind persistence in {sum(pooled < persistence)} districts, ahead in {sum(pooled > persistence)}")
        eager = Confusion.of(
            alarms(weeks.probability[1], 0.25), np.where(weeks.period == 0, weeks.signal, np.nan)
        ).total()
        print(f"  before an outbreak, at 0.25: sensitivity {eager.sensitivity[0]:.0%}, PPV {eager.ppv[0]:.0%}")
        for year in found.by_year:
            if (year.pooled or 0) < max(year.persistence or 0, year.classic or 0):
                print(f"  pooled loses in {year}")
        for band in found.pooled.reliability:
            print(f"  forecast {band.probability:.2f}, observed {band.observed.value:.2f}, in {band.weeks} weeks")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--development", action="store_true", help="the years that the design was chosen on")
    main(**vars(parser.parse_args()))
