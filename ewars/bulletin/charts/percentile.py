"""A region's counts against its warning and epidemic values, with the epidemics shaded."""

from functools import cache

import numpy as np

from ewars.bulletin.charts import counts, palette, style
from ewars.bulletin.charts.gallery import Chart
from ewars.bulletin.charts.style import LegendEntry
from ewars.core.language import Language, msg
from ewars.core.privacy import SmallCounts
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.detectors.percentile.assessment import PercentileAssessment

WARNING = LegendEntry(msg("Warning value"), palette.TEAL, "stroke")
REJECTED = LegendEntry(msg("90th percentile, not used"), palette.GREY, "stroke")
EPIDEMIC = LegendEntry(msg("Epidemic value"), palette.RED, "stroke")
SHADE = LegendEntry(msg("Epidemic"), palette.PALE_RED, "square")


def trend_chart(
    disease: PercentileAssessment, district: str, weeks: slice, language: Language, small: SmallCounts
) -> Chart:
    row = disease.panel.row_of[district]
    values, shaded = disease.values[row], disease.epidemics[row, weeks]
    lower = None if values is None else WARNING if values.warning_value else REJECTED if values.record else None
    columns = counts.count_columns(disease, district, weeks, small) | {
        "shaded": shaded,
        "lower": np.full(len(shaded), disease.candidate[row] if lower else np.nan),
        "upper": np.full(len(shaded), disease.epidemic_value[row]),
    }
    about = msg("Chart of weekly cases against the warning and epidemic values, with the epidemics shaded.")
    dense = len(shaded) > 2 * WEEKS_A_YEAR
    return Chart(_specification(language, small, lower is REJECTED, dense, "incomplete" in columns), columns, about)


@cache
def _specification(language: Language, small: SmallCounts, rejected: bool, dense: bool, incomplete: bool) -> str:
    lower = REJECTED if rejected else WARNING
    layers = [
        style.whole_span(),
        style.shading("datum.shaded", SHADE.colour),
        counts.silent_weeks(),
        style.line(counts.count_axis("cases", language), counts.CASES.colour, width=0.9 if dense else 2),
        style.line(counts.count_axis("lower", language), lower.colour, width=1.5, dashed=True),
        style.line(counts.count_axis("upper", language), EPIDEMIC.colour, width=1.5),
        counts.hidden_weeks(counts.count_axis("hidden", language)),
        counts.incomplete_weeks(counts.count_axis("cases", language)),
        style.legend([counts.CASES, SHADE, lower, EPIDEMIC, *counts.gap_keys(small, incomplete=incomplete)], language),
    ]
    return style.finish(style.panel(layers, 150), msg("Cases against the warning values"), language)
