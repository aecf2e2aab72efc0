"""The speed of the percentile method on 20,000 simulated series."""

import time
from dataclasses import replace
from datetime import date

import numpy as np

from ewars.core.arrays import Floats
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


def main() -> None:
    random = np.random.default_rng(0)
    cases = random.poisson(random.lognormal(1, 1.5, (20_000, 1)) * np.exp(np.sin(np.arange(208) / 8.3))).astype(float)
    start = time.process_time()
    values_table(assessed(cases, 208))
    print(f"20,000 simulated series of 208 weeks, values, scores and levels: {time.process_time() - start:.1f} CPU s")


if __name__ == "__main__":
    main()
