"""Reads the local copy of a DHIS2 source. It needs no network."""
