"""Charts. A module here turns a subject's numbers into a `Chart`: its rows, and a `Design` that districts can share.

Only `plots` imports Altair, and only when a design is not in the cache.
"""
