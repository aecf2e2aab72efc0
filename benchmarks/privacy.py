"""How many hidden counts a reader who keeps every edition could get back: `python -m benchmarks.privacy`.

For each hidden count of the Sri Lankan data it tries 1 to 4, and sees whether only one of them gives all the published
numbers. The reader that it imagines is told every other hidden count, so each result is an upper bound.
"""

import tempfile
from pathlib import Path

import numpy as np

from ewars.core.privacy import SmallCounts
from ewars.gather import gather
from ewars.ingest.opening import open_project
from ewars.methods.channel.limits import endemic_channel

DATA = Path(__file__).parent.parent.parent / "shared" / "data"
CANDIDATES = [1, 2, 3, 4]
SMALL = SmallCounts(5)


def panel_of(file, disease):
    with tempfile.TemporaryDirectory() as folder:
        (config := Path(folder, "ewars.yaml")).write_text(f"sources: [{{file: '{DATA / file}', disease: {disease}}}]")
        return gather(open_project(config)).panels[disease]


def rounded_true_sum(parts):
    return SMALL.blurred(np.nansum(parts, axis=0))


def sums(tried, row, column, panel, total):
    """The week's national sum, and the district's "Year to date" and "Last 4 weeks" in every edition that has it."""
    country = np.repeat(panel.cases[:, [column]], len(tried), axis=1)
    country[row] = tried[:, column]
    year = np.flatnonzero(panel.years == panel.years[column])
    to_date = [tried[:, year[0] : last + 1].T for last in year[year >= column]]
    recent = [tried[:, max(last - 3, 0) : last + 1].T for last in range(column, min(column + 4, tried.shape[1]))]
    shown = np.column_stack([total(parts) for parts in (country, *to_date, *recent)])
    return np.where(SMALL.hidden(shown), -1, shown)


def channels(tried, panel):
    """The usual counts and the limits, of the run-in's channel and of the live one."""
    run_in = np.where(panel.weeks <= panel.last - 104, tried, np.nan)
    both = [endemic_channel(counts, panel.week_numbers) for counts in (run_in, tried)]
    usual, limits = np.hstack([mean for mean, _ in both]), np.hstack([mean + 1.25 * sd for mean, sd in both])
    return np.nan_to_num(usual), np.nan_to_num(limits)


def published(tried, row, column, panel):
    usual, limits = channels(tried, panel)
    thresholds = np.floor(limits + 1e-9)
    return {
        "sums, if they were true and rounded": sums(tried, row, column, panel, rounded_true_sum),
        "sums, as published": sums(tried, row, column, panel, SMALL.total),
        "limits, if they had decimals": limits.round(11),
        "thresholds, as published": thresholds,
        "thresholds and usual counts, as published": np.hstack([thresholds, usual.round()]),
    }


def main():
    panel = panel_of("dengue/sri_lanka.csv", "dengue")
    hidden, found = np.argwhere(SMALL.hidden(panel.cases)), {}
    for row, column in hidden:
        tried = np.repeat(panel.cases[[row]], len(CANDIDATES), axis=0)
        tried[:, column] = CANDIDATES
        true = CANDIDATES.index(panel.cases[row, column])
        for name, numbers in published(tried, row, column, panel).items():
            found[name] = found.get(name, 0) + ((numbers == numbers[true]).all(axis=1).sum() == 1)
    print(f"Of {len(hidden):,} hidden counts, so many come back from the")
    for name, count in found.items():
        print(f"  {name}: {count:,}")
    for name, own in (
        ("Sri Lanka's dengue", panel),
        ("Germany's measles", panel_of("notifiable/germany_states.csv", "measles")),
    ):
        years = [own.cases[:, own.years == year].T for year in np.unique(own.years)]
        true, shown = (
            np.concatenate(list(map(add, years))) for add in (lambda one: np.nansum(one, axis=0), SMALL.total)
        )
        error = np.abs(shown - true)[~SMALL.hidden(shown) & (true > 0)]
        print(f"{name}: yearly sums are off by a median of {np.median(error):.0f}, and at most {error.max():.0f}.")


if __name__ == "__main__":
    main()
