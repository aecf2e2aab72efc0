"""Reads counts and districts from a DHIS2 server into a local copy. It never writes to the server."""
