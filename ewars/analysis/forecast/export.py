"""Case forecasts as tables: our own, and the one that forecast hubs take."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ewars.analysis.forecast.current import CaseForecast
from ewars.core.arrays import Floats, Ints
from ewars.core.places import ALL, Place
from ewars.core.table import Panel
from ewars.methods.scoring.intervals import QUANTILES

QUANTILE_COLUMNS = [f"q{round(100 * share):02d}" for share in QUANTILES]
COLUMNS = ["disease", "district", "scope", "year", "week", "horizon", *QUANTILE_COLUMNS]
HUB_COLUMNS = [
    "reference_date",
    "target",
    "horizon",
    "location",
    "target_end_date",
    "output_type",
    "output_type_id",
    "value",
]
HUB_QUANTILES = (0.01, 0.025, *(twentieths / 20 for twentieths in range(1, 20)), 0.975, 0.99)


def quantile_rows(
    panel: Panel, places: Sequence[Place], weeks: Ints, quantiles: Floats, known: np.ndarray
) -> pd.DataFrame:
    """A row for each place, week and week ahead that is `known`. Those are the first axes of `quantiles`."""
    place, week, ahead = np.nonzero(known)
    years, numbers = panel.calendar.years_and_weeks(weeks)
    keys = {
        "disease": panel.disease,
        "district": pd.Categorical([one.name or ALL for one in places])[place],
        "scope": pd.Categorical([one.scope for one in places])[place],
        "year": years[week],
        "week": numbers[week],
        "horizon": ahead + 1,
    }
    return pd.DataFrame(keys | dict(zip(QUANTILE_COLUMNS, quantiles[known].T, strict=True)))


def forecast_rows(forecast: CaseForecast) -> pd.DataFrame:
    """The rows of `forecast.csv`."""
    series, quantiles = forecast.series, forecast.quantiles[:, None]
    known = ~np.isnan(quantiles[..., 0])
    return quantile_rows(series.panel, series.places, np.array([forecast.week]), forecast.small.mask(quantiles), known)


def hub_rows(forecast: CaseForecast) -> pd.DataFrame:
    """The districts' forecasts in the hubverse's format for model output."""
    panel = forecast.series.panel
    values = forecast.counts[: len(panel.districts)].quantiles(HUB_QUANTILES)
    district, ahead, share = np.nonzero(known := ~np.isnan(values))
    days = np.array([str(panel.calendar.end(forecast.week + weeks)) for weeks in range(forecast.horizons + 1)])
    columns = (
        str(days[0]),
        f"wk inc {panel.disease}",
        ahead + 1,
        pd.Categorical(panel.districts)[district],
        days[ahead + 1],
        "quantile",
        np.array(HUB_QUANTILES)[share],
        values[known],
    )
    return pd.DataFrame(dict(zip(HUB_COLUMNS, columns, strict=True)))
