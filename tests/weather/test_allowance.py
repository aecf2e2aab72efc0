import pytest

from ewars.core.progress import SILENT
from ewars.ingest.opening import open_project
from ewars.weather.cache import open_cache
from ewars.weather.clients.allowance import Allowance
from ewars.weather.clients.web import LimitReached


def test_no_period_ever_holds_more_than_its_limit(project, clock):
    made = []
    with open_cache(open_project(project({"1": ""}))) as cache:
        for calls in [157, 1, 78.3, 117] * 70:
            Allowance(cache, SILENT, wait=True).spend(calls)
            made.append((clock.now, calls))
    for seconds, limit in ((60, 600), (3600, 5000), (86_400, 10_000)):
        busiest = max(sum(calls for at, calls in made if end - seconds <= at <= end) for end, _ in made)
        assert limit - 157 < busiest <= limit


def test_it_waits_for_a_minute_but_stops_at_the_hour_in_later_runs_too(project, clock):
    opened = open_project(project({"1": ""}))
    with open_cache(opened, create=True) as cache:
        for _ in range(50):
            Allowance(cache, SILENT, wait=False).spend(100)
    assert clock.pauses == [61] * 8
    with open_cache(opened) as cache, pytest.raises(LimitReached, match=r"5,000 calls in one hour.* 52 minutes"):
        Allowance(cache, SILENT, wait=False).spend(1)
