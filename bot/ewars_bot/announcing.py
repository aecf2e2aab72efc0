"""Announces what no single report brings: a changed file or week, a newcomer's briefing, an update that is due."""

import logging
import sqlite3
from collections import defaultdict

from ewars.core.places import Place
from ewars.store.database import Database
from ewars.store.ledger import Ledger
from ewars.store.members import Members
from ewars_bot.view import ProjectView

log = logging.getLogger(__name__)
RETRY_SECONDS = 300


class Announcer:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._reviewed: tuple[ProjectView, object] | None = None
        """The view of the last whole review, with its week and the filings that it left in the record."""
        self._not_before = 0.0

    def announce(self, view: ProjectView, now: float) -> None:
        """It is quick where there is nothing to do."""
        if now < self._not_before:
            return
        try:
            if self._reviewed != (view, view.state_of_files()):
                self._review_everything(view, now)
            self._brief_newcomers(view, now)
            self._send_updates(view, now)
        except sqlite3.OperationalError:
            raise
        except Exception:
            log.exception("The alerts could not be worked out, and will be tried again. Reports are still stored.")
            self.try_again(now + RETRY_SECONDS)

    def try_again(self, moment: float) -> None:
        self._reviewed, self._not_before = None, moment

    def _review_everything(self, view: ProjectView, now: float) -> None:
        with view.reviewing(None, now) as review:
            review.of_everything()
            state = view.state_of_files()
        self._reviewed = view, state

    def _brief_newcomers(self, view: ProjectView, now: float) -> None:
        if newcomers := Members(self._database).newcomers():
            districts = view.districts_in([member.place for member in newcomers])
            with view.reviewing(dict.fromkeys(view.table.panels, districts), now) as review:
                review.of_assessed(newcomers)

    def _send_updates(self, view: ProjectView, now: float) -> None:
        if subjects := Ledger(self._database, view.project.calendar).held_back(now):
            districts = defaultdict[str, list[str]](list)
            for disease, code in subjects:
                districts[disease] += view.districts_in([Place.of(code)])
            with view.reviewing(districts, now) as review:
                review.tell(review.news_of(subjects))
