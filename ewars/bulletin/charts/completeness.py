"""The share of districts that reported, week by week."""

from ewars.bulletin.charts.design import Design
from ewars.bulletin.charts.gallery import Chart
from ewars.bulletin.charts.kinds import ShareReported
from ewars.bulletin.charts.legends import NO_REPORT, REPORTED
from ewars.core.language import Language, msg
from ewars.ingest.completeness import Completeness


def completeness_chart(completeness: Completeness, language: Language) -> Chart:
    dates = completeness.panel.calendar.starts(completeness.weeks)
    about = msg("Chart of the share of districts that reported each week.")
    kind = ShareReported(language.say(msg("Share of districts")))
    design = Design.of(kind, msg("Districts that reported"), [REPORTED, NO_REPORT], language, height=120)
    return Chart(design, {"date": dates, "share": completeness.reported.mean(axis=0)}, about)
