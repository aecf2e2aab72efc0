"""The steps of `ewars weather`."""
