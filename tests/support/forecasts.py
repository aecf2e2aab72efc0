"""Simulated panels, calibrated and assessed without files."""

from dataclasses import replace
from datetime import date

import numpy as np
from threadpoolctl import threadpool_limits

from ewars.core.table import Panel
from ewars.core.weeks import Calendar
from ewars.detectors.base import Batch, CalibrationJob
from ewars.detectors.channel import EwarsDetector
from ewars.settings.methods.channel import EwarsSettings

CALENDAR = Calendar("iso")


def simulated_panel(districts=6, years=7, seed=1, rain_effect=0.0, followers=False):
    """Slow waves of cases. `rain` leads them by 4 weeks; `followers` repeat the first districts' waves 3 weeks late."""
    random, codes = np.random.default_rng(seed), [str(code) for code in range(districts)]
    panel = Panel.blank("dengue", CALENDAR, codes, CALENDAR.year_span(2021 - years)[0], CALENDAR.year_span(2020)[1])
    rain, noise, shocks = random.normal(size=(3, *panel.cases.shape))
    if followers:
        shocks = np.array([np.roll(shocks[0], 3 * row) for row in range(districts)])
    level = np.zeros(panel.cases.shape)
    for week in range(4, level.shape[1]):
        level[:, week] = 0.93 * level[:, week - 1] + 0.2 * shocks[:, week] + rain_effect * rain[:, week - 4]
    panel.cases[:], panel.population[:] = random.poisson(20 * np.exp(level)), 100_000
    return replace(panel, indicators={"rain": 50 + 10 * rain, "noise": noise})


def settings_of(**given):
    return EwarsSettings(**{"method": "ewars", "model": "pooled", "run_in_end": "2018-W52"} | given)


def calibrated(panel, settings, through=2019, **job):
    """From the weeks up to the end of the year `through`."""
    seen = panel.with_span(panel.first, CALENDAR.year_span(through)[1])
    with threadpool_limits(1):
        fit = EwarsDetector().calibrate(seen, panel.districts, settings, CalibrationJob(**job))
    return Batch("ewars", date(2020, 1, 6), CALENDAR.week(seen.last), job.get("auto", False), {}, {}, fit)


def applied(panel, settings, batch, districts=None):
    return EwarsDetector().assess(panel, districts or panel.districts, settings, [batch])


def changed_from(panel, column):
    """Other counts, populations and indicators from that week on."""
    later, random = np.arange(len(panel.weeks)) >= column, np.random.default_rng(column)
    return replace(
        panel,
        cases=np.where(later, random.choice([0, 7, 900, np.nan], panel.cases.shape), panel.cases),
        population=np.where(later, 5000, panel.population),
        indicators={name: np.where(later, 300 - values, values) for name, values in panel.indicators.items()},
    )
