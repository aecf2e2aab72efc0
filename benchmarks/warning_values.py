"""The percentile method: its speed on 20,000 simulated series, and what it finds of real, labelled outbreaks."""

import argparse
import time
from dataclasses import astuple, dataclass, replace
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from ewars.core.arrays import Floats, Mask
from ewars.core.levels import Level
from ewars.core.table import Panel
from ewars.core.weeks import Calendar, Week
from ewars.detectors import DETECTORS
from ewars.detectors.base import Batch, CalibrationJob
from ewars.detectors.percentile.assessment import PercentileAssessment
from ewars.detectors.percentile.table import values_table
from ewars.settings.methods.percentile import PercentileSettings

CALENDAR = Calendar("fixed52")


def assessed(cases: Floats, baseline_weeks: int) -> PercentileAssessment:
    """Through the same calibration and assessment as a build. The baseline is the first weeks."""
    codes, first = [str(row) for row in range(len(cases))], CALENDAR.index(Week(2001, 1))
    panel = replace(Panel.blank("disease", CALENDAR, codes, first, first + cases.shape[1] - 1), cases=cases)
    detector, settings, last = (
        DETECTORS["percentile"],
        PercentileSettings(method="percentile"),
        first + baseline_weeks - 1,
    )
    fit = detector.calibrate(panel.with_span(first, last), codes, settings, CalibrationJob())
    batch = Batch("percentile", date.today(), CALENDAR.week(last), False, {}, dict.fromkeys(codes, 0), fit)
    return detector.assess(panel, codes, settings, [batch])


@dataclass
class Found:
    outbreaks: int = 0
    detected: int = 0
    delay_weeks: int = 0
    false_alarms: int = 0
    quiet_weeks: int = 0

    def add(self, raised: Mask, labelled: Mask) -> None:
        """An outbreak is a run of labelled weeks, and is detected if any of them has a level."""
        edges = np.flatnonzero(np.diff(np.r_[False, labelled, False]))
        for start, end in edges.reshape(-1, 2):
            self.outbreaks += 1
            self.detected += bool(raised[start:end].any())
            self.delay_weeks += int(raised[start:end].argmax())
        self.false_alarms += int((raised & ~labelled).sum())
        self.quiet_weeks += int((~labelled).sum())

    def __str__(self) -> str:
        outbreaks, detected, delay, false, quiet = astuple(self)
        return (
            f"{detected} of {outbreaks} outbreaks detected, on average {delay / max(detected, 1):.1f} weeks after they "
            f"began; false alarms in {false} of {quiet:,} other weeks ({52 * false / quiet:.1f} a series and year)"
        )


def accuracy(file: Path) -> None:
    rows = pd.read_csv(file)
    cases = rows.pivot(index="series", columns="t", values="cases").to_numpy(dtype=float)
    labelled = rows.pivot(index="series", columns="t", values="outbreak").to_numpy() == 1
    for title, baseline, scored in (
        ("All weeks, as the report scores", cases.shape[1], 0),
        ("After two years", 104, 104),
    ):
        disease, found = assessed(cases, baseline), Found()
        for levels, labels in zip(disease.level[:, scored:], labelled[:, scored:], strict=True):
            found.add(levels > Level.NONE, labels)
        print(f"{title}: {found}; {np.isnan(disease.threshold[:, -1]).sum()} of {len(cases)} series have no threshold")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    file = parser.parse_args().data / "notifiable" / "rki_labelled_outbreaks.csv"
    random = np.random.default_rng(0)
    cases = random.poisson(random.lognormal(1, 1.5, (20_000, 1)) * np.exp(np.sin(np.arange(208) / 8.3))).astype(float)
    start = time.process_time()
    values_table(assessed(cases, 208))
    print(f"20,000 simulated series of 208 weeks, values, scores and levels: {time.process_time() - start:.1f} CPU s")
    if file.is_file():
        accuracy(file)
    else:
        print(f"Skipped the labelled outbreaks: there is no {file}.")


if __name__ == "__main__":
    main()
