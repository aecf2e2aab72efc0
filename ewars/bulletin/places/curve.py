"""The weekly cases of a region or the country, against earlier years."""

import numpy as np

from ewars.analysis.totals import Totals
from ewars.bulletin.charts.district import district_chart
from ewars.bulletin.charts.gallery import Chart
from ewars.bulletin.site import Site
from ewars.core.arrays import Floats
from ewars.core.language import msg
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.detectors.chart_data import WEEKS_AHEAD, ChartData, Layer, ThresholdLine


def curve_chart(site: Site, totals: Totals, fan: Floats | None) -> Chart:
    panel, small, past = totals.curve(""), site.small_counts, totals.past_curve[None]
    columns = np.arange(len(panel.weeks) + WEEKS_AHEAD)
    earlier = small.mask(totals.disease.in_earlier_years(past, columns)[:, 0].round())
    lines = [
        ThresholdLine(
            f"year_{back}",
            msg("Earlier years") if back else msg("A year before"),
            values[:-WEEKS_AHEAD],
            "past" if back else "warning",
            ahead=values[-WEEKS_AHEAD:],
        )
        for back, values in enumerate(earlier)
        if not np.isnan(values[-WEEKS_A_YEAR:]).all()
    ]
    limit = totals.usual_range(columns)[1].round()
    band = Layer("limit", msg("Usual range"), limit[:-WEEKS_AHEAD], ahead=limit[-WEEKS_AHEAD:])
    data = ChartData(
        msg("Cases against earlier years"),
        msg("Chart of the last year's weekly cases against the same weeks of earlier years."),
        usual_range=None if np.isnan(limit).all() else band,
        lines=lines[::-1],
    )
    return district_chart(panel, "", data, site.language, small, fan=fan, height=190)
