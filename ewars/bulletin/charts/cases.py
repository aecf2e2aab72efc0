"""The charts of a line list: ages, reporting delays, and the nowcast."""

from collections.abc import Sequence

import numpy as np

from ewars.bulletin.charts import counts, legends
from ewars.bulletin.charts.design import Design
from ewars.bulletin.charts.gallery import Chart
from ewars.bulletin.charts.kinds import Ages, Delays, Nowcast
from ewars.core.arrays import Floats
from ewars.core.language import Language, msg
from ewars.core.privacy import SmallCounts

PER_PERSON_YEARS = msg("per 100,000 person-years")


def age_chart(groups: Sequence[str], values: Floats, language: Language, *, rates: bool, by_sex: bool) -> Chart:
    """`values` has rows for women, men and everyone."""
    columns = {"group": list(groups), "female": values[0], "male": values[1], "everyone": values[2]}
    kind = Ages(language.say(msg("Age")), language.say(PER_PERSON_YEARS if rates else msg("Cases")), by_sex)
    keys = legends.SEXES if by_sex else legends.EVERYONE
    design = Design.of(kind, msg("Cases by age"), [*keys.values()], language, height=180)
    return Chart(design, columns, msg("Chart of the cases by age group."))


def delay_chart(edges: np.ndarray, shares: Floats, language: Language) -> Chart:
    """A bar between each two of `edges`, which are days."""
    columns = {"from": edges[:-1], "to": edges[1:], "share": shares}
    kind = Delays(language.say(msg("Days from onset to report")), language.say(msg("Share of cases")))
    design = Design.of(kind, msg("Reporting delay"), (), language, height=150)
    return Chart(design, columns, msg("Chart of the days from onset to report."))


def nowcast_chart(
    dates: np.ndarray, cases: Floats, incomplete: np.ndarray, estimates: Floats, language: Language, small: SmallCounts
) -> Chart:
    """`estimates` has rows for the median and the ends of the interval, and has passed the small-count rule."""
    columns = {"date": dates, "cases": small.mask(cases), "incomplete": incomplete}
    columns |= dict(zip(("median", "low", "high"), estimates, strict=True))
    if small.active:
        columns["hidden"] = np.where(small.hidden(cases), 0.0, np.nan)
    about = msg("Chart of the cases reported so far, and of those expected in the end.")
    kind, title = Nowcast(language.say(counts.CASES_A_WEEK)), msg("The latest weeks, with late reports")
    keys = [legends.CASES, *counts.gap_keys(small, incomplete=True), legends.NOWCAST, legends.NOWCAST_INTERVAL]
    return Chart(Design.of(kind, title, keys, language, height=150), columns, about)
