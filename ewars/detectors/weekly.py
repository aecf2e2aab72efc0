"""Lays out an assessment as the rows of `weekly.csv`."""

from enum import IntEnum
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ewars.core.levels import Level
from ewars.methods.channel.limits import incidence

if TYPE_CHECKING:
    from ewars.detectors.assessment import DiseaseAssessment


class Phase(IntEnum):
    RUN_IN = 0
    EVALUATION = 1
    LIVE = 2

    @property
    def key(self) -> str:
        return self.name.lower().replace("_", "-")


def weekly_rows(assessed: "DiseaseAssessment", span: slice) -> pd.DataFrame:
    panel = assessed.panel
    cases, population = panel.cases[:, span], panel.population_in_force[:, span]
    shared: dict[str, np.ndarray] = {
        "phase": np.full(cases.shape, Phase.LIVE, dtype=np.int8),
        "cases": cases,
        "deaths": panel.reported_deaths[:, span],
        "population": population,
        "rate": incidence(cases, population),
        "threshold": assessed.threshold[:, span],
        "level": assessed.level[:, span],
        "incomplete": panel.is_incomplete[:, span],
        "short_baseline": assessed.on_short_baseline[:, span],
    }
    for name in ("facilities_expected", "facilities_reported", "consultations"):
        if (values := getattr(panel, name)) is not None:
            shared[name] = values[:, span]
    own = {name: values[:, span] for name, values in assessed.columns().items()}
    own["usual"] = np.full(cases.shape, np.nan) if assessed.usual is None else assessed.usual[:, span].round(2)
    if assessed.on_estimates is not None:
        own = {
            name: values if name == "phase" else np.where(assessed.on_estimates[:, span], np.nan, values)
            for name, values in own.items()
        }
    frame = panel.frame(shared | own, span)
    frame["level"] = pd.Categorical.from_codes(frame["level"], [level.key for level in Level])
    frame["phase"] = pd.Categorical.from_codes(frame["phase"], [phase.key for phase in Phase])
    return frame
