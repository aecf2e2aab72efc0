"""A permanent page for each published week, and the Atom feed of bulletins and alerts."""

import uuid
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby

import pandas as pd
from markupsafe import Markup

from ewars.bulletin.comment import comment_html
from ewars.bulletin.corrections import Correction
from ewars.bulletin.editions import EditionRow, Revision, lines, revisions_between, revisions_since, this_edition
from ewars.bulletin.forecast.rows import WeekAhead, weeks_ahead
from ewars.bulletin.site import Part
from ewars.bulletin.week import ThisWeek
from ewars.core.language import Days, Message, msg
from ewars.core.places import COUNTRY
from ewars.core.spreadsheets import write_csv
from ewars.core.weeks import Week
from ewars.detectors.status import Status
from ewars.store.amendments import amended_editions
from ewars.store.archive import CONTENTS, ArchivedForecast, Contents, Edition
from ewars.store.reports import reports_stored

MOST_ROWS = 300
"""A week's page lists this many rows at most. Its CSV file has them all."""
FEED_WEEKS, FEED_ALERTS_A_WEEK = 12, 25
_COLUMNS = ["disease", "district", "year", "week", "cases", "hidden", "threshold", "probability", "level", "deaths"]


@dataclass(frozen=True)
class LaterEdition:
    edition: Edition
    revisions: Sequence[Revision]
    comment: Markup | None
    """The later edition's comment, if it changed."""


@dataclass(frozen=True)
class Listed:
    edition: Edition
    days: Days
    revised: bool


@dataclass(frozen=True)
class FeedEntry:
    id: str
    week: Week
    made: datetime
    title: Message
    summary: Message | str
    page: str | None = None
    """Where it leads, if not to its week in the archive."""


class Archive(Part):
    def write(self) -> None:
        site = self.site
        week, archived = site.calendar.week(site.week), site.archive
        earlier, now = [edition for edition in archived if edition.week == week], ThisWeek(site)
        current = this_edition(site, earlier[-1].number + 1 if earlier else 1, now.archived_headline, site.comment)
        if earlier and earlier[-1].says_the_same(current):
            current, editions = earlier[-1], list(archived)
        else:
            editions = sorted([*archived, current], key=lambda edition: (edition.week, edition.number))
        contents = Contents(
            archived=[edition.name for edition in archived if edition is not current],
            current=current,
            hidden_below=site.small_counts.below,
            reports=(mark := site.assessment.table.marks.reports),
            fingerprint=reports_stored(site.project, mark)[1],
            asked=None if site.timeline.asked is None else week,
        )
        site.file(CONTENTS).write_text(contents.model_dump_json(), encoding="utf-8")
        weeks = [list(same) for _, same in groupby(editions, key=lambda edition: edition.week)][::-1]
        listed = [self._write_week(same) for same in weeks]
        site.page("archive/index.html", "archive/index.md", msg("Archive"), in_menu="managers", listed=listed)
        entries = [self._running(status, current) for status in now.running_alerts[:FEED_ALERTS_A_WEEK]]
        entries += [self._correction(one, current) for one in now.corrections[:FEED_ALERTS_A_WEEK]]
        entries += [entry for same in weeks[:FEED_WEEKS] for entry in self._entries(same)]
        updated = max(edition.made for edition in editions)
        site.text_file("feed.xml", "archive/feed.xml", id=self._id("feed"), entries=entries, updated=updated)

    def _write_week(self, editions: Sequence[Edition]) -> Listed:
        site, first = self.site, editions[0]
        versions = [list(lines(edition, site.small_counts)) for edition in editions]
        for edition, version in zip(editions, versions, strict=True):
            self._write_csv(edition, version)
            # From these, `ewars publish` mends an archive that has lost a week.
            site.file(f"archive/{edition.name}.json").write_text(
                edition.under(site.small_counts).model_dump_json(), encoding="utf-8"
            )
        later = [
            LaterEdition(
                new,
                revisions_between(then, now, site.identities),
                comment_html(new.comment) if new.comment != old.comment else None,
            )
            for old, new, then, now in zip(editions, editions[1:], versions, versions[1:], strict=False)
        ]
        since, days = revisions_since(editions[-1], versions[-1], site), Days(first.first_day, first.last_day)
        site.page(
            f"archive/{first.week}.html",
            "archive/week.md",
            msg("Week {week} of {year:plain}", week=first.week.week, year=first.week.year),
            edition=first,
            edition_days=days,
            comment=comment_html(first.comment),
            rows=sorted(versions[0], key=lambda line: (not line.level.raised, line.cases is not None, -line.level))[
                :MOST_ROWS
            ],
            total=len(versions[0]),
            forecasts=self._forecasts(first),
            amended=max(
                filter(None, map(amended_editions(site.project).get, (one.name for one in editions))), default=None
            ),
            later=later,
            since=since,
            most=MOST_ROWS,
        )
        return Listed(first, days, bool(later or since))

    def _forecasts(self, edition: Edition) -> list[tuple[str, tuple[WeekAhead, ...]]]:
        """Each disease's name with its forecast for the country. The districts' are in the edition's JSON file."""
        week, found = edition.index_in(self.site.calendar), []
        for own in edition.diseases.values():
            if week is not None and own.forecast and (whole := own.forecast.quantiles.get("country")):
                published = ArchivedForecast(quantiles={"country": whole}).under(self.site.small_counts)
                found.append((own.name, weeks_ahead(self.site, week, published.by_place()[COUNTRY])))
        return found

    def _write_csv(self, edition: Edition, version: Sequence[EditionRow]) -> None:
        rows = [
            (
                line.disease,
                line.district,
                edition.week.year,
                edition.week.week,
                None if isinstance(line.cases, Message) else line.cases,
                isinstance(line.cases, Message),
                line.threshold,
                line.probability,
                line.level.key,
                None if isinstance(line.deaths, Message) else line.deaths,
            )
            for line in version
        ]
        write_csv(self.site.file(f"archive/{edition.name}.csv"), _COLUMNS, [pd.DataFrame(rows, columns=_COLUMNS)])

    def _entries(self, editions: Sequence[Edition]) -> list[FeedEntry]:
        """Each edition of a week, and each alert that began or rose in it, once; the newest first."""
        entries, told = [], set()
        for edition in editions:
            risen = [
                line
                for line in lines(edition, self.site.small_counts)
                if line.level.raised and line.level > line.before
            ]
            for line in sorted(risen, key=lambda line: -line.level)[:FEED_ALERTS_A_WEEK][::-1]:
                if (key := self._id(str(edition.week), line.disease, line.district, line.level.key)) not in told:
                    told.add(key)
                    title = msg(
                        "{level}: {disease} in {district}",
                        level=line.word,
                        disease=line.disease_name,
                        district=line.district_name,
                    )
                    summary = msg(
                        "{week}: cases {cases}, threshold {threshold}.",
                        week=edition.week,
                        cases=line.cases,
                        threshold=line.threshold,
                    )
                    if line.unreliable:
                        summary = msg(
                            "{first} {second}", first=summary, second=msg("Alarms here have been unreliable.")
                        )
                    entries.append(FeedEntry(key, edition.week, edition.made, title, summary))
            title = (
                msg("Bulletin of {week}", week=edition.week)
                if edition.number == 1
                else msg("Revised bulletin of {week}", week=edition.week)
            )
            entries.append(
                FeedEntry(self._id(edition.name), edition.week, edition.made, title, edition.headline.message)
            )
        return entries[::-1]

    def _running(self, status: Status, current: Edition) -> FeedEntry:
        """It has the id that the alert will have in its own week, so that a reader gets it once."""
        project, week = self.site.project, self.site.calendar.week(status.week)
        names = {"disease": project.disease_name(status.disease), "district": project.district_name(status.district)}
        key = self._id(str(week), status.disease, status.district, status.level.key)
        title = msg("{level}: {disease} in {district}", level=status.word, **names)
        return FeedEntry(key, week, current.made, title, msg("{week}, unfinished", week=week), "alerts.html")

    def _correction(self, one: Correction, current: Edition) -> FeedEntry:
        was, level = one.revision.was, one.revision.level
        title = msg(
            "{level}: {disease} in {district}",
            level=one.revision.word,
            disease=was.disease_name,
            district=was.district_name,
        )
        summary = msg("Revised since {week} was published. It was: {level}.", week=one.week, level=was.word)
        key = self._id(str(one.week), was.disease, was.district, level.key, "revised")
        return FeedEntry(
            key, one.week, current.made, msg("{first} {second}", first=f"{one.week}:", second=title), summary
        )

    def _id(self, *parts: str) -> str:
        settings = self.site.project.settings
        return uuid.uuid5(uuid.NAMESPACE_URL, repr((settings.url or settings.title, *parts))).urn
