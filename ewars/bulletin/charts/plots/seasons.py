"""The plots of seasons: a usual year, places side by side, and the fitted curve."""

import altair as alt

from ewars.bulletin.charts import kinds, legends
from ewars.bulletin.charts.plots.layers import Plot, area, count_axis, line, marks, plot_of, value_axis, whole_span


def _week_axis(field: str, title: str) -> alt.X:
    axis = {"title": title, "values": [1, 10, 20, 30, 40, 52], "format": "d"}
    return alt.X(f"{field}:Q", scale={"domain": list(kinds.YEAR_EDGES), "nice": False, "zero": False}, axis=axis)


@plot_of.register
def _usual_year(kind: kinds.UsualYear) -> Plot:
    weeks = alt.Chart().encode(x=_week_axis("week", kind.week))
    curve, mean = (value_axis(field, kind.cases, at_least=1) for field in ("curve", "mean"))
    now = weeks.transform_filter("datum.now")
    layers = [
        weeks.mark_line(color=legends.YEAR_MEAN.colour, strokeWidth=1.5, strokeDash=[5, 4]).encode(y=mean),
        weeks.mark_line(color=legends.NINE_WEEK_MEAN.colour, strokeWidth=2.5).encode(y=curve),
        now.mark_point(filled=True, color=legends.THIS_WEEK.colour, size=110, opacity=1).encode(y=curve),
    ]
    return Plot(layers, over_weeks=False)


@plot_of.register
def _compared(kind: kinds.SeasonsCompared) -> Plot:
    y = alt.Y("name:N", sort=alt.EncodingSortField("order", op="min"), axis={"title": None, "labelLimit": 130})

    def only(piece: str) -> alt.Chart:
        return alt.Chart().transform_filter(f"datum.kind == '{piece}'").encode(x=_week_axis("from", kind.week), y=y)

    layers = [
        only("above").mark_bar(color=legends.HIGH_SEASON.colour, size=14).encode(x2="to:Q"),
        only("interval").mark_rule(color=legends.PEAK_INTERVAL.colour, strokeWidth=2).encode(x2="to:Q"),
        only("peak").mark_point(filled=True, color=legends.PEAK.colour, size=55, opacity=1),
    ]
    return Plot(layers, over_weeks=False)


@plot_of.register
def _fitted_curve(kind: kinds.FittedCurve) -> Plot:
    layers = [
        whole_span(),
        area(count_axis("low", kind.cases), legends.FITTED_INTERVAL.colour).encode(y2="high:Q"),
        line(count_axis("cases", kind.cases), legends.OBSERVED.colour, width=0.7),
        line(count_axis("value", kind.cases), legends.FITTED.colour, width=1.6),
        marks("isValid(datum.hidden)", count_axis("hidden", kind.cases), legends.HIDDEN, size=10),
    ]
    return Plot(layers)
