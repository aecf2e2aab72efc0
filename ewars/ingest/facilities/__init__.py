"""Facilities: their list, their names in a file, and their own counts beside their districts' sums."""
