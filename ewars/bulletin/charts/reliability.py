"""The reliability plot: how often an outbreak followed, against the probability that was forecast."""

import numpy as np

from ewars.bulletin.charts.design import Design
from ewars.bulletin.charts.gallery import Chart
from ewars.bulletin.charts.kinds import Reliability
from ewars.bulletin.charts.legends import AS_FORECAST, MODEL_MARKS
from ewars.core.language import Language, msg
from ewars.detectors.channel.record import DiseaseRecord
from ewars.detectors.channel.words import MODEL_NAMES

FEWEST_WEEKS = 10
"""A band of probabilities with fewer says nothing, and is not drawn."""


def reliability_chart(record: DiseaseRecord, language: Language) -> Chart:
    keys = {name: key._replace(label=MODEL_NAMES[name]) for name, key in MODEL_MARKS.items()}
    bands = [(name, band) for name in keys for band in getattr(record, name).reliability if band.weeks >= FEWEST_WEEKS]
    columns = {
        "model": np.array([name for name, _ in bands]),
        "forecast": np.array([band.probability for _, band in bands]),
        **{
            part: np.array([getattr(band.observed, part) for _, band in bands], dtype=float)
            for part in ("value", "low", "high")
        },
    }
    about = msg("Chart of how often an outbreak followed, against the probability that each model gave.")
    kind = Reliability(language.say(msg("Forecast probability")), language.say(msg("An outbreak followed")))
    design = Design.of(
        kind, msg("Do the probabilities come true?"), [*keys.values(), AS_FORECAST], language, height=280
    )
    return Chart(design, columns, about)
