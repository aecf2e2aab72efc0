"""The share of districts that reported, week by week."""

from functools import cache

from ewars.bulletin.charts import palette, style
from ewars.bulletin.charts.gallery import Chart
from ewars.bulletin.charts.style import LegendEntry
from ewars.core.language import Language, msg
from ewars.ingest.completeness import Completeness

REPORTED = LegendEntry(msg("Reported"), palette.BLUE, "square")


def completeness_chart(completeness: Completeness, language: Language) -> Chart:
    dates = completeness.panel.calendar.starts(completeness.weeks)
    about = msg("Chart of the share of districts that reported each week.")
    return Chart(_specification(language), {"date": dates, "share": completeness.reported.mean(axis=0)}, about)


@cache
def _specification(language: Language) -> str:
    share = style.value_axis("share", language.say(msg("Share of districts")), at_least=1, form=".0%")
    absent = LegendEntry(msg("No report"), palette.PALE_GREY, "square")
    layers = [
        style.shading("datum.share < 1", absent.colour),
        style.area(share, REPORTED.colour, steps=True),
        style.legend([REPORTED, absent], language),
    ]
    return style.finish(style.panel(layers, 120), msg("Districts that reported"), language)
