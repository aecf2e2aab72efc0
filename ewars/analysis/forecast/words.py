"""A place's forecast in sentences, for the pages and the bot."""

from dataclasses import dataclass

import numpy as np

from ewars.analysis.forecast.current import CaseForecast
from ewars.analysis.track_record import case_record
from ewars.core.language import Message, msg, plural
from ewars.core.places import Place
from ewars.detectors.assessment import DiseaseAssessment
from ewars.methods.scoring.intervals import MEDIAN

HEADLINE_WEEKS = 4
"""The sentence is about the week that lies so far ahead, or else the last that is forecast."""


@dataclass(frozen=True)
class Outlook:
    sentence: Message
    caveats: list[Message]


def headline_horizon(forecast: CaseForecast) -> int:
    return min(HEADLINE_WEEKS, forecast.horizons)


def outlook(
    forecast: CaseForecast, place: Place, assessed: DiseaseAssessment | None = None, so_far: float | None = None
) -> Outlook | None:
    """None where there is no forecast. For a district, give its assessment and the running week's count `so_far`."""
    if (quantiles := forecast.of(place)) is None:
        return None
    series, small, horizon = forecast.series, forecast.small, headline_horizon(forecast)
    low, median, high = (_two_digits(one) for one in quantiles[horizon - 1, [0, MEDIAN, -1]])
    if small.hidden(median):
        cases = msg("fewer than {n} cases", n=small.below)
    else:
        cases = plural("about {n} case", "about {n} cases", median) if median else msg("probably no case")
    sentence = msg(
        "Forecast for the week ending {day}: {cases} (90% range: {low} to {high}).",
        day=series.panel.calendar.end(forecast.week + horizon),
        cases=cases,
        low=small.show(low),
        high=small.show(high),
    )
    caveats = _what_is_missing(forecast, place)
    if so_far is not None and so_far > quantiles[0, -1] and not small.hidden(so_far):
        caveats.append(msg("The running week already has more cases than was forecast, so expect more than this."))
    if assessed and (conflict := assessed.conflict_with_cases(place.name, forecast.week, quantiles)):
        caveats.append(conflict)
    if (record := case_record(series.project, series.panel.disease, forecast.week)) and record.was_worse(place):
        worse = msg("In {years}, this forecast did worse here than repeating the last count.", years=record.years)
        caveats.append(worse)
    return Outlook(sentence, caveats)


def weather_in_words(forecast: CaseForecast) -> Message:
    model, name = forecast.model, forecast.series.project.indicator_name
    unused = [name(one) for one in model.tested if one not in model.indicators]
    if not model.tested:
        return msg("The forecast uses no weather: that needs two years of it to test.")
    left_out = msg("These did not improve the forecast of years left out, and are not used: {names}.", names=unused)
    if not model.indicators:
        return left_out
    used = msg(
        "These improved the forecast of years left out, and are used: {names}.", names=[*map(name, model.indicators)]
    )
    return msg("{first} {second}", first=used, second=left_out) if unused else used


def _what_is_missing(forecast: CaseForecast, place: Place) -> list[Message]:
    members, panel, caveats = forecast.districts_in(place), forecast.series.panel, []
    if forecast.estimated[members].any():
        caveats.append(msg("It allows for the late reports that are still to come."))
    elif np.isnan(panel.cases[members, -1]).all() or panel.is_incomplete[members, -1].all():
        caveats.append(msg("It was made without a complete count for this week."))
    if left_out := forecast.left_out(place):
        caveats.append(
            plural(
                "It leaves out {n} district that has too few recent counts.",
                "It leaves out {n} districts that have too few recent counts.",
                left_out,
            )
        )
    return caveats


def _two_digits(cases: float) -> int:
    return int(float(f"{cases:.2g}"))
