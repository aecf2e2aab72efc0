"""The robust channel: the usual count of each week of the year, and the limit above which a count is unusual."""

import numpy as np

from ewars.core.arrays import Floats, Ints, Mask, known_quantile
from ewars.core.weeks import WEEKS_A_YEAR, slot_of_year
from ewars.methods.channel.limits import DEFAULT_Z, PER, Baseline, incidence
from ewars.methods.runs import share, shifted, window_mean, window_sum
from ewars.methods.usual import FEWEST_YEARS, YEARS, usual_counts

RATIO, STEADY_RATIO = 2.25, 1.6
"""The limit is at least this many times the usual count or, if that is less, this many times a busy quarter's."""
LEAST_EXCESS = 3
"""The limit lies at least this many cases above the usual count."""
PANDEMIC_YEARS = (2020, 2021, 2022)
_QUARTER = 13


def robust_channel(baseline: Baseline) -> tuple[Floats, Floats]:
    """The usual rate in weeks 1 to 52, and a spread such that usual + z · spread is the limit at the default z.

    The limit is the highest of three lines: some times the usual, three cases more than usual, and what the noise of
    weekly counts alone seldom reaches.
    """
    counts = np.where(pandemic_lull(baseline), np.nan, baseline.cases)
    if not counts.shape[1]:
        return np.full((len(counts), WEEKS_A_YEAR), np.nan), np.full((len(counts), WEEKS_A_YEAR), np.nan)
    # The work is done in cases, at each district's population in its last baseline week.
    latest = counts.shape[1] - 1 - np.argmax(~np.isnan(counts[:, ::-1]), axis=1)[:, None]
    thousands = np.take_along_axis(baseline.population, latest, axis=1) / PER
    cases = incidence(counts, baseline.population) * thousands
    if baseline.new_normal is not None:
        cases = at_new_normal(cases, baseline.week_numbers, baseline.new_normal)
    usual = usual_counts(cases, baseline.week_numbers)
    busy = np.fmax(busy_quarter(cases, usual[:, slot_of_year(baseline.week_numbers)]), 1)[:, None]
    # The median is of the middle year, which lies two years before the latest.
    usual *= steady_growth(cases, latest)[:, None] ** (YEARS // 2)
    # Where the past has had no epidemics, a high week is less likely to be the start of one.
    noise = noise_limit(usual, dispersion(counts)[:, None], score=2 + 1.5 / busy**2)
    lines = np.minimum(RATIO, STEADY_RATIO * busy) * usual, usual + LEAST_EXCESS, noise
    return usual / thousands, (np.max(lines, axis=0) - usual) / DEFAULT_Z / thousands


def at_new_normal(cases: Floats, week_numbers: Ints, since: Mask) -> Floats:
    """Scales the counts from before a lasting change to the size of the first year `since`, and so keeps their season.

    One is added to each count first, so that a past of zeros can be scaled too.
    """
    first_year = since & (np.cumsum(since) <= WEEKS_A_YEAR)
    before = usual_counts(np.where(since, np.nan, cases), week_numbers)[:, slot_of_year(week_numbers[first_year])]
    seen = cases[:, first_year]
    factor = share(np.nansum(seen + 1 + 0 * before, axis=1), np.nansum(before + 1 + 0 * seen, axis=1))[:, None]
    return np.where(since | np.isnan(factor), cases, np.maximum((cases + 1) * factor - 1, 0))


def busy_quarter(cases: Floats, usual: Floats) -> Floats:
    """How many times the usual cases the busiest tenth of the past quarters had. It is near 1 in a steady series."""
    seen, expected = (window_sum(one, 1 - _QUARTER, 0)[0] for one in (cases + 0 * usual, usual + 0 * cases))
    return known_quantile(np.where(np.isnan(cases + usual), np.nan, (seen + 1) / (expected + 1)), 0.9)


def steady_growth(cases: Floats, latest: Ints) -> Floats:
    """The smallest rise from one year to the next in the five years up to each row's `latest` column, or else 1.

    Reporting that improves year after year has one. Epidemics come and go, and have none.
    """
    columns = latest[..., None] - np.arange(YEARS * WEEKS_A_YEAR)[::-1].reshape(YEARS, WEEKS_A_YEAR)
    years = np.where(columns < 0, np.nan, cases[np.arange(len(cases))[:, None, None], np.maximum(columns, 0)])
    weeks = np.sum(~np.isnan(years), axis=-1, dtype=float)
    means = share(np.nansum(years, axis=-1), np.where(weeks >= WEEKS_A_YEAR * 3 / 4, weeks, 0)) + 1
    return np.fmax(np.min(means[:, 1:] / means[:, :-1], axis=1), 1)


def dispersion(cases: Floats) -> Floats:
    """Each district's φ in variance = mean + φ · mean². It is drawn towards zero where there are few cases.

    It is a moment estimate from how far each week lies from the mean of its two neighbours, whose variance is 1.5 times
    a week's. Seasons and epidemics are smooth at that scale, so they do not count as noise.
    """
    level = window_mean(cases, -2, 2)
    variance = (cases - (shifted(cases, -1) + shifted(cases, 1)) / 2) ** 2 / 1.5
    weight = np.where(np.isnan(variance), np.nan, 1 / (level + 3) ** 2)
    # The cap keeps one mistyped count from passing for noise in every week.
    extra = np.nansum(np.minimum(weight * (variance - level), 8), axis=1)
    return np.clip(extra / (np.nansum(weight * level**2, axis=1) + 3), 0, 2)


def noise_limit(usual: Floats, dispersion: Floats, score: Floats) -> Floats:
    """The quantile at a normal `score` of the recent mean of negative binomial counts, after Wilson and Hilferty.

    That mean has 3/8 of a week's variance. The usual count is a median, which lies below the mean of small or noisy
    counts.
    """
    mean = (usual + 0.5) * (1 + dispersion**2)
    spread = (1 / mean + dispersion) * 3 / 8 / 9
    return mean * (1 - spread + score * np.sqrt(spread)) ** 3


def pandemic_lull(baseline: Baseline) -> Mask:
    """The weeks of those years of the COVID-19 pandemic that had under half the cases of every year around it.

    Other quiet years stay in. They may be the start of a lasting fall, or the ordinary low between two epidemics.
    """
    lull, years = np.zeros(baseline.cases.shape, dtype=bool), baseline.years
    if not np.isin(years, PANDEMIC_YEARS).any():
        return lull

    def weekly_mean(year: int) -> Floats:
        counts = baseline.cases[:, years == year]
        weeks = np.sum(~np.isnan(counts), axis=1, dtype=float)
        return share(np.nansum(counts, axis=1), np.where(weeks >= WEEKS_A_YEAR / 2, weeks, 0))

    others = set(range(PANDEMIC_YEARS[0] - YEARS, PANDEMIC_YEARS[-1] + YEARS + 1)).difference(PANDEMIC_YEARS)
    quietest = np.fmin.reduce([weekly_mean(year) for year in others])
    for year in PANDEMIC_YEARS:
        lull[:, years == year] = ((weekly_mean(year) < quietest / 2) & (quietest >= 1))[:, None]
    left = np.sum(~np.isnan(baseline.cases) & ~lull, axis=1, keepdims=True)
    return lull & (left >= FEWEST_YEARS * WEEKS_A_YEAR)
