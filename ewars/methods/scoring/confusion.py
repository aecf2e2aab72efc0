"""How well yes/no forecasts did (guide, step 14)."""

from dataclasses import dataclass

from ewars.core.arrays import Flags, Floats
from ewars.methods.runs import share


@dataclass(frozen=True)
class Confusion:
    """The confusion table of each district: its weeks of each kind."""

    correct_alarms: Floats
    false_alarms: Floats
    missed_outbreaks: Floats
    no_alarm_no_outbreak: Floats

    @classmethod
    def of(cls, alarms: Flags, signals: Flags) -> "Confusion":
        """A week where either is unknown is not scored."""
        cells = ((1, 1), (1, 0), (0, 1), (0, 0))
        return cls(*(((alarms == alarm) & (signals == signal)).sum(axis=-1, dtype=float) for alarm, signal in cells))

    def total(self) -> "Confusion":
        return Confusion(*(cell.sum(keepdims=True) for cell in vars(self).values()))

    @property
    def alarms(self) -> Floats:
        return self.correct_alarms + self.false_alarms

    @property
    def signals(self) -> Floats:
        return self.correct_alarms + self.missed_outbreaks

    @property
    def weeks(self) -> Floats:
        return self.alarms + self.missed_outbreaks + self.no_alarm_no_outbreak

    @property
    def sensitivity(self) -> Floats:
        return share(self.correct_alarms, self.signals)

    @property
    def ppv(self) -> Floats:
        return share(self.correct_alarms, self.alarms)

    @property
    def specificity(self) -> Floats:
        return share(self.no_alarm_no_outbreak, self.weeks - self.signals)

    @property
    def kappa(self) -> Floats:
        """Cohen's kappa: 0 is chance, 1 is perfect. Unknown when alarms and signals are all the same."""
        beyond_chance = self.correct_alarms * self.no_alarm_no_outbreak - self.false_alarms * self.missed_outbreaks
        possible = self.alarms * (self.weeks - self.signals) + self.signals * (self.weeks - self.alarms)
        return share(2 * beyond_chance, possible)
