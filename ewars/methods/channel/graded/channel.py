"""The robust channel: the usual count of each week of the year, and the limit above which a count is unusual."""

import numpy as np

from ewars.core.arrays import Floats, Ints, Mask, known_median, known_quantile
from ewars.core.weeks import WEEKS_A_YEAR
from ewars.methods.channel.limits import DEFAULT_Z, PER, Baseline, by_year, incidence
from ewars.methods.runs import share, shifted, window_mean, window_sum

YEARS = 5
LEAST_EXCESS = 3
"""The limit lies at least this many cases above the usual count."""
STEADY_RATIO, VOLATILE_RATIO = 1.6, 2.2
"""The limit is at least this many times the usual count, in a series whose years are alike, and in one where not."""
PANDEMIC_YEARS = (2020, 2021, 2022)
_OWN_SEASON_CASES = 1.8
"""At this many cases a week, a district's own season and its region's weigh the same."""
_REGION_WEEKS = 3
"""The region's dispersion counts for as much as this many of a district's weeks with large counts."""


def robust_channel(baseline: Baseline, fewest_years: int = 2) -> tuple[Floats, Floats]:
    """The usual rate in weeks 1 to 52, and a spread such that usual + z · spread is the limit at the default z.

    The usual rate is the median, over the latest five years, of the centred 7-week mean. So two epidemic years in five
    do not lift it, and two quiet ones do not sink it. The limit is the highest of three lines: some times the usual,
    three cases more than usual, and what the noise of weekly counts alone seldom reaches.
    """
    cases = np.where(pandemic_lull(baseline), np.nan, baseline.cases)
    if not cases.shape[1]:
        return np.full((len(cases), WEEKS_A_YEAR), np.nan), np.full((len(cases), WEEKS_A_YEAR), np.nan)
    regions = np.zeros(len(cases), dtype=np.int64) if baseline.regions is None else baseline.regions
    # The work is done in cases, at each district's population in its last baseline week.
    latest = cases.shape[1] - 1 - np.argmax(~np.isnan(cases[:, ::-1]), axis=1)[:, None]
    thousands = np.take_along_axis(baseline.population, latest, axis=1) / PER
    extra = dispersion(cases, regions)[:, None]
    years = _latest_years(
        _seven_week_mean(incidence(cases, baseline.population) * thousands, extra), baseline.week_numbers
    )
    seen = np.sum(~np.isnan(years), axis=-1, dtype=float)
    seen[seen < fewest_years] = np.nan
    # Of two years that lie far apart, either may be the usual one. Calm in an epidemic is the worse mistake.
    typical = np.minimum(known_median(years), (1.25 + extra) * known_median(years, lower=True))
    usual = _with_regional_season(_smoothed(np.where(np.isnan(seen), np.nan, typical)), regions)
    ratio = _ratio(years, usual)
    # A large dispersion is poorly known, and in a steady series a high week is less likely to be the start of anything.
    score = np.minimum(2.4 + 3 * extra + VOLATILE_RATIO - ratio, 4)
    limit = np.maximum(np.maximum(ratio * usual, usual + LEAST_EXCESS), noise_limit(usual, extra, seen, score))
    return usual / thousands, (limit - usual) / DEFAULT_Z / thousands


def pandemic_lull(baseline: Baseline) -> Mask:
    """The weeks of those years of the COVID-19 pandemic that had under half the cases of the years on either side.

    Other quiet years stay in: they may be the start of a lasting fall, which a baseline has to follow.
    """
    lull, years = np.zeros(baseline.cases.shape, dtype=bool), baseline.years
    if not np.isin(years, PANDEMIC_YEARS).any():
        return lull

    def weekly_mean(year: int) -> Floats:
        counts = baseline.cases[:, years == year]
        weeks = np.sum(~np.isnan(counts), axis=1, dtype=float)
        return share(np.nansum(counts, axis=1), np.where(weeks >= WEEKS_A_YEAR / 2, weeks, 0))

    before, after = (
        np.column_stack([weekly_mean(first + step) for step in range(3)])
        for first in (PANDEMIC_YEARS[0] - 3, PANDEMIC_YEARS[-1] + 1)
    )
    normal = np.fmin(known_median(before, lower=True), known_median(after, lower=True))
    for year in PANDEMIC_YEARS:
        lull[:, years == year] = ((weekly_mean(year) < normal / 2) & (normal >= 1))[:, None]
    left = np.sum(~np.isnan(baseline.cases) & ~lull, axis=1, keepdims=True)
    return lull & (left >= 2 * WEEKS_A_YEAR)


def dispersion(cases: Floats, regions: Ints) -> Floats:
    """Each district's φ in variance = mean + φ · mean², drawn towards its region's where it has few cases.

    It is a moment estimate from how far each week lies from the mean of its two neighbours, whose variance is 1.5 times
    a week's. Seasons and epidemics are smooth at that scale, so they do not count as noise.
    """
    level = window_mean(cases, -2, 2)
    variance = (cases - (shifted(cases, -1) + shifted(cases, 1)) / 2) ** 2 / 1.5
    weight = np.where(np.isnan(variance), np.nan, 1 / (level + 3) ** 2)
    # The cap keeps one mistyped count from passing for noise in every week.
    extra = np.nansum(np.minimum(weight * (variance - level), 8), axis=1)
    evidence = np.nansum(weight * level**2, axis=1)
    regional = (np.bincount(regions, extra) / (np.bincount(regions, evidence) + _REGION_WEEKS))[regions]
    return np.maximum((extra + _REGION_WEEKS * regional) / (evidence + _REGION_WEEKS), 0)


def noise_limit(usual: Floats, dispersion: Floats, years: Floats, score: Floats) -> Floats:
    """The quantile at a normal `score` of the recent mean of negative binomial counts, after Wilson and Hilferty.

    That mean has 3/8 of a week's variance, and the usual count has an error of its own, from so many `years`.
    """
    mean = usual + 0.05
    spread = (1 / mean + dispersion) * (3 / 8 + 1 / (6 * years)) / 9
    return mean * np.maximum(1 - spread + score * np.sqrt(spread), 0) ** 3


def _latest_years(values: Floats, week_numbers: Ints) -> Floats:
    """Districts × weeks 1 to 52 × the value in each of the latest `YEARS` that have that week."""
    table = np.moveaxis(by_year(values, week_numbers), 0, -1)
    later = np.cumsum(~np.isnan(table[..., ::-1]), axis=-1, dtype=np.int16)[..., ::-1]
    return np.sort(np.where(later <= YEARS, table, np.nan), axis=-1)[..., :YEARS]


def _seven_week_mean(cases: Floats, dispersion: Floats) -> Floats:
    """The centred mean or, where most of the seven weeks lie further below it than noise explains, the mean of those.

    Otherwise a backlog, or the edge of an epidemic, would count against the usual weeks beside it.
    """
    total, weeks = window_sum(cases, -3, 3)
    mean, low_total, low_weeks = share(total, weeks), np.zeros(cases.shape), np.zeros(cases.shape)
    far_below = (mean - LEAST_EXCESS) / (2 + 40 * dispersion)
    for offset in range(-3, 4):
        other = shifted(cases, offset)
        low_total += np.where(low := other < far_below, other, 0)
        low_weeks += low
    return np.where(np.isnan(cases), np.nan, np.where(2 * low_weeks > weeks, share(low_total, low_weeks), mean))


def _smoothed(values: Floats) -> Floats:
    """The centred 5-week mean, around the year."""
    around = values[:, np.arange(-2, WEEKS_A_YEAR + 2) % WEEKS_A_YEAR]
    return np.where(np.isnan(values), np.nan, window_mean(around, -2, 2)[:, 2:-2])


def _with_regional_season(usual: Floats, regions: Ints) -> Floats:
    """Draws a sparse district towards its own yearly mean, spread over the year as its region's cases are."""
    whole_year = np.where(np.isnan(usual).any(axis=1, keepdims=True), 0, usual)
    totals = np.ones((regions.max(initial=0) + 1, WEEKS_A_YEAR))
    np.add.at(totals, regions, whole_year)
    season = (totals / totals.mean(axis=1, keepdims=True))[regions]
    known = ~np.isnan(usual)
    borrowed = season * share(np.nansum(usual, axis=1), np.sum(season * known, axis=1))[:, None]
    cases = np.maximum(usual, borrowed)
    own = cases / (cases + _OWN_SEASON_CASES)
    return own * usual + (1 - own) * borrowed


def _ratio(years: Floats, usual: Floats) -> Floats:
    """How many times the usual is unusual, from how far the past years rose above it.

    That is measured at their 70th percentile, which one epidemic year in five does not reach. It is about 0.4 standard
    deviations of the log ratio, so 8 times that is some three.
    """
    above = np.log((years + 0.5) / (usual[..., None] + 0.5)).reshape(len(usual), -1)
    return np.clip(np.exp(8 * known_quantile(above, 0.7)), STEADY_RATIO, VOLATILE_RATIO)[:, None]
