"""What the forecast assumes before it has seen any data, so that a year of one district is enough.

The values are rounded means of fits to the development years of `benchmarks/cases.py`. Those of `growth` are a
judgement: steady growth is too rare there to settle them, and an outbreak that keeps growing must not be forecast to
fade.
"""

from typing import NamedTuple

import numpy as np

MOST_WEEKS = 8


class Prior(NamedTuple):
    """A coefficient's expected value one and eight weeks ahead, and how far it may lie from that."""

    first: float
    last: float
    sd: float

    def at(self, horizon: int) -> float:
        return float(np.interp(np.log(horizon), [0, np.log(MOST_WEEKS)], [self.first, self.last]))


OWN, SHARED = 0.045, 0.025
"""An input that all districts share is seen far less often than the number of district-weeks suggests."""
MEAN_PRIORS = {
    "constant": Prior(-0.03, 0.03, SHARED),
    "sparse": Prior(-0.2, -0.45, OWN),
    "step_52": Prior(-0.05, -0.25, OWN),
    "step_26": Prior(-0.15, -0.4, OWN),
    "step_13": Prior(-0.05, -0.45, OWN),
    "step_6": Prior(-0.2, -0.3, OWN),
    "step_3": Prior(-0.55, -0.6, OWN),
    "step_2": Prior(-0.9, -0.8, OWN),
    "step_1": Prior(-0.85, -0.85, OWN),
    "step_3_by_size": Prior(0.1, 0.15, OWN),
    "step_2_by_size": Prior(0.1, 0.15, OWN),
    "step_1_by_size": Prior(0.05, 0.1, OWN),
    "steps_by_noise": Prior(-0.07, -0.07, OWN),
    "drop": Prior(0.2, 0.2, OWN),
    "rise": Prior(0.13, 0.05, OWN),
    "jump": Prior(0.23, 0.13, OWN),
    "growth": Prior(0.3, 0.6, OWN),
    "usual": Prior(0.15, 0.4, OWN),
    "own_season": Prior(0.1, 0.17, OWN),
    "shared_season": Prior(0.3, 0.4, SHARED),
    "holiday_ahead": Prior(0.55, 0.7, OWN),
    "holiday_now": Prior(-0.18, -0.28, OWN),
    "country_week": Prior(0.25, 0.25, SHARED),
    "country_month": Prior(0.23, 0.5, SHARED),
    "region_week": Prior(0.2, 0.35, OWN),
    "region_month": Prior(0.25, 0.5, OWN),
}
INDICATOR_PRIOR = Prior(0, 0, OWN)
DISPERSION_PRIORS = {
    "constant": Prior(-1.9, -0.45, 0.4),
    "size": Prior(-0.9, -0.8, 0.2),
    "sparse": Prior(-1.35, -1.4, 0.2),
    "noise": Prior(0.3, 0.3, 0.2),
    "rise": Prior(0.5, 0.25, 0.2),
    "growth": Prior(1.5, 2, 0.2),
    "fall": Prior(0.55, 0, 0.2),
    "above_past_years": Prior(0.1, 0.3, 0.2),
}
CORRELATION_PRIOR = Prior(0.15, 0.35, 0.15)
BIAS_PRIOR = Prior(0, 0, 0.03)
