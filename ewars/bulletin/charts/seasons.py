"""The charts of seasons: a usual year, places side by side, and the fitted curve."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import altair as alt
import numpy as np

from ewars.bulletin.charts import counts, palette, style
from ewars.bulletin.charts.gallery import Chart
from ewars.bulletin.charts.style import LegendEntry
from ewars.core.arrays import Floats
from ewars.core.language import Language, msg
from ewars.core.privacy import SmallCounts
from ewars.core.weeks import WEEKS_A_YEAR, slot_of_year
from ewars.methods.season.summary import Curve, Interval

CURVE = LegendEntry(msg("9-week mean"), palette.BLUE, "stroke")
MEAN = LegendEntry(msg("Mean of the year"), palette.GREY, "stroke")
NOW = LegendEntry(msg("This week"), palette.ORANGE, "circle")
ABOVE = LegendEntry(msg("Above the year's mean"), palette.PALE_BLUE, "square")
PEAK = LegendEntry(msg("Peak week"), palette.INK, "circle")
PEAK_INTERVAL = LegendEntry(msg("95% interval"), palette.INK, "stroke")
OBSERVED = LegendEntry(msg("Cases"), palette.GREY, "stroke")
FITTED = LegendEntry(msg("Fitted curve"), palette.BLUE, "stroke")
BAND = LegendEntry(msg("95% interval"), palette.PALE_BLUE, "square")
_WEEKS = np.arange(1, WEEKS_A_YEAR + 1)
_EDGES = (0.5, WEEKS_A_YEAR + 0.5)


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
    return Chart(_usual_year(language), columns, msg("Chart of the mean cases in each week of the year."))


def comparison_chart(places: Sequence[Compared], language: Language) -> Chart:
    rows = [(place.name, order, *piece) for order, place in enumerate(places) for piece in _pieces(place)]
    columns = dict(zip(("name", "order", "kind", "from", "to"), zip(*rows, strict=True), strict=True))
    specification = _comparison(language, len(places), any(place.interval for place in places))
    return Chart(specification, columns, msg("Chart of each place's high season and peak week."))


def fit_chart(dates: np.ndarray, cases: Floats, curve: Curve, language: Language, small: SmallCounts) -> Chart:
    columns = {"date": dates, "cases": small.mask(cases), "hidden": np.where(small.hidden(cases), 0.0, np.nan)}
    columns |= {name: np.array(values, dtype=float) for name, values in vars(curve).items()}
    return Chart(_fit(language, small), columns, msg("Chart of the weekly cases, with the fitted curve."))


def _pieces(place: Compared) -> Iterator[tuple[str, float, float]]:
    yield "peak", place.peak, place.peak
    edges = np.flatnonzero(np.diff(np.r_[False, place.above, False])) + 0.5
    for first, last in edges.reshape(-1, 2):
        yield "above", first, last
    if found := place.interval:
        over_new_year = found.low > found.high
        for ends in [(found.low, _EDGES[1]), (_EDGES[0], found.high)] if over_new_year else [(found.low, found.high)]:
            yield "interval", *ends


def _week_axis(field: str, language: Language) -> alt.X:
    axis = alt.Axis(title=language.say(msg("Week of the year")), values=[1, 10, 20, 30, 40, 52], format="d")
    return alt.X(f"{field}:Q", scale=alt.Scale(domain=list(_EDGES), nice=False, zero=False), axis=axis)


@cache
def _usual_year(language: Language) -> str:
    weeks, title = alt.Chart().encode(x=_week_axis("week", language)), language.say(msg("Cases a week"))
    curve, mean = (style.value_axis(field, title, at_least=1) for field in ("curve", "mean"))
    layers = [
        weeks.mark_line(color=MEAN.colour, strokeWidth=1.5, strokeDash=[5, 4]).encode(y=mean),
        weeks.mark_line(color=CURVE.colour, strokeWidth=2.5).encode(y=curve),
        weeks.transform_filter("datum.now")
        .mark_point(filled=True, color=NOW.colour, size=110, opacity=1)
        .encode(y=curve),
        style.legend([CURVE, MEAN, NOW], language),
    ]
    return style.finish(style.panel(layers, 130), msg("A usual year"), language, over_weeks=False)


@cache
def _comparison(language: Language, places: int, intervals: bool) -> str:
    y = alt.Y("name:N", sort=alt.EncodingSortField("order", op="min"), axis=alt.Axis(title=None, labelLimit=130))

    def of_kind(kind: str) -> alt.Chart:
        return alt.Chart().transform_filter(f"datum.kind == '{kind}'").encode(x=_week_axis("from", language), y=y)

    layers = [
        of_kind("above").mark_bar(color=ABOVE.colour, size=14).encode(x2="to:Q"),
        of_kind("interval").mark_rule(color=PEAK_INTERVAL.colour, strokeWidth=2).encode(x2="to:Q"),
        of_kind("peak").mark_point(filled=True, color=PEAK.colour, size=55, opacity=1),
        style.legend([ABOVE, PEAK, *[PEAK_INTERVAL] * intervals], language),
    ]
    panel = style.panel(layers, 20 * places).properties(width=style.WIDTH - 80)
    return style.finish(panel, msg("The season in each place"), language, over_weeks=False)


@cache
def _fit(language: Language, small: SmallCounts) -> str:
    layers = [
        style.whole_span(),
        style.area(counts.count_axis("low", language), BAND.colour).encode(y2="high:Q"),
        style.line(counts.count_axis("cases", language), OBSERVED.colour, width=0.7),
        style.line(counts.count_axis("value", language), FITTED.colour, width=1.6),
        style.marks("isValid(datum.hidden)", counts.count_axis("hidden", language), counts.HIDDEN, size=10),
        style.legend([OBSERVED, FITTED, BAND, *[counts.HIDDEN] * small.active], language),
    ]
    return style.finish(style.panel(layers, 170), msg("Cases and the fitted curve"), language)
