"""The one table builder: it joins the files, the record of recent counts, and the weather."""

from ewars.gather.builder import TableBuilder, gather
from ewars.gather.gathered import GatheredTable

__all__ = ["GatheredTable", "TableBuilder", "gather"]
