"""The plots of cases by age and by reporting delay, and of outcomes by the probability that was forecast."""

import altair as alt

from ewars.bulletin.charts import kinds, legends, palette
from ewars.bulletin.charts.plots.layers import Plot, plot_of, value_axis


@plot_of.register
def _ages(kind: kinds.Ages) -> Plot:
    x, layers = alt.X("group:N", sort=None, axis={"title": kind.age, "labelAngle": -45, "labelOverlap": True}), []
    for field, key in (legends.SEXES if kind.by_sex else legends.EVERYONE).items():
        groups = alt.Chart().encode(x=x, y=value_axis(field, kind.cases, at_least=1))
        layers += [
            groups.mark_line(color=key.colour),
            groups.mark_point(filled=True, color=key.colour, shape=key.shape, size=60, opacity=1),
        ]
    return Plot(layers, over_weeks=False)


@plot_of.register
def _delays(kind: kinds.Delays) -> Plot:
    days = {"title": kind.days, "grid": False, "format": "d", "tickCount": 7}
    bars = (
        alt.Chart()
        .mark_rect(color=palette.BLUE, stroke=palette.PAPER, strokeWidth=0.5)
        .encode(
            x=alt.X("from:Q", axis=days, scale={"nice": False}),
            x2="to:Q",
            y=value_axis("share", kind.share, at_least=0.05, form=".0%"),
            y2=alt.datum(0),
        )
    )
    return Plot([bars], over_weeks=False)


@plot_of.register
def _reliability(kind: kinds.Reliability) -> Plot:
    scale = {"domain": [0, 1]}
    across, up = ({"title": title, "format": ".0%", "tickCount": 5} for title in (kind.forecast, kind.observed))
    x, y = alt.X("forecast:Q", scale=scale, axis=across), alt.Y("value:Q", scale=scale, axis=up)
    ends = alt.Chart(alt.InlineData([{"forecast": end, "value": end} for end in (0, 1)]))
    layers = [ends.mark_line(color=legends.AS_FORECAST.colour, strokeDash=[5, 4], strokeWidth=1.5).encode(x=x, y=y)]
    for name, key in legends.MODEL_MARKS.items():
        own = alt.Chart().transform_filter(f"datum.model == '{name}'")
        layers += [
            own.mark_rule(color=key.colour).encode(x=x, y=alt.Y("low:Q", scale=scale, axis=up), y2="high:Q"),
            own.mark_point(filled=True, color=key.colour, shape=key.shape, size=70, opacity=1).encode(x=x, y=y),
        ]
    return Plot(layers, over_weeks=False)
