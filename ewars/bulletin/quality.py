"""The data-quality page."""

from ewars.bulletin.site import Part


class DataQuality(Part):
    pass
