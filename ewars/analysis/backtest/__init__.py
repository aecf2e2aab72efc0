"""Replays history to find how the models would have done, and keeps the result as the track record."""
