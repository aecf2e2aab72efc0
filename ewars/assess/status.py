"""One disease in one district and week, ready to be shown."""

from dataclasses import dataclass

from ewars.language import Message
from ewars.levels import Level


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
    reason: Message | None = None
    """Why the level is raised; at a level that is not, why the district deserves a look."""
    outlook: Message | None = None
    """When the outbreak is expected, or since when it has been under way."""
    trust: Message | None = None
    """How such alerts have fared in this district."""
    unreliable: bool = False
    notes: tuple[Message, ...] = ()
    """What the reader should know is missing."""
    incomplete: bool = False
    """Late reports will still be added to the count."""
    watch: bool = False
    """No level is raised, but the week is not calm: it is high for the first time, or has cases and no threshold."""

    @property
    def reported(self) -> bool:
        return self.cases is not None
