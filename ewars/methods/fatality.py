"""Case fatality: the share of the cases that died."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv

from ewars.core.arrays import Floats, Mask
from ewars.methods.runs import window_sum

RECENT_WEEKS = 4


@dataclass(frozen=True)
class Fatality:
    share: float
    low: float
    high: float
    """The ends of the exact 95% interval, after Clopper and Pearson."""

    @classmethod
    def of(cls, deaths: Floats, cases: Floats) -> "Fatality | None":
        """From the cells that have both numbers. None without a case, or with more deaths than cases."""
        both = ~np.isnan(deaths + cases)
        died, ill = float(deaths[both].sum()), float(cases[both].sum())
        if not ill or died > ill:
            return None
        low = betaincinv(died, ill - died + 1, 0.025) if died else 0
        return cls(died / ill, float(low), float(betaincinv(died + 1, ill - died, 0.975)) if died < ill else 1.0)


def above_limit(deaths: Floats, cases: Floats, limit: Floats | float) -> Mask:
    """The weeks with a death, in which the deaths of the last four weeks are above the `limit`'s share of their cases.

    Cases of weeks without a report of deaths are left out. A death whose week has no count of cases stays in.
    """
    died, ill = (window_sum(own, 1 - RECENT_WEEKS, 0)[0] for own in (deaths, np.where(np.isnan(deaths), np.nan, cases)))
    return (deaths > 0) & (died > limit * ill)
