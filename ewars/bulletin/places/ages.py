"""This year's cases by age and sex, where a line list has them."""

import numpy as np

from ewars.analysis.season.incidence import USUAL_AGE_GROUPS
from ewars.analysis.season.population import SEXES
from ewars.bulletin.charts.cases import age_chart
from ewars.bulletin.charts.gallery import ChartFigure
from ewars.bulletin.seasons.incidence import group_names
from ewars.bulletin.site import Site
from ewars.core.arrays import Ints
from ewars.gather.case_arrays import CaseArrays


def age_figure(site: Site, disease: str, rows: Ints) -> ChartFigure | None:
    """`rows` are those of the place's districts. The one after the last stands for an unknown district."""
    if (listed := CaseArrays.of(site.assessment.table, disease)) is None:
        return None
    listed = listed.under(site.small_counts)
    first = site.calendar.year_span(site.calendar.week(site.week).year)[0]
    chosen = np.isin(listed.row, rows) & (listed.week >= first) & (listed.week <= site.week) & (listed.age >= 0)
    if not chosen.any():
        return None
    group, sexes = np.searchsorted(USUAL_AGE_GROUPS, listed.age[chosen], side="right") - 1, [*map(listed.of_sex, SEXES)]
    cases = [np.bincount(group, (listed.size * among)[chosen], len(USUAL_AGE_GROUPS)) for among in (*sexes, chosen)]
    shown, by_sex = site.small_counts.mask(site.small_counts.blurred(cases)), bool(np.any(cases[:2]))
    return site.gallery.add(age_chart(group_names(USUAL_AGE_GROUPS), shown, site.language, rates=False, by_sex=by_sex))
