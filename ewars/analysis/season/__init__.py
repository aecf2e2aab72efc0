"""Seasons, incidence and reporting delay of a project's diseases. Only `fit` needs the extra `season`."""
