"""Completeness and timeliness of reports, and what became of each alert."""

from ewars.bulletin.site import Part


class Reporting(Part):
    pass
