"""The entries of legends. A plot takes its colours and shapes from them."""

from ewars.bulletin.charts import palette
from ewars.bulletin.charts.design import LegendEntry
from ewars.core.language import msg

CASES = LegendEntry(msg("Cases"), palette.INK, "stroke")
NO_REPORT = LegendEntry(msg("No report"), palette.PALE_GREY, "square")
INCOMPLETE = LegendEntry(msg("Still incomplete"), palette.BLUE, "triangle-up")
HIDDEN = LegendEntry(msg("Small count, hidden"), palette.GREY, "diamond")
REPORTED = LegendEntry(msg("Reported"), palette.BLUE, "square")

PROBABILITY = LegendEntry(msg("Outbreak probability"), palette.BLUE, "stroke")
ALARM_LINE = LegendEntry(msg("Alarm threshold"), palette.TEAL, "stroke")
ALARM = LegendEntry(msg("Alarm"), palette.ORANGE, "triangle-up")
AS_FORECAST = LegendEntry(msg("Exactly as forecast"), palette.GREY, "stroke")
MODEL_MARKS = {
    "classic": LegendEntry("", palette.ORANGE, "triangle-up"),
    "pooled": LegendEntry("", palette.BLUE, "circle"),
    "persistence": LegendEntry("", palette.TEAL, "square"),
}
"""Their labels are the models' names."""

FORECAST = LegendEntry(msg("Forecast"), palette.PURPLE, "stroke")
FORECAST_RANGES = LegendEntry(msg("50% and 90% range"), palette.PALE_PURPLE, "square")
NOWCAST = LegendEntry(msg("Expected in the end"), palette.ORANGE, "circle")
NOWCAST_INTERVAL = LegendEntry(msg("90% interval"), palette.ORANGE, "stroke")

SEXES = {
    "female": LegendEntry(msg("Female"), palette.ORANGE, "circle"),
    "male": LegendEntry(msg("Male"), palette.BLUE, "square"),
}
EVERYONE = {"everyone": LegendEntry(msg("All"), palette.INK, "diamond")}

NINE_WEEK_MEAN = LegendEntry(msg("9-week mean"), palette.BLUE, "stroke")
YEAR_MEAN = LegendEntry(msg("Mean of the year"), palette.GREY, "stroke")
THIS_WEEK = LegendEntry(msg("This week"), palette.ORANGE, "circle")
HIGH_SEASON = LegendEntry(msg("Above the year's mean"), palette.PALE_BLUE, "square")
PEAK = LegendEntry(msg("Peak week"), palette.INK, "circle")
PEAK_INTERVAL = LegendEntry(msg("95% interval"), palette.INK, "stroke")
OBSERVED = LegendEntry(msg("Cases"), palette.GREY, "stroke")
FITTED = LegendEntry(msg("Fitted curve"), palette.BLUE, "stroke")
FITTED_INTERVAL = LegendEntry(msg("95% interval"), palette.PALE_BLUE, "square")
