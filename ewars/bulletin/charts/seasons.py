"""The charts of seasons: a usual year, places side by side, and the fitted curve."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ewars.bulletin.charts import counts, legends
from ewars.bulletin.charts.design import WIDTH, Design
from ewars.bulletin.charts.gallery import Chart
from ewars.bulletin.charts.kinds import YEAR_EDGES, FittedCurve, SeasonsCompared, UsualYear
from ewars.core.arrays import Floats
from ewars.core.language import Language, msg
from ewars.core.privacy import SmallCounts
from ewars.core.weeks import WEEKS_A_YEAR, slot_of_year
from ewars.methods.season.summary import Curve, Interval

_WEEKS = np.arange(1, WEEKS_A_YEAR + 1)
_WEEK_OF_YEAR = msg("Week of the year")


@dataclass(frozen=True, eq=False)
class Compared:
    """A place in the picture of all places. No two have the same `name`."""

    name: str
    above: np.ndarray
    """Marks the weeks of the year in which the curve is above its mean."""
    peak: float
    interval: Interval | None


def usual_year_chart(curve: Floats, mean: float, week_number: int, language: Language) -> Chart:
    columns = {
        "week": _WEEKS,
        "curve": curve,
        "mean": np.full(WEEKS_A_YEAR, mean),
        "now": slot_of_year(week_number) + 1 == _WEEKS,
    }
    kind = UsualYear(language.say(_WEEK_OF_YEAR), language.say(counts.CASES_A_WEEK))
    keys = [legends.NINE_WEEK_MEAN, legends.YEAR_MEAN, legends.THIS_WEEK]
    design = Design.of(kind, msg("A usual year"), keys, language, height=130)
    return Chart(design, columns, msg("Chart of the mean cases in each week of the year."))


def comparison_chart(places: Sequence[Compared], language: Language) -> Chart:
    rows = [(place.name, order, *piece) for order, place in enumerate(places) for piece in _pieces(place)]
    columns = dict(zip(("name", "order", "kind", "from", "to"), zip(*rows, strict=True), strict=True))
    kind, title = SeasonsCompared(language.say(_WEEK_OF_YEAR)), msg("The season in each place")
    keys = [legends.HIGH_SEASON, legends.PEAK, *[legends.PEAK_INTERVAL] * any(place.interval for place in places)]
    design = Design.of(kind, title, keys, language, height=20 * len(places), width=WIDTH - 80)
    return Chart(design, columns, msg("Chart of each place's high season and peak week."))


def fit_chart(dates: np.ndarray, cases: Floats, curve: Curve, language: Language, small: SmallCounts) -> Chart:
    columns = {"date": dates, "cases": small.mask(cases), "hidden": np.where(small.hidden(cases), 0.0, np.nan)}
    columns |= {name: np.array(values, dtype=float) for name, values in vars(curve).items()}
    kind = FittedCurve(language.say(counts.CASES_A_WEEK))
    keys = [legends.OBSERVED, legends.FITTED, legends.FITTED_INTERVAL, *[legends.HIDDEN] * small.active]
    design = Design.of(kind, msg("Cases and the fitted curve"), keys, language, height=170)
    return Chart(design, columns, msg("Chart of the weekly cases, with the fitted curve."))


def _pieces(place: Compared) -> Iterator[tuple[str, float, float]]:
    yield "peak", place.peak, place.peak
    edges = np.flatnonzero(np.diff(np.r_[False, place.above, False])) + 0.5
    for first, last in edges.reshape(-1, 2):
        yield "above", first, last
    if found := place.interval:
        over_new_year, (start, end) = found.low > found.high, YEAR_EDGES
        for ends in [(found.low, end), (start, found.high)] if over_new_year else [(found.low, found.high)]:
            yield "interval", *ends
