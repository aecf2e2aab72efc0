"""What a district's chart shows beside the weekly cases. A method says what; the bulletin and the bot draw it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from ewars.core.arrays import Floats, Mask
from ewars.core.language import Message, msg
from ewars.core.levels import Level
from ewars.methods.forecast.priors import MOST_WEEKS

WEEKS_AHEAD = MOST_WEEKS
_TITLE, _ABOUT = msg("Reported cases"), msg("Chart of the weekly cases in the last year.")


@dataclass(frozen=True, eq=False)
class Layer:
    """A value for each week of the district's panel."""

    name: str
    """The column's name in the chart's data."""
    label: Message
    values: np.ndarray
    ahead: Floats | None = field(default=None, kw_only=True)
    """Its values in the `WEEKS_AHEAD` after those, for a chart that runs on into a forecast."""


@dataclass(frozen=True, eq=False)
class ThresholdLine(Layer):
    role: Literal["warning", "epidemic", "unused", "past"] = "epidemic"
    """The line's role, which sets its colour and its dashes."""


@dataclass(frozen=True, eq=False)
class Probabilities:
    """An outbreak forecast, for a panel of its own under the cases."""

    probability: Floats
    alarm: Mask
    alarm_threshold: Floats


@dataclass(frozen=True, eq=False)
class ChartData:
    """What a district's chart shows. By default the chart has the cases alone."""

    title: Message = _TITLE
    about: Message = _ABOUT
    """What it shows, for those who cannot see it."""
    usual_range: Layer | None = None
    """The top of a band that starts at zero."""
    marked: Layer | None = None
    """The weeks whose count gets a dot."""
    shaded: Layer | None = None
    """The weeks that get a coloured background."""
    lines: Sequence[ThresholdLine] = ()
    forecast: Probabilities | None = None
    levels: np.ndarray | None = None
    """For a strip under the chart."""
    method_levels: Sequence[Level] = ()
    """The levels that the strip's legend has even where the district has not reached them."""
