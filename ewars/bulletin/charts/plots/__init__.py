"""Each kind of chart in Altair. A plot names its data and holds none, so it is made once for all districts."""

from ewars.bulletin.charts.plots import breakdowns, seasons, weeks
from ewars.bulletin.charts.plots.layers import plot_of, without_plot

__all__ = ["breakdowns", "plot_of", "seasons", "weeks", "without_plot"]
