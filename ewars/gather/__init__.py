"""The one table builder: files, bot reports, fetched weather and what was published, joined in the weekly table."""

from ewars.gather.builder import TableBuilder, gather
from ewars.gather.gathered import GatheredTable

__all__ = ["GatheredTable", "TableBuilder", "gather"]
