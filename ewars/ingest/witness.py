"""The evidence for a zero that nobody typed. Reading a source writes no zero without naming one of these."""

from enum import IntEnum

import numpy as np

from ewars.core.arrays import Floats
from ewars.core.language import Message, msg
from ewars.core.table import Panel


class Witness(IntEnum):
    """In the order of their strength. A sum has the strongest witness of its parts."""

    TYPED = 0
    """The source has the number itself."""
    LATE_CASE = 1
    """The district put a case of an earlier onset on the line list in that week, so it was keeping the list."""
    DASH = 2
    """The cell has a dash, and `dash: zero` or the table's totals say that this is how it writes a zero."""
    EMPTY_CELL = 3
    """The row is there, and `blank: zero` or `blank_deaths: zero` says what its empty cell means."""
    COMPLETED_FORM = 4
    """DHIS2 has a completed report on a form that asks for the value, and hides none of that report's values."""
    ABSENT_ROW = 5
    """The files span the week, and `absent: zero` says that they have no row for a week without cases."""
    KEPT_LIST = 6
    """The line list has later cases, or was saved after the week had ended."""

    @property
    def observation(self) -> Message:
        """What the source has in the place of a count."""
        return {
            Witness.DASH: msg("the count is a dash"),
            Witness.EMPTY_CELL: msg("the count is empty"),
            Witness.COMPLETED_FORM: msg("the report in DHIS2 has no count"),
            Witness.ABSENT_ROW: msg("there is no row"),
        }.get(self, msg("the list has no case"))

    @property
    def remedy(self) -> str:
        """How to confirm the zero."""
        if self in (Witness.DASH, Witness.EMPTY_CELL, Witness.ABSENT_ROW):
            return "If there were none, type a 0 for that week."
        return "If there were none, type a 0 for that week in a file of counts, and list it last under `sources`."


def unplaced_or_zero(panel: Panel) -> Floats:
    """Nobody reports for the unknown district, so any district's count shows that the week had no such cases."""
    return np.where(np.isnan(panel.unplaced) & ~np.isnan(panel.cases).all(axis=0), 0, panel.unplaced)
