"""The reliability plot: how often an outbreak followed, against the probability that was forecast."""

from functools import cache

import altair as alt
import numpy as np

from ewars.bulletin.charts import palette, style
from ewars.bulletin.charts.gallery import Chart
from ewars.bulletin.charts.style import LegendEntry
from ewars.core.language import Language, msg
from ewars.detectors.channel.record import DiseaseRecord
from ewars.detectors.channel.words import MODEL_NAMES

FEWEST_WEEKS = 10
"""A band of probabilities with fewer says nothing, and is not drawn."""
_KEYS = {
    "classic": LegendEntry(MODEL_NAMES["classic"], palette.ORANGE, "triangle-up"),
    "pooled": LegendEntry(MODEL_NAMES["pooled"], palette.BLUE, "circle"),
    "persistence": LegendEntry(MODEL_NAMES["persistence"], palette.TEAL, "square"),
}
_PERFECT = LegendEntry(msg("Exactly as forecast"), palette.GREY, "stroke")


def reliability_chart(record: DiseaseRecord, language: Language) -> Chart:
    bands = [(name, band) for name in _KEYS for band in getattr(record, name).reliability if band.weeks >= FEWEST_WEEKS]
    columns = {
        "model": np.array([name for name, _ in bands]),
        "forecast": np.array([band.probability for _, band in bands]),
        **{
            part: np.array([getattr(band.observed, part) for _, band in bands], dtype=float)
            for part in ("value", "low", "high")
        },
    }
    about = msg("Chart of how often an outbreak followed, against the probability that each model gave.")
    return Chart(_specification(language), columns, about)


@cache
def _specification(language: Language) -> str:
    scale = alt.Scale(domain=[0, 1])
    across = alt.Axis(title=language.say(msg("Forecast probability")), format=".0%", tickCount=5)
    up = alt.Axis(title=language.say(msg("An outbreak followed")), format=".0%", tickCount=5)
    x, y = alt.X("forecast:Q", scale=scale, axis=across), alt.Y("value:Q", scale=scale, axis=up)
    ends = alt.Chart(alt.InlineData([{"forecast": end, "value": end} for end in (0, 1)]))
    layers = [ends.mark_line(color=_PERFECT.colour, strokeDash=[5, 4], strokeWidth=1.5).encode(x=x, y=y)]
    for name, key in _KEYS.items():
        own = alt.Chart().transform_filter(f"datum.model == '{name}'")
        layers += [
            own.mark_rule(color=key.colour).encode(x=x, y=alt.Y("low:Q", scale=scale, axis=up), y2="high:Q"),
            own.mark_point(filled=True, color=key.colour, shape=key.shape, size=70, opacity=1).encode(x=x, y=y),
        ]
    chart = style.panel([*layers, style.legend([*_KEYS.values(), _PERFECT], language)], 280)
    return style.finish(chart, msg("Do the probabilities come true?"), language, over_weeks=False)
