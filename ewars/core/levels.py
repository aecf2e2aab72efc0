"""Response levels: one word, shape and colour each, the same on the site, in the workbook and in the bot."""

from enum import IntEnum

from ewars.core.language import Message, msg


class Level(IntEnum):
    """A response level.

    Levels compare in rising order of urgency. Files hold the `key`; the numbers are never stored.
    """

    NO_DATA = 0
    NONE = 1
    INITIAL = 2
    WARNING = 3
    EARLY = 4
    EPIDEMIC = 5
    EMERGENCY = 6
    ALERT = 7

    @classmethod
    def from_key(cls, key: str) -> "Level":
        return cls[key.upper().replace("-", "_")]

    @property
    def key(self) -> str:
        return self.name.lower().replace("_", "-")

    @property
    def raised(self) -> bool:
        return self > Level.NONE

    @property
    def word(self) -> Message:
        return _LOOKS[self][0]

    def word_for(
        self, *, reported: bool, watched: bool, incomplete: bool = False, watch: bool = False, short: bool = False
    ) -> Message:
        """The word, unless it would mislead: "No data" beside a count, or "No alert" where none could be raised."""
        if self is Level.NO_DATA and reported:
            return msg("Not assessed")
        if self is Level.NONE and not watched:
            return msg("Counted only")
        if self is Level.NONE and watch:
            return msg("No alert yet")
        if self is Level.NONE and short and not incomplete:
            return msg("No sudden rise")
        return msg("No alert so far") if self is Level.NONE and incomplete else self.word

    @property
    def shape(self) -> str:
        return _LOOKS[self][1]

    @property
    def colour(self) -> str:
        """The level's colour, which is dark enough to carry white text."""
        return _LOOKS[self][2]


_LOOKS = {
    Level.NO_DATA: (msg("No data"), "?", "#616161"),
    Level.NONE: (msg("No alert"), "✓", "#2e7d32"),
    Level.INITIAL: (msg("Initial response"), "●", "#8a6d00"),
    Level.WARNING: (msg("Warning"), "▲", "#c25100"),
    Level.EARLY: (msg("Early response"), "▲", "#c25100"),
    Level.EPIDEMIC: (msg("Epidemic"), "■", "#c2182b"),
    Level.EMERGENCY: (msg("Emergency response"), "■", "#c2182b"),
    Level.ALERT: (msg("Alert"), "◆", "#7b1fa2"),
}
