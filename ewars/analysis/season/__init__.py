"""Seasons, incidence and reporting delay of a project's diseases."""
