"""Facilities on the site: which of them have reported and, only if the settings ask, their counts."""
