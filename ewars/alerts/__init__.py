"""Tells district staff and managers when a level rises or ends."""
