"""Aberration detection: each week is compared with a baseline that moves along with it."""
