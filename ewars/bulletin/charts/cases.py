"""The charts of a line list: ages, reporting delays, and the nowcast."""

from collections.abc import Sequence
from functools import cache

import altair as alt
import numpy as np

from ewars.bulletin.charts import counts, palette, style
from ewars.bulletin.charts.gallery import Chart
from ewars.bulletin.charts.style import LegendEntry
from ewars.core.arrays import Floats
from ewars.core.language import Language, msg
from ewars.core.privacy import SmallCounts

FEMALE = LegendEntry(msg("Female"), palette.ORANGE, "circle")
MALE = LegendEntry(msg("Male"), palette.BLUE, "square")
EVERYONE = LegendEntry(msg("All"), palette.INK, "diamond")
ESTIMATE = LegendEntry(msg("Expected in the end"), palette.ORANGE, "circle")
INTERVAL = LegendEntry(msg("90% interval"), palette.ORANGE, "stroke")
PER_PERSON_YEARS = msg("per 100,000 person-years")


def age_chart(groups: Sequence[str], values: Floats, language: Language, *, rates: bool, by_sex: bool) -> Chart:
    """`values` has rows for women, men and everyone."""
    columns = {"group": list(groups), "female": values[0], "male": values[1], "everyone": values[2]}
    return Chart(_ages(language, rates, by_sex), columns, msg("Chart of the cases by age group."))


def delay_chart(edges: np.ndarray, shares: Floats, language: Language) -> Chart:
    """A bar between each two of `edges`, which are days."""
    columns = {"from": edges[:-1], "to": edges[1:], "share": shares}
    return Chart(_delays(language), columns, msg("Chart of the days from onset to report."))


def nowcast_chart(
    dates: np.ndarray, cases: Floats, incomplete: np.ndarray, estimates: Floats, language: Language, small: SmallCounts
) -> Chart:
    """`estimates` has rows for the median and the ends of the interval, and has passed the small-count rule."""
    columns = {"date": dates, "cases": small.mask(cases), "incomplete": incomplete}
    columns |= dict(zip(("median", "low", "high"), estimates, strict=True))
    if small.active:
        columns["hidden"] = np.where(small.hidden(cases), 0.0, np.nan)
    about = msg("Chart of the cases reported so far, and of those expected in the end.")
    return Chart(_nowcast(language, small), columns, about)


@cache
def _ages(language: Language, rates: bool, by_sex: bool) -> str:
    x = alt.X("group:N", sort=None, axis=alt.Axis(title=language.say(msg("Age")), labelAngle=-45, labelOverlap=True))
    title = language.say(PER_PERSON_YEARS if rates else msg("Cases"))
    keys = {"female": FEMALE, "male": MALE} if by_sex else {"everyone": EVERYONE}
    layers = [style.legend(list(keys.values()), language)]
    for field, key in keys.items():
        groups = alt.Chart().encode(x=x, y=style.value_axis(field, title, at_least=1))
        layers += [
            groups.mark_line(color=key.colour),
            groups.mark_point(filled=True, color=key.colour, shape=key.shape, size=60, opacity=1),
        ]
    return style.finish(style.panel(layers, 180), msg("Cases by age"), language, over_weeks=False)


@cache
def _delays(language: Language) -> str:
    days = alt.Axis(title=language.say(msg("Days from onset to report")), grid=False, format="d", tickCount=7)
    bars = (
        alt.Chart()
        .mark_rect(color=palette.BLUE, stroke=palette.PAPER, strokeWidth=0.5)
        .encode(
            x=alt.X("from:Q", axis=days, scale=alt.Scale(nice=False)),
            x2="to:Q",
            y=style.value_axis("share", language.say(msg("Share of cases")), at_least=0.05, form=".0%"),
            y2=alt.datum(0),
        )
    )
    return style.finish(style.panel([bars], 150), msg("Reporting delay"), language, over_weeks=False)


@cache
def _nowcast(language: Language, small: SmallCounts) -> str:
    interval = alt.Chart().transform_filter("isValid(datum.high)").mark_rule(color=INTERVAL.colour, strokeWidth=2)
    layers = [
        style.whole_span(),
        counts.silent_weeks(),
        interval.encode(x=style.time_axis(), y=counts.count_axis("low", language), y2="high:Q"),
        style.line(counts.count_axis("cases", language), counts.CASES.colour),
        counts.hidden_weeks(counts.count_axis("hidden", language)),
        counts.incomplete_weeks(counts.count_axis("cases", language)),
        style.marks("isValid(datum.median)", counts.count_axis("median", language), ESTIMATE),
        style.legend([counts.CASES, *counts.gap_keys(small, incomplete=True), ESTIMATE, INTERVAL], language),
    ]
    return style.finish(style.panel(layers, 150), msg("The latest weeks, with late reports"), language)
