"""Seasons, incidence and reporting delay."""

from ewars.bulletin.site import Part


class Seasons(Part):
    pass
