"""Reads the files that users keep into the weekly table."""
