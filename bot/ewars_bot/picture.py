"""The chart of a district's page in the bulletin, as a PNG."""

from ewars.bulletin.charts.channel import EwarsCharts
from ewars.bulletin.charts.counts import counts_chart
from ewars.bulletin.charts.drawing import png
from ewars.bulletin.charts.percentile import trend_chart
from ewars.core.language import Language
from ewars.core.privacy import NOTHING_HIDDEN
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.detectors.assessment import DiseaseAssessment
from ewars.detectors.channel.assessment import EwarsAssessment
from ewars.detectors.percentile.assessment import PercentileAssessment


def picture(assessed: DiseaseAssessment, district: str, until: int, language: Language) -> bytes:
    """Members see their own districts' counts in full."""
    end = until - assessed.panel.first + 1
    weeks = slice(max(end - WEEKS_A_YEAR, 0), end)
    if isinstance(assessed, EwarsAssessment):
        chart = EwarsCharts(assessed, district, language, NOTHING_HIDDEN).combined(weeks)
    elif isinstance(assessed, PercentileAssessment):
        chart = trend_chart(assessed, district, weeks, language, NOTHING_HIDDEN)
    else:
        chart = counts_chart(assessed, district, language, NOTHING_HIDDEN)
    return png(chart.specification, chart.plain_columns())
