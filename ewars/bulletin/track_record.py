"""The track record of the forecasts."""

from ewars.bulletin.site import Part


class TrackRecord(Part):
    pass
