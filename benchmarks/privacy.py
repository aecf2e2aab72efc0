"""How many hidden counts the published thresholds could give back: `python -m benchmarks.privacy`.

It tries 1 to 4 in the channel's formula for each hidden count of the Sri Lankan data. The reader that it imagines is
told every other hidden count, so the result is an upper bound.
"""

import tempfile
from pathlib import Path

import numpy as np

from ewars.gather import gather
from ewars.ingest.opening import open_project
from ewars.methods.channel.limits import endemic_channel

DATA = Path(__file__).parent.parent.parent / "shared" / "data" / "dengue" / "sri_lanka.csv"
CANDIDATES = [1, 2, 3, 4]


def limits(cases, panel):
    """Of the run-in's channel and of the live one."""
    run_in = np.where(panel.weeks <= panel.last - 104, cases, np.nan)
    channels = (endemic_channel(counts, panel.week_numbers) for counts in (run_in, cases))
    return np.nan_to_num(np.hstack([mean + 1.25 * sd for mean, sd in channels]))


def main():
    with tempfile.TemporaryDirectory() as folder:
        (config := Path(folder, "ewars.yaml")).write_text(f"sources: [{{file: '{DATA}', disease: dengue}}]")
        panel = gather(open_project(config)).panels["dengue"]
    hidden = np.argwhere(np.isin(panel.cases, CANDIDATES))
    by_decimals = by_whole_cases = 0
    for row, column in hidden:
        tried = np.repeat(panel.cases[[row]], len(CANDIDATES), axis=0)
        tried[:, column] = CANDIDATES
        found, true = limits(tried, panel), limits(panel.cases[[row]], panel)
        by_decimals += np.isclose(found, true, rtol=1e-13).all(axis=1).sum() == 1
        by_whole_cases += (np.floor(found + 1e-9) == np.floor(true + 1e-9)).all(axis=1).sum() == 1
    print(
        f"Of {len(hidden):,} hidden counts, exact limits give back {by_decimals:,} and whole ones {by_whole_cases:,}."
    )


if __name__ == "__main__":
    main()
