"""Writes a first settings file from the user's data."""
