"""A count on which the files and the bot disagree, and how that is put to a reader."""

from dataclasses import dataclass

from ewars.core.language import Message, msg
from ewars.core.levels import Level
from ewars.core.privacy import SmallCounts
from ewars.core.weeks import Calendar
from ewars.detectors.status import Status


@dataclass(frozen=True)
class Dispute:
    """The two counts, and the levels that follow from each. These may be the same."""

    week: int
    filed: int
    reported: int
    level_by_files: Level
    level: Level

    def describe(self, calendar: Calendar, small: SmallCounts) -> Message:
        if self.level == self.level_by_files:
            return msg(
                "For {week} the files have {filed} cases, and the bot was told {reported}. The bot's count is used "
                "until the national team decides.",
                week=calendar.week(self.week),
                filed=small.show(self.filed),
                reported=small.show(self.reported),
            )
        return msg(
            "For {week} the files have {filed} cases, which gives: {by_files}. The bot was told {reported}, which "
            "gives: {level}. The bot's count is used until the national team decides.",
            week=calendar.week(self.week),
            filed=small.show(self.filed),
            reported=small.show(self.reported),
            by_files=self.level_by_files.word,
            level=self.level.word,
        )

    def shown_in(self, status: Status, calendar: Calendar, small: SmallCounts) -> Status:
        about = self.describe(calendar, small)
        if status.level is not Level.NONE or self.level_by_files < self.level:
            return status.with_note(about)
        return status.to_watch(msg("Disputed"), about, msg("Find out which count is right."))
