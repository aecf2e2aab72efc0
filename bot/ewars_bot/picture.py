"""The chart of a district's page in the bulletin, as a PNG."""

from ewars.bulletin.charts.district import district_chart
from ewars.bulletin.charts.drawing import png
from ewars.core.arrays import Floats
from ewars.core.language import Language
from ewars.core.privacy import SmallCounts
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.detectors.assessment import DiseaseAssessment


def picture(
    assessed: DiseaseAssessment, district: str, until: int, language: Language, fan: Floats | None = None
) -> bytes:
    """Draws the year up to `until`, and the `fan` of the forecast made then.

    Members see their own districts' counts in full.
    """
    end = until - assessed.panel.first + 1
    small = SmallCounts(assessed.panel.suppressed_below)
    weeks = slice(max(end - WEEKS_A_YEAR, 0), end)
    chart = district_chart(assessed.panel, district, assessed.chart_data(district), language, small, weeks, fan=fan)
    return png(chart.design, chart.plain_columns())
