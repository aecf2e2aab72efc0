"""A clock that the test moves."""

import os
from contextlib import contextmanager
from datetime import UTC, datetime
from unittest.mock import patch

DAY = 86400


class Clock:
    def __init__(self, moment="2026-12-19 12:00"):
        self.set(moment)

    def set(self, moment):
        self.now = datetime.fromisoformat(moment).replace(tzinfo=UTC).timestamp()

    def time(self):
        """Each look is a little later, so that no two files have the same time."""
        self.now += 0.001
        return self.now

    @property
    def today(self):
        return datetime.fromtimestamp(self.now, UTC).date()

    def save(self, path, text):
        """Writes a file that is dated by this clock."""
        path.write_text(text, encoding="utf-8")
        os.utime(path, (moment := self.time(), moment))

    @contextmanager
    def in_charge(self):
        """The timeline is the one place that asks for the time."""
        with patch("ewars.core.timeline.time", self):
            yield self
