"""Keeps requests within the limits of Open-Meteo's free service, from one run to the next too."""

import math
from time import sleep, time

from ewars.core.progress import Progress
from ewars.weather.cache import Cache
from ewars.weather.clients.web import LimitReached

MINUTE, HOUR, DAY, MONTH = 60, 3600, 86_400, 31 * 86_400
LIMITS = {"minute": (MINUTE, 600), "hour": (HOUR, 5000), "day": (DAY, 10_000), "month": (MONTH, 300_000)}


class Allowance:
    """It sits out the limit for a minute. At a longer one it stops, unless it is told to `wait`."""

    def __init__(self, cache: Cache, progress: Progress, *, wait: bool) -> None:
        self._cache, self._progress, self._wait = cache, progress, wait

    def spend(self, calls: float) -> None:
        now = time()
        pause, period = max((self._free_at(now, calls, *limit) - now, period) for period, limit in LIMITS.items())
        if pause > 0:
            reached = f"Open-Meteo's free limit of {LIMITS[period][1]:,} calls in one {period} is reached."
            if period != "minute" and pause > MINUTE and not self._wait:
                raise LimitReached(
                    f"{reached} It allows more in {_length(pause)}; `ewars weather fetch --wait` waits for that."
                )
            if pause > 10:
                self._progress.say(f"{reached} Waiting {_length(pause)} …")
            sleep(pause)
        self._cache.add_calls(time(), calls, forget_before=now - MONTH)

    def _free_at(self, now: float, calls: float, seconds: int, most: int) -> float:
        """When enough earlier calls will have left the period. A second is added for the time on the way."""
        blocking = self._cache.time_of_call(most - calls)
        return now if blocking is None else min(blocking, now) + seconds + 1


def _length(seconds: float) -> str:
    if seconds < 2 * MINUTE:
        return f"{math.ceil(seconds)} seconds"
    return f"{math.ceil(seconds / MINUTE)} minutes" if seconds < 2 * HOUR else f"{math.ceil(seconds / HOUR)} hours"
