"""The long simulation of operation: `python -m benchmarks.operation`. All its data is simulated.

With `--fault`, it runs with a fault put into the product, and should then fail. The seed chooses the methods and the
source of the counts, so it takes seven runs to try a fault under each.
"""

import argparse
import sys
import tempfile
import time
from contextlib import nullcontext
from pathlib import Path
from unittest.mock import patch

import joblib

from ewars.alerts import news
from ewars.alerts.review import Review
from ewars.core.timeline import Timeline
from ewars.detectors.assessment import DiseaseAssessment
from ewars.gather.roster import Roster
from ewars.ingest.pulled.counts import PulledCounts
from tests.operation.simulation.run import simulate

START = "2026-06-03 09:00"
"""A run of 500 steps goes on for well over a year, and so through 2026-W53."""


def _roster_of_the_files(facilities, files, sent, alerts, published, of=Roster.of):
    return of(facilities, files, sent, (), None)


def _news_of_districts(review, subject, replying_to, news_of=Review._news_of):
    return news_of(review, subject, replying_to) if subject.place.startswith("Town") else ()


def _age_without_failure(pulled, _, report=PulledCounts._report_age):
    report(pulled, None)


FAULTS = {
    "running-week-lowers": lambda: patch.object(DiseaseAssessment, "ceiling", lambda self: self.level),
    "last-week-looks-back": lambda: patch.object(Timeline, "until", property(lambda self: self.asked)),
    "district-vanishes": lambda: patch.object(Roster, "of", _roster_of_the_files),
    "archive-not-recovered": lambda: patch("ewars.app.weekly.recover_archive", lambda *_, **__: []),
    "deaths-untold": lambda: patch.object(news, "_new_deaths", lambda *_: []),
    "growth-untold": lambda: patch.object(news, "_new_cases", lambda *_: {}),
    "updates-flood": lambda: patch("ewars.alerts.review.next_update", lambda *_: 0),
    "vanished-row-counts": lambda: patch("ewars.alerts.review.record_filings", lambda *_: None),
    "deaths-raise-nothing": lambda: patch.object(DiseaseAssessment, "_with_deaths", lambda self: self),
    "reported-deaths-lost": lambda: patch("ewars.gather.builder.with_deaths", lambda panel, *_: panel),
    "baseline-unguarded": lambda: patch("ewars.methods.aberrations.ears.GUARD_WEEKS", 0),
    "short-series-unchecked": lambda: patch.object(DiseaseAssessment, "_with_check", lambda self, _: self),
    "sums-untold": lambda: patch.object(Review, "_news_of", _news_of_districts),
    "partial-sum-ends": lambda: patch("ewars.methods.aberrations.sums.WHOLE_COVERAGE", 0),
    "corrections-not-pulled": lambda: patch("ewars.dhis2.pull._first_to_read", lambda *_: -3),
    "partial-week-final": lambda: patch("ewars.ingest.pulled.counts.OPEN_WEEKS", 0),
    "never-stale": lambda: patch.object(PulledCounts, "stale_from", None),
    "bot-never-stale": lambda: patch("ewars_bot.file_watcher._fresh_until", lambda *_: 0),
    "failed-pull-hidden": lambda: patch.object(PulledCounts, "_report_age", _age_without_failure),
}


def run(seed, steps, fault):
    """The number of messages that were checked, and the rule that was broken, if any."""
    with tempfile.TemporaryDirectory() as folder, FAULTS[fault]() if fault else nullcontext():
        try:
            return simulate(Path(folder), seed, steps, START).events, None
        except AssertionError as error:
            return 0, f"{error.__notes__[0].partition(':')[0]}: {error}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=20)
    parser.add_argument("--steps", type=int, default=500)
    parser.add_argument("--first-seed", type=int, default=100)
    parser.add_argument("--fault", choices=FAULTS)
    given, start = parser.parse_args(), time.perf_counter()
    seeds = range(given.first_seed, given.first_seed + given.runs)
    results = joblib.Parallel(-1)(joblib.delayed(run)(seed, given.steps, given.fault) for seed in seeds)
    broken = [why for _, why in results if why]
    print(*broken, sep="\n")
    print(
        f"{given.runs} runs of {given.steps} steps, {sum(messages for messages, _ in results):,} messages checked, "
        f"{len(broken)} runs broke a rule, {time.perf_counter() - start:.0f} s"
    )
    sys.exit(bool(broken))


if __name__ == "__main__":
    main()
