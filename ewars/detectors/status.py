"""One disease in one district and week, ready to be shown."""

from dataclasses import dataclass, replace

from ewars.core.language import Message, msg, plural
from ewars.core.levels import Level
from ewars.core.privacy import SmallCounts
from ewars.detectors.level_record import Trust

BY_COUNTS = msg("This level rests on the reported counts, not on a forecast.")


@dataclass(frozen=True)
class Status:
    disease: str
    district: str
    week: int
    level: Level
    word: Message
    """The level's word, unless that would mislead, as "No alert" does for a disease that nobody watches."""
    cases: int | None
    threshold: int | None
    """The smallest count that is unusual this week."""
    action: Message | str | None
    probability: float | None = None
    usual: float | None = None
    """The count that the method expects."""
    reason: Message | None = None
    """Why the level is raised; at a level that is not, why the district deserves a look."""
    outlook: Message | None = None
    """When the outbreak is expected, or since when it has been under way."""
    trust: Message | None = None
    """How such alerts have fared in this district."""
    unreliable: bool = False
    notes: tuple[Message, ...] = ()
    """Sentences on what is missing, which the reader should know."""
    incomplete: bool = False
    """Whether the count may still grow."""
    unfinished: bool = False
    """Whether the week is still running."""
    held: bool = False
    """The level was reached earlier, and stands because no complete count has ended it."""
    stands: Level | None = None
    """In a week without a level, or calm only so far, the raised one that nothing has ended."""
    watch: bool = False
    """The week is neither raised nor calm: it is high for the first time, has no threshold, or is disputed."""
    short: bool = False
    """The week had only the short-baseline check."""
    backlog: int = 0
    """How many earlier weeks' cases the count is likely to include."""
    deaths: int | None = None
    named_thresholds: tuple[tuple[Message, int], ...] = ()
    """For a method that has more than one, each with its name."""
    suppressed_below: int = 0
    """See `Panel.suppressed_below`."""

    @property
    def cases_in_words(self) -> Message | float | None:
        return SmallCounts(self.suppressed_below).show(self.cases)

    @property
    def thresholds(self) -> tuple[tuple[Message, int], ...]:
        return self.named_thresholds or (() if self.threshold is None else ((msg("Threshold"), self.threshold),))

    @property
    def reported(self) -> bool:
        return self.cases is not None

    @property
    def urgency(self) -> tuple[Level, float]:
        """What alerts are ranked by: the level, and then the cases in excess of the usual."""
        return self.level, (self.cases or 0) - (self.usual or 0)

    @property
    def usual_in_words(self) -> Message | int | None:
        return None if self.usual is None else round(self.usual) or msg("<{n}", n=1)

    @property
    def size(self) -> Message | None:
        """As in "84 cases, 4 times the usual 21"."""
        if self.cases is None or self.usual is None or SmallCounts(self.suppressed_below).hidden(self.cases):
            return None
        usual, cases = round(self.usual), plural("{n} case", "{n} cases", self.cases)
        if self.incomplete:
            cases = msg("{cases} so far", cases=cases)
        if self.backlog:
            return plural(
                "{cases}, likely a backlog after {n} week with few or none",
                "{cases}, likely a backlog after {n} weeks with few or none",
                self.backlog,
                cases=cases,
            )
        if not usual:
            return msg("{cases}, where less than 1 is usual", cases=cases)
        if (times := self.cases / usual) < 1.5:
            return msg("{cases}, against the usual {usual}", cases=cases, usual=usual)
        times = round(times, 1 if times < 3 else None)
        return msg("{cases}, {times} times the usual {usual}", cases=cases, times=times, usual=usual)

    def with_note(self, note: Message) -> "Status":
        return replace(self, notes=(*self.notes, note))

    def with_trust(self, trust: Trust) -> "Status":
        return replace(self, trust=trust.sentence, unreliable=trust.unreliable)

    def to_watch(self, word: Message, reason: Message, action: Message) -> "Status":
        return replace(self, word=word, reason=reason, action=action, watch=True)

    def as_surge(self) -> "Status":
        if self.threshold is None:
            surge = msg("Cases have surged far beyond the district's past counts.")
        else:
            surge = msg("Cases have surged far beyond the threshold.")
        ours = msg("Raising a level on a surge is our addition to the published method.")
        return replace(
            self, reason=msg("{first} {second}", first=surge, second=ours), trust=BY_COUNTS, unreliable=False
        )

    def as_held(self) -> "Status":
        if not self.reported:
            why = msg("This level was reached earlier. It stands until a count shows that it has ended.")
        elif self.incomplete:
            why = msg("This level was reached earlier. It stands, because this week's count is not complete.")
        else:
            why = msg("This level was reached earlier. Some data is missing, and nothing shows that it has ended.")
        return replace(self, held=True, reason=why, trust=self.trust or (BY_COUNTS if self.reported else None))
